import csv
import json
import shlex
import subprocess
import sys
from decimal import Decimal
from pathlib import Path

import numpy as np
import pytest
from typer.testing import CliRunner

from arbima import TableOptions
from arbima_service.cli import app
from tests.support.answers import answered
from tests.support.manual import ROOT, blocks
from tests.support.simulate import simulate

VALUES = simulate(1, 50, ar=[0.6], mean=20).tolist()
OTHER = simulate(2, 53, ar=[0.2]).tolist()
FIT = "fit data.csv --order 1,0,0"


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("COLUMNS", "100")
    write({"y": VALUES})


def write(columns):
    length = max(map(len, columns.values()))
    rows = [[str(values[row]) if row < len(values) else "" for values in columns.values()] for row in range(length)]
    Path("data.csv").write_text("\n".join(map(",".join, [columns, *rows])), encoding="utf-8")


def arbima(line, code=0, **settings):
    result = CliRunner().invoke(app, shlex.split(line), catch_exceptions=False, **settings)
    assert result.exit_code == code, result.output
    return result


def as_json(line, code=0, **settings):
    return json.loads(arbima(f"{line} --json", code, **settings).stdout, parse_float=Decimal)


def words(text):
    return " ".join(text.replace("│", " ").split())


def test_the_manuals_examples():
    Path("examples").symlink_to(ROOT / "examples")
    printed = [arbima(line.removeprefix("arbima ")).stdout for line in blocks("reference/cli.md", "sh")[0].splitlines()]
    assert "Suggested models" in printed[0]
    assert "80% lower" in printed[1]
    assert printed[2].split() == Path(__file__).with_name("fit_summary.txt").read_text(encoding="utf-8").split()
    assert "not refitted" in printed[3]
    assert "sales: an automatic forecast" in printed[4]
    assert "MASE" in printed[5]
    assert "Simulation" in printed[6]
    assert Path("sales.png").read_bytes().startswith(b"\x89PNG")


@pytest.mark.parametrize(
    ("line", "fields"),
    [
        (
            "fit --order 2,0,1 --ar-lags 2 --fixed ma1=0.10000000000000000001 --ma-sign plus --digits 20 --horizon 2",
            {
                "model": {
                    "order": [2, 0, 1],
                    "ar_lags": [2],
                    "fixed": {"ma1": Decimal("0.10000000000000000001")},
                    "ma_sign": "plus",
                },
                "digits": 20,
                "forecast": {"horizon": 2},
            },
        ),
        (
            "fit --order 1,0,0 --horizon 3 --backward-origin 1 --quantiles 0.1,0.9 --total 1:2 --total 2:3",
            {
                "model": {"order": [1, 0, 0]},
                "forecast": {
                    "horizon": 3,
                    "backward_origin": 1,
                    "quantiles": [0.1, 0.9],
                    "totals": [{"first": 1, "last": 2}, {"first": 2, "last": 3}],
                },
            },
        ),
        (
            "select --grid --max-p 1 --max-q 0 --no-certify",
            {"stepwise": False, "max_p": 1, "max_q": 0, "certify": False},
        ),
        ("identify --differences 1 --lags 4", {"differences": 1, "lags": 4}),
        (
            "fit --order 0,0,1 --max-backcasts 3 --event decay@#9@0.5 --intervals student --no-certify",
            {
                "model": {"order": [0, 0, 1], "events": [{"kind": "decay", "index": 9, "decay": 0.5}]},
                "method": "unconditional_least_squares",
                "backcasting": {"max_backcasts": 3},
                "intervals": "student",
                "certify": False,
            },
        ),
        (
            "auto --periods none --no-outliers --no-certify",
            {"periods": [], "outliers": False, "certify": False, "forecast": {"horizon": 12}},
        ),
        ("backtest --order 1,0,0 --horizon 2 --windows 3", {"model": {"order": [1, 0, 0]}, "horizon": 2, "windows": 3}),
        (
            "likelihood --order 1,0,0 --coefficient ar1=0.5 --coefficient mean=20",
            {"model": {"order": [1, 0, 0], "coefficients": {"ar1": 0.5, "mean": 20}}},
        ),
        (
            "surface --order 1,0,0 --parameters ar1 --range ar1=-0.5:0.9 --points 4",
            {"model": {"order": [1, 0, 0]}, "parameters": ["ar1"], "ranges": {"ar1": [-0.5, 0.9]}, "points": 4},
        ),
    ],
)
def test_json_is_the_apis_answer(line, fields):
    operation = line.split()[0].replace("auto", "auto_forecast")
    assert as_json(f"{line} data.csv") == answered(operation, {"series": {"values": VALUES}, **fields})


def test_standard_input_is_read():
    assert as_json("fit - --order 1,0,0", input="\n".join(map(str, VALUES))) == as_json(FIT)


def test_one_bad_column_spoils_no_other():
    write({"short": VALUES[:2], "long": VALUES})
    short, long = as_json(FIT, code=1)["results"]
    assert (short["id"], short["error"]["code"]) == ("short", "too_few_observations")
    assert long["fit"] == as_json(f"{FIT} --column long")
    result = arbima(FIT, code=1)
    assert "long: ARIMA(1,0,0)" in result.stdout
    assert "Error in short (too_few_observations)" in result.stderr


def test_a_terminal_gets_a_progress_bar_over_many_columns():
    write({"a": VALUES, "b": OTHER})
    assert "2/2" in arbima(f"{FIT} --json", env={"FORCE_COLOR": "1", "TERM": "xterm"}).stderr


def test_each_column_is_forecast_by_its_own_stored_model():
    write({"a": VALUES, "b": OTHER[:50]})
    Path("fits.json").write_text(arbima(f"{FIT} --horizon 12 --json").stdout)
    fits = json.loads(Path("fits.json").read_text())["results"]
    for fit, result in zip(fits, as_json("forecast data.csv --model fits.json")["results"], strict=True):
        last = float(result["forecast"]["forecast"]["steps"][11]["mean"]["estimate"])
        assert last == pytest.approx(fit["fit"]["forecast"]["steps"][11]["mean"]["estimate"])


def test_rows_past_the_end_are_the_regressors_future():
    write({"y": VALUES, "x": OTHER})
    expected = answered(
        "fit",
        {
            "series": {"values": VALUES, "regressors": [{"name": "x", "values": OTHER[:50]}]},
            "model": {"order": [1, 0, 0]},
            "forecast": {"horizon": 2, "regressors": [{"name": "x", "values": OTHER[50:52]}]},
        },
    )
    assert as_json(f"{FIT} --regressor x --horizon 2 --save-model model.json") == expected
    assert len(as_json("forecast data.csv --model model.json")["forecast"]["steps"]) == 3
    assert "the file has 3" in words(arbima(f"{FIT} --regressor x --horizon 4", code=1).stderr)


def test_a_delay_spares_future_rows():
    write({"y": VALUES, "x": OTHER[:50]})
    fit = as_json(f"{FIT} --regressor x --transfer x:2 --horizon 2 --save-model model.json")
    steps = as_json("forecast data.csv --model model.json")["forecast"]["steps"]
    assert [step["mean"]["estimate"] for step in steps] == pytest.approx(
        [step["mean"]["estimate"] for step in fit["forecast"]["steps"]]
    )
    assert "needs 1 future" in words(arbima("forecast data.csv --model model.json --horizon 3", code=1).stderr)


def test_a_stored_model_serves_every_command_that_takes_one():
    model = as_json(f"{FIT} --save-model model.json")["model"]
    expected = answered("process", {"model": model, "simulate": {"length": 5, "seed": 2}})
    assert as_json("process --model model.json --simulate 5 --seed 2") == expected
    assert "correct digits" in arbima("likelihood data.csv --model model.json").stdout
    assert "not_refitted" in arbima("backtest data.csv --model model.json --windows 2").stdout


def test_each_series_of_a_long_file_has_its_own_regressor_and_its_own_span():
    months = [f"{2020 + month // 12}-{month % 12 + 1:02}" for month in range(53)]
    sales = [*VALUES, "", "", "", "", "", *VALUES[:45], *[""] * 6]
    write({"month": months * 2, "shop": ["a"] * 53 + ["b"] * 53, "y": sales, "x": OTHER + OTHER[::-1]})
    line = f"{FIT} --split-by shop --regressor x --horizon 2 --no-certify"
    first, second = as_json(line)["results"]
    assert (first["id"], second["id"]) == ("y ['a']", "y ['b']")
    series = {"values": VALUES[:45], "start": "2020-03-01", "frequency": "month"}
    request = {
        "series": series | {"regressors": [{"name": "x", "values": OTHER[::-1][2:47]}]},
        "model": {"order": [1, 0, 0]},
        "forecast": {"horizon": 2, "regressors": [{"name": "x", "values": OTHER[::-1][47:49]}]},
        "certify": False,
    }
    assert second["fit"] == answered("fit", request)
    said = arbima(f"{line} --column y").stderr
    assert "y ['b'] (series_trimmed): Its values run from 2020-03-01" in said
    assert "unequal_spans" not in said


def test_a_regressors_future_follows_a_forecast_that_skips_a_holiday():
    days = np.busday_offset("2024-12-23", np.arange(-49, 4)).tolist()
    values = [10 * x + y / 1000 for x, y in zip(OTHER, VALUES, strict=False)]
    closed = ("2024-11-11", "2024-11-28")
    write(
        {"day": days, "y": ["" if str(day) in closed else y for day, y in zip(days, values, strict=False)], "x": OTHER}
    )
    steps = as_json(f"{FIT} --regressor x --holidays US --horizon 2 --no-certify")["forecast"]["steps"]
    assert steps[1]["time"] == "2024-12-26"
    assert float(steps[1]["mean"]["estimate"]) == pytest.approx(10 * OTHER[52], abs=0.1)


def shops():
    months = [f"{2020 + month // 12}-{month % 12 + 1:02}" for month in range(24)]
    keys = {"region": ["north"] * 48 + ["=south"] * 24, "shop": ["a"] * 24 + ["b"] * 24 + ["a"] * 24}
    write({"month": months * 3, **keys, "sales": VALUES[:48] + VALUES[10:34]})


def test_a_long_file_becomes_one_csv_that_adds_up():
    shops()
    said = arbima("forecast-many data.csv --horizon 2 --group total --group region --workers 1 --output out.csv").stderr
    assert "3 of 3 groups" in said
    rows = list(csv.DictReader(Path("out.csv").read_text().splitlines()))
    assert list(rows[0]) == ["region", "shop", "time", "mean", "lower_95", "upper_95"]
    means = {(row["region"], row["shop"]): float(row["mean"]) for row in rows if row["time"] == "2022-02-01"}
    assert means["north", ""] == pytest.approx(means["north", "a"] + means["north", "b"])
    assert means["", ""] == pytest.approx(means["north", ""] + means["'=south", "a"])
    assert "'region', 'shop'" in words(arbima("forecast-many data.csv --group state", code=2).stderr)


def test_a_wide_file_is_backtested_into_one_csv():
    write({"a": VALUES, "b": OTHER, "short": VALUES[:1]})
    result = arbima("backtest-many data.csv --order 1,0,0 --windows 3 --workers 1", code=1)
    rows = list(csv.DictReader(result.stdout.splitlines()))
    alone = as_json("backtest data.csv --order 1,0,0 --windows 3 --column b")
    assert [row["series"] for row in rows] == ["a", "b"]
    assert float(rows[1]["mase"]) == float(alone["overall"]["mase"])
    assert float(rows[1]["naive_mase"]) == float(alone["baselines"][0]["overall"]["mase"])
    assert "Error in short" in result.stderr


def test_a_name_stays_text():
    write({"[red]$\\frac$\x1b[2J销": VALUES})
    output = arbima(f"{FIT} --plot plot.svg").output
    assert "[red]$\\frac$" in output
    assert "\x1b" not in output
    assert "[red]$\\frac$" in Path("plot.svg").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("line", "code", "cause"),
    [
        ("fit nowhere.csv --order 1,0,0", 2, "does not exist"),
        ("fit data.csv --order 1,0", 2, "as in 1,0,1"),
        (f"{FIT} --column z", 2, "Nearest: 'y'"),
        (f"{FIT} --seasonal-order 0,1,1", 2, "no period"),
        (f"{FIT} --box-cox nan", 2, "not a number"),
        (f"{FIT} --delimiter dash", 2, "'semicolon'"),
        (f"{FIT} --plot plot.txt", 2, ".png"),
        (f"{FIT} --plot nowhere/plot.png", 2, "no folder"),
        (f"{FIT} --save-model data.csv", 2, "overwrite"),
        (f"{FIT} --horizon 99999", 1, "ARBIMA_MAX_HORIZON. See --horizon."),
        (f"{FIT} --ar-lags 5", 1, "See --ar-lags."),
        (f"{FIT} --event spike", 2, "spike@2020-04"),
        (f"{FIT} --event dip@#3", 1, "See --event."),
        ("backtest data.csv --ar-lags 1", 2, "either --model, or --order"),
        ("process --order 1,0,0", 1, "See --coefficient."),
        ("forecast data.csv --model data.csv", 1, "The model file is not JSON"),
    ],
)
def test_a_mistake_is_explained(line, code, cause):
    result = arbima(line, code)
    assert cause in words(result.stderr)
    assert result.stdout == ""


def test_a_missing_matplotlib_is_explained(monkeypatch):
    monkeypatch.setitem(sys.modules, "matplotlib", None)
    assert "pip install matplotlib" in words(arbima(f"{FIT} --plot plot.png", code=2).stderr)


@pytest.mark.parametrize("command", [each.callback.__name__.replace("_", "-") for each in app.registered_commands[:-1]])
def test_help_has_an_example_and_cuts_nothing_off(command):
    text = arbima(f"{command} --help", env={"COLUMNS": "80"}).stdout
    assert f"Example: arbima {command}" in text
    assert "…" not in text


def test_every_option_of_the_table_reader_is_a_flag():
    text = arbima("fit --help").stdout
    assert [name for name in TableOptions.model_fields if f"--{name.replace('_', '-')} " not in text] == []


@pytest.mark.parametrize("command", ["fit", "backtest"])
def test_what_only_a_stored_model_holds_is_no_flag(command):
    text = arbima(f"{command} --help").stdout
    assert [flag for flag in ("--format ", "--origin ", "--adjustment ") if flag in text] == []


def test_the_command_starts_without_the_engine():
    program = "import sys, arbima_service.cli; print(sorted({'numpy', 'fastapi', 'pydantic'} & set(sys.modules)))"
    assert subprocess.check_output([sys.executable, "-c", program], text=True) == "[]\n"


def test_the_one_column_of_numbers_in_a_long_file_can_be_named():
    months = [f"{2020 + month // 12}-{month % 12 + 1:02}" for month in range(20)]
    write({"month": months * 2, "shop": ["a"] * 20 + ["b"] * 20, "y": VALUES[:40]})
    assert [result["id"] for result in as_json(f"{FIT} --column y --no-certify")["results"]] == ["a", "b"]


def test_a_transfer_makes_its_column_a_regressor():
    write({"y": VALUES, "x": OTHER[: len(VALUES)]})
    assert "x_omega0" in as_json(f"{FIT} --transfer x:2 --no-certify")["model"]["coefficients"]
