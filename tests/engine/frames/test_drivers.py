import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest

import arbima
from arbima import ArbimaError, Series
from tests.support.frames import MONTHS, PRICE, SALES, quick, same
from tests.support.simulate import simulate

DRIVERS = PRICE.to_frame()


def by_position():
    series = Series(SALES.tolist(), {"price": PRICE[:60].tolist()})
    ahead = arbima.ForecastOptions(3, regressors={"price": PRICE[60:63].tolist()})
    return arbima.fit(series, arbima.Model((1, 0, 0)), arbima.FitOptions(forecast=ahead, certify=False))


@pytest.mark.parametrize(
    "regressors",
    [
        DRIVERS,
        PRICE,
        {"price": PRICE[::-1]},
        DRIVERS.sample(frac=1, random_state=2),
        DRIVERS.to_period("M"),
        DRIVERS.set_axis(MONTHS + pd.offsets.MonthEnd()),
        DRIVERS.tz_localize("Asia/Tokyo"),
        DRIVERS.reindex(pd.date_range("2010-01-01", "2025-01-01", freq="MS")),
        DRIVERS.set_axis(MONTHS.strftime("%b %Y")).rename_axis("when").reset_index(),
        pl.from_pandas(DRIVERS.reset_index()).reverse(),
        pa.Table.from_pandas(DRIVERS.reset_index()),
    ],
)
def test_regressors_are_lined_up_by_date_past_and_future(regressors):
    fit, expected = quick(SALES[::-1], regressors=regressors, horizon=3), by_position()
    assert fit.params == expected.params
    assert same(fit.to_frame()["mean"], expected.to_frame()["mean"])


def test_regressors_may_be_columns_of_the_frame_whose_last_rows_hold_their_future():
    frame = pd.concat([SALES, PRICE], axis=1).reset_index()
    for data in (frame, frame.drop(columns="month"), pl.from_pandas(frame)):
        fit = quick(data, regressors=["price"])
        assert fit.params == by_position().params
        assert list(fit.predict(3).to_frame()["mean"]) == pytest.approx(by_position().to_frame()["mean"].tolist())


@pytest.mark.parametrize("future", [DRIVERS[::-1], DRIVERS[60:63].assign(other="a"), PRICE[60:63].to_numpy()])
def test_predict_takes_the_future(future):
    table = quick(SALES, regressors=DRIVERS[:60]).predict(3, regressors=future).to_frame()
    assert table["mean"].tolist() == pytest.approx(by_position().to_frame()["mean"].tolist())


def test_without_dates_regressors_go_with_the_rows():
    rows = np.column_stack([PRICE[:60], np.arange(60) % 5 == 0])
    fit = quick(SALES[::-1], regressors=rows[::-1])
    named = quick(SALES, regressors=pd.DataFrame({"x1": rows[:, 0], "x2": rows[:, 1].astype(bool)}))
    assert fit.params == named.params
    assert len(fit.predict(2, [[10, 0], [11, 1]]).forecast.steps) == 2


def test_a_regressor_may_lack_what_the_series_lacks():
    dropped = MONTHS[[5]]
    assert quick(SALES.drop(dropped), regressors=DRIVERS.drop(dropped)).observations == 59


def test_hours_are_lined_up_by_instant_across_a_clock_change():
    hours = pd.date_range("2024-10-25", periods=90, freq="h", tz="Europe/Berlin")
    heat = pd.Series(simulate(1, 90), hours, name="heat")
    load = 5 * heat[:80] + simulate(2, 80) / 100
    assert quick(load, regressors=heat.tz_convert("America/New_York")).params["heat"] == pytest.approx(5, abs=0.01)
    with pytest.raises(ArbimaError, match="only one has a time zone"):
        quick(load, regressors=heat.tz_convert(None))


def test_opening_hours_keep_to_the_wall_clock():
    hours = pd.date_range("2024-09-30", "2024-10-30", freq="h", tz="Europe/Berlin")
    hours = hours[(hours.day_of_week < 5) & (hours.hour >= 9) & (hours.hour < 15)]
    driver = pd.Series(simulate(1, len(hours)), hours, name="x")
    series = (50 + 10 * driver + simulate(2, len(hours)) / 100)[:120]
    table = arbima.auto_forecast(series, 4, regressors=driver, periods=[], certify=False).to_frame()
    assert table["time"].tolist() == hours[120:124].tolist()
    assert table["mean"].tolist() == pytest.approx(50 + 10 * driver[120:124].to_numpy(), abs=0.1)


@pytest.mark.parametrize("with_holiday", [True, False])
def test_the_future_follows_a_forecast_that_skips_a_holiday(with_holiday):
    days = pd.bdate_range("2024-10-01", "2024-12-31")
    driver = pd.Series(simulate(1, len(days)), days, name="x")
    series = (10 * driver + simulate(2, len(days)) / 100)[:"2024-12-23"].drop(
        ["2024-10-14", "2024-11-11", "2024-11-28"]
    )
    given = driver if with_holiday else driver.drop("2024-12-25")
    table = quick(series, regressors=given, holidays="US", horizon=3).to_frame()
    assert table["time"].dt.day.tolist() == [24, 26, 27]
    assert table["mean"].tolist() == pytest.approx(10 * driver[table["time"]].to_numpy(), abs=0.05)


@pytest.mark.parametrize(
    ("keywords", "cause"),
    [
        ({"regressors": DRIVERS[2:]}, "'price' has a gap at 2015-01-01, and at 1 more"),
        ({"regressors": DRIVERS[:61], "horizon": 2}, "'price', and it has none for 2020-02-01"),
        ({"regressors": DRIVERS, "horizon": 2, "future_regressors": DRIVERS[:2]}, "none for 2020-01-01"),
        ({"regressors": pd.concat([DRIVERS, DRIVERS[3:4]])}, "several rows for 2015-04-01"),
        ({"regressors": PRICE.to_numpy()}, "has 72 values and needs 60"),
        ({"regressors": DRIVERS.assign(shop=["1", "2", "3O"] * 24)}, "column 'shop' of regressors cannot be read"),
        ({"regressors": "price"}, "regressors names the column 'price'"),
        ({"regressors": 3}, "regressors cannot be 3"),
        ({"regressors": {"a": np.ones((60, 2))}}, r"regressors\['a'\] has 2 columns"),
        ({"horizon": 2, "future_regressors": DRIVERS}, "no regressor 'price'"),
    ],
)
def test_regressors_that_do_not_line_up_are_refused(keywords, cause):
    with pytest.raises(ArbimaError, match=cause):
        quick(SALES, **keywords)
