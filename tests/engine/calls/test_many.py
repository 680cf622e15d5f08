import pickle

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest

import arbima
from arbima import ArbimaError
from tests.support.frames import MONTHS, PRICE, long_frame, quick

FRAME = long_frame()


def many(frame, **keywords):
    return arbima.forecast_many(frame, **{"horizon": 3, "model": (1, 0, 0), "workers": 1} | keywords)


def alone(key, frame=FRAME):
    return frame[frame["unique_id"] == key].set_index("ds")["y"]


def test_each_series_gets_its_own_automatic_forecast_in_processes():
    seen = []
    forecasts = arbima.forecast_many(FRAME[:80], horizon=3, workers=2, progress=lambda *counts: seen.append(counts))
    table = forecasts.to_frame()
    assert list(table) == ["unique_id", "ds", "mean", "lower_95", "upper_95"]
    expected = arbima.auto_forecast(alone("s1"), 3, certify=False)
    assert table[3:].iloc[:, 1:].to_numpy().tolist() == expected.to_frame().to_numpy().tolist()
    assert forecasts["s1"].findings == expected.findings
    assert seen == [(0, 2), (1, 2), (2, 2)]


def test_an_untidy_frame_loses_only_its_bad_series():
    frame = FRAME.drop(index=[5, *range(42, 80)]).assign(y=lambda rows: rows["y"].where(rows.index != 159))
    frame = pd.concat([frame, frame.loc[[90]]]).sample(frac=1, random_state=0)
    forecasts = pickle.loads(pickle.dumps(many(frame, workers=2)))
    assert {key: error.code for key, error in forecasts.errors.items()} == {
        "s1": "too_few_observations",
        "s2": "repeated_dates",
    }
    assert forecasts["s0"].params == quick(alone("s0", frame)).params
    with pytest.warns(UserWarning, match="such as 's3', end in gaps"):
        table = forecasts.to_frame()
    assert table.groupby("unique_id")["ds"].min().to_dict() == {"s0": MONTHS[40], "s3": MONTHS[39]}
    assert "series_trimmed" in [warning.code for warning in forecasts.warnings["s3"]]
    assert "Forecasts of 2 of 4 series" in str(forecasts)
    assert list(many(frame[frame["unique_id"] == "s1"]).to_frame()) == list(table)


def test_the_frame_comes_back_in_kind():
    expected = many(FRAME).to_frame()
    frame = pl.from_pandas(FRAME).cast({"unique_id": pl.Categorical, "ds": pl.Date})
    table = many(frame).to_frame()
    assert table.dtypes[:2] == frame.dtypes[:2]
    assert table["mean"].to_list() == expected["mean"].tolist()
    assert many(pa.Table.from_pandas(FRAME)).to_frame().to_pandas().equals(expected)
    assert many(FRAME.set_index(["unique_id", "ds"])).to_frame().equals(expected)
    proved = many(FRAME[:40], certify=True).to_frame(enclosures=True)
    assert float(proved["mean_enclosure_lower"][0]) == pytest.approx(expected["mean"][0])


def test_columns_may_have_other_names_and_whole_numbers():
    frame = pd.DataFrame({"shop": FRAME.index // 80, "item": FRAME.index // 40 % 2, "t": FRAME.index % 40 + 1})
    forecasts = many(frame.assign(sold=FRAME["y"], price=1.0), id=["shop", "item"], time="t", value="sold")
    assert forecasts.to_frame().iloc[-1, :3].tolist() == [1, 1, 43]
    assert list(forecasts) == [(0, 0), (0, 1), (1, 0), (1, 1)]
    assert "play no part: 'price'" in str(forecasts)


def test_regressors_are_columns_or_frames():
    whole = long_frame(2, 43).assign(price=np.tile(PRICE[:43], 2))
    past, later = whole[whole["ds"] < MONTHS[40]], whole[whole["ds"] >= MONTHS[40]]
    expected = quick(alone("s1", past), regressors=PRICE, horizon=3).to_frame()["mean"].tolist()
    for forecasts in (
        many(pd.concat([past, later.assign(y=np.nan)]), regressors=["price"]),
        many(past, regressors=["price"], future_regressors=later.drop(columns="y")),
        many(past, regressors=whole.drop(columns="y")),
        many(past, regressors=PRICE),
    ):
        assert forecasts.to_frame()["mean"].tolist()[3:] == expected
    assert list(many(past, regressors=["price"], future_regressors=later[:3]).errors) == ["s1"]


def test_a_stored_model_is_not_refitted():
    model = arbima.Model((0, 0, 0), coefficients={"mean": 7}, sigma2=1)
    assert set(many(FRAME, model=model).to_frame()["mean"]) == {7}


def test_a_dask_client_gives_the_same():
    from distributed import Client

    settings = {"processes": False, "n_workers": 1, "threads_per_worker": 2, "dashboard_address": None}
    with Client(host="127.0.0.1", protocol="tcp://", scheduler_kwargs={"dashboard": False}, **settings) as client:
        assert many(FRAME, client=client).to_frame().equals(many(FRAME).to_frame())
        grouped = many(FRAME, client=client, groups=[[]])
        assert grouped.to_csv() == many(FRAME, groups=[[]]).to_csv()


def test_the_bar_ends_full(capsys):
    many(FRAME, progress=True)
    assert "4/4" in capsys.readouterr().err.split("\r")[-1]


@pytest.mark.parametrize(
    ("frame", "keywords", "cause"),
    [
        (FRAME["y"].tolist(), {}, "frame takes a long frame"),
        (FRAME.rename(columns={"unique_id": "shop"}), {}, "id names the column 'unique_id'.*'shop'"),
        (FRAME.assign(unique_id=FRAME["unique_id"].where(FRAME.index != 2)), {}, "Row 2 has no id"),
        (FRAME[:0], {}, "no rows"),
        (FRAME, {"horizon": None}, "needs a horizon"),
        (FRAME, {"workers": 0}, "workers is 1 or more"),
        (FRAME, {"client": "cluster"}, "client takes a Dask Client"),
        (FRAME, {"levels": [95]}, "between 0 and 1"),
        (FRAME, {"regressors": np.ones(160)}, "regressors needs its times"),
    ],
)
def test_a_mistake_in_the_call_is_refused_before_any_work(frame, keywords, cause):
    with pytest.raises(ArbimaError, match=cause):
        many(frame, **keywords)
