"""Terms, stored models, backtests, surfaces and the global proof."""

import json
import math

import pytest
from scipy.signal import lfilter

from tests.support.simulate import simulate
from tests.support.workbench import (
    ROWS,
    csv_of,
    download,
    drawn,
    drop,
    error_at,
    fit,
    press,
    sent,
    untidy_sales,
    upload,
)

pytestmark = pytest.mark.browser


def load(page, text):
    page.locator("#model-file").set_input_files({"name": "m.json", "mimeType": "text/json", "buffer": text.encode()})


def compared(page, name):
    return page.locator(".fits tr", has=page.get_by_role("rowheader", name=name)).locator("td").all_inner_texts()


def test_terms_are_fitted_saved_and_loaded(page):
    upload(page, untidy_sales())
    page.get_by_text("Cycles, events and calendar").click()
    press(page, "Add a cycle")
    page.keyboard.type("12.000000000000000000001")
    press(page, "Add an event")
    page.get_by_label("Date", exact=True).fill("May")
    page.get_by_label("Easter").check()
    page.locator("#country").fill("US")
    fit(page, (0, 1, 1))
    assert "not a date" in error_at(page, "#event-terms")
    page.get_by_label("Date", exact=True).fill("2019-05")
    _, answer = sent(page, "fit", lambda: press(page, "Fit this model"))
    names = set(page.locator(".coefficients bdi").all_inner_texts())
    assert {"sin2_12.000000000000000000001", "spike_2019-05", "easter", "holidays"} <= names

    saved = download(page, "Download model")[1]
    exact = saved.replace(repr(answer["model"]["sigma2"]), long := f"{answer['model']['sigma2']!r}0000000000001")
    press(page, "Remove this cycle")
    request, again = sent(page, "forecast", lambda: drop(page, exact, "model.json"))
    assert request["model"] == json.loads(exact, parse_float=str)
    assert long in page.locator("#model-result").inner_text()
    assert page.get_by_label("Period", exact=True).input_value() == "12.000000000000000000001"
    assert download(page, "Download model")[1] == exact
    first, second = (each["forecast"]["steps"][-1]["mean"]["estimate"] for each in (answer, again))
    assert second == pytest.approx(first, rel=1e-10)


def test_a_model_takes_its_regressors_from_the_file_or_says_why_not(page):
    upload(page, "x,price\n" + "".join(f"{x if n < 20 else ''},{n * n % 7}\n" for n, (_, x) in enumerate(ROWS[:22])))
    model = {"order": [0, 1, 0], "coefficients": {"price": 2}, "sigma2": 1}
    _, answer = sent(page, "forecast", lambda: load(page, json.dumps(model)))
    assert answer["forecast"]["steps"][0]["mean"]["estimate"] == pytest.approx(float(ROWS[19][1]) + 2 * (1 - 4))
    for text, words in (("[1, 2]", "holds no model"), (json.dumps(model).replace("price", "cost"), "cost")):
        load(page, text)
        page.locator("#model .errors", has_text=words).wait_for()


def test_a_search_finds_outliers_and_its_candidates_keep_them(page):
    upload(page, untidy_sales())
    page.get_by_label("Find outliers").check()
    press(page, "Choose a model for me")
    assert page.get_by_role("region", name="Outliers").locator("tbody th").all_inner_texts() == ["2019-05", "2023-06"]
    press(page, "Remove this event")
    request, _ = sent(page, "fit", page.locator(".candidates button").nth(1).click)
    assert [event["kind"] for event in request["model"]["events"]] == ["spike", "level_shift"]


def test_unlike_models_are_compared_by_backtest_and_never_by_aicc(page):
    press(page, "Yearly levels")
    page.get_by_label("Origins", exact=True).fill("3")
    errors = []
    for order, transform in (((1, 1, 0), ""), ((2, 0, 0), "auto"), ((1, 0, 0), ""), ((2, 0, 0), "")):
        page.locator("#transform").select_option(transform)
        fit(page, order)
        request, answer = sent(page, "backtest", lambda: press(page, "Run the backtest"))
        assert "coefficients" not in request["model"]
        assert request["model"].get("box_cox") == ({} if transform else None)
        errors.append(answer["overall"]["mae"])
    assert [cell == "not comparable" for cell in compared(page, "AICc")] == [True, True, False, False]
    assert [float(cell) for cell in compared(page, "Backtest MAE")] == pytest.approx(errors, rel=1e-3)
    assert drawn(page, "#backtest")["Forecast"][-1] == [149, answer["windows"][-1]["forecasts"][-1]]

    page.get_by_label("Origins", exact=True).fill("4")
    press(page, "Run the backtest")
    assert compared(page, "Backtest MAE").count("not comparable") == 3


def test_a_global_proof_its_intervals_and_its_surfaces(page):
    press(page, "Yearly levels")
    page.get_by_text("More options").click()
    page.get_by_label("Optimum to prove").select_option("global")
    page.get_by_label("Confidence intervals").select_option("profile")
    _, answer = sent(page, "fit", lambda: fit(page, (2, 1, 0)))
    shown = page.locator("#model-result").inner_text()
    assert all(words in shown for words in ("global optimum", answer["certificate"]["log_likelihood_bound"], "profile"))

    best = [parameter["value"]["estimate"] for parameter in answer["parameters"]]
    press(page, "Draw the surface")
    assert drawn(page, "#surface")["Optimum"][0] == pytest.approx(best, abs=1e-5)
    page.locator("#up").select_option("")
    page.get_by_text("Ranges").click()
    page.get_by_label("Across, from").fill("-.5")
    page.get_by_label("Across, to").fill("0.9")
    press(page, "Draw the surface")
    curve = drawn(page, "#surface")
    assert curve["Optimum"][0] == pytest.approx([best[0], answer["log_likelihood"]["estimate"]], abs=1e-5)
    assert [curve["Log-likelihood"][end][0] for end in (0, -1)] == [-0.5, 0.9]

    page.get_by_label("Method").select_option("moments")
    press(page, "Fit this model")
    assert "maximum_likelihood" in error_at(page, "#scope")


def test_a_contour_of_a_bowl_is_a_circle(page):
    grid = [step / 10 for step in range(-15, 16)]
    values = [[x * x + y * y for y in grid] for x in grid]
    script = "async given => (await import('/static/js/plots/surface-plots.js')).contourPieces(...given)"
    pieces = page.evaluate(script, [grid, grid, values, 1.005])
    assert all(math.hypot(*end) == pytest.approx(1, abs=0.005) for piece in pieces for end in piece)
    assert sum(math.dist(*piece) for piece in pieces) == pytest.approx(2 * math.pi, rel=0.01)


def test_a_transfer_is_suggested_fitted_plotted_and_forecast_within_its_delay(page):
    ads = simulate(1, 200, ar=[0.6]).round(2)
    sales = (20 + lfilter([0, 0, 0, 2], [1, -0.6], ads) + simulate(2, 200, ar=[0.4])).round(2)
    upload(page, csv_of(sales=sales, ads=ads))
    page.get_by_text("Regressors and their responses").click()
    _, answer = sent(page, "identify", page.locator("#regressors input").check)
    (found,) = answer["cross_correlations"]
    script = "canvas => Chart.getChart(canvas).data.datasets[0].data.map(({ x, y }) => [x, y])"
    assert dict(page.locator("#cross-correlations canvas").evaluate(script)) == dict(
        zip(found["lags"], found["values"], strict=True)
    )

    press(page, "Use delay 3")
    request, answer = sent(page, "fit", lambda: fit(page, (1, 0, 0)))
    assert request["model"]["transfers"] == [found["suggested"] | {"regressor": "ads"}]
    assert [y for _, y in page.locator("#responses canvas").evaluate(script)] == answer["responses"][0]["weights"]
    assert len(answer["forecast"]["steps"]) == 3

    saved = download(page, "Download model")[1]
    _, again = sent(page, "forecast", lambda: drop(page, saved, "model.json"))
    first, second = (each["forecast"]["steps"][-1]["mean"]["estimate"] for each in (answer, again))
    assert second == pytest.approx(first, rel=1e-10)


def test_the_decay_of_an_event_can_be_estimated(page):
    values = simulate(3, 120) + lfilter([12], [1, -0.8], [index == 40 for index in range(120)])
    upload(page, csv_of(x=values.round(2)))
    page.get_by_text("Cycles, events and calendar").click()
    press(page, "Add an event")
    page.get_by_label("Kind").select_option("decay")
    page.get_by_label("Index, from 0").fill("40")
    page.get_by_label("Estimate how fast").check()
    fit(page, (0, 0, 0))
    assert "decay_40_delta1" in page.locator(".coefficients bdi").all_inner_texts()
    assert page.get_by_label("Estimate how fast").is_checked()
