"""Values with their own times, and regressors that are dated or are labels: in Python and in a request."""

import json

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest

import arbima
from arbima import ArbimaError, Regressor, Series
from arbima_service.limits import Limits
from arbima_service.operations import run
from tests.support.frames import SALES, codes, quick, same
from tests.support.simulate import simulate

DAYS = pd.date_range("2024-01-01", periods=46).strftime("%Y-%m-%d").tolist()
OFFERS = [("none", "none", "flyer", "none", "display")[day % 5] for day in range(46)]
SOLD = np.round([{"none": 100, "flyer": 130, "display": 180}[offer] for offer in OFFERS] + simulate(1, 46), 2)


def posted(series, **more):
    body = {"series": series, "model": {"order": [0, 0, 0]}, "certify": False, **more}
    return json.loads(run("fit", json.dumps(body).encode(), Limits(), 60).body)


def test_a_request_with_times_and_labels_equals_one_with_a_start_and_numbers():
    rows = np.random.default_rng(0).permutation(40).tolist()
    offer = {"name": "offer", "labels": OFFERS[::-1], "times": DAYS[::-1]}
    dated = {"times": [DAYS[row] for row in rows], "values": SOLD[rows].tolist(), "regressors": [offer]}
    answer = posted(dated, forecast={"horizon": 6})

    def terms(span):
        return [{"name": f"offer={x}", "values": [int(y == x) for y in OFFERS[span]]} for x in ("display", "flyer")]

    regular = {"start": DAYS[0], "frequency": "day", "values": SOLD[:40].tolist(), "regressors": terms(slice(40))}
    expected = posted(regular, forecast={"horizon": 6, "regressors": terms(slice(40, None))})
    assert (answer["forecast"], answer["parameters"]) == (expected["forecast"], expected["parameters"])
    assert answer["warnings"][0]["code"] == "rows_sorted"


def with_offer(**offer):
    return {"times": DAYS[:40], "values": SOLD[:40].tolist(), "regressors": [{"name": "offer", **offer}]}


@pytest.mark.parametrize(
    ("series", "words", "pointer"),
    [
        ({"times": DAYS[:3], "values": [1, 2]}, "3 times for 2 values", "/series/times"),
        ({"times": [*DAYS[:3], "soon"], "values": [1] * 4}, "Row 3 has 'soon'", "/series/times"),
        ({"times": [*DAYS[:3], DAYS[1]], "values": [1] * 4}, "repeats the date of row 1", "/series/repeated_dates"),
        ({"times": [*DAYS[:9], "2042-01-10"], "values": [1] * 10}, "Row 9 has '2042-01-10'", "/series/times"),
        ({"times": DAYS[:3], "values": [1] * 3, "time_zone": "Berlin"}, "not a time zone", "/series/time_zone"),
        ({"times": DAYS[:3], "values": [1] * 3, "start": DAYS[0]}, "not both", "/series/start"),
        ({"times": DAYS[::20], "values": [1] * 3, "frequency": "second"}, "max_values", "/series/times"),
        ({"values": [1] * 9, "absent": "zero"}, "as times", "/series/absent"),
        (with_offer(labels=OFFERS[1:], times=DAYS[1:]), "gap at 2024-01-01", "/series/regressors/0/labels"),
        (with_offer(labels=OFFERS[:42], times=DAYS[:42]), "none for 2024-02-12", "/forecast/regressors"),
        (with_offer(labels=[*OFFERS[:45], "tv"], times=DAYS), "'tv' for 2024-02-15", "/series/regressors/0/labels"),
        (with_offer(labels=["no"] * 45 + ["tv"], times=DAYS), "'tv'", "/series/regressors/0/labels"),
        (with_offer(), "values or labels", "/series/regressors/0"),
    ],
)
def test_a_refusal_names_the_cause_and_the_field(series, words, pointer):
    problem = posted(series, forecast={"horizon": 6})
    assert words in problem["detail"]
    assert problem["errors"][0]["pointer"] == pointer


def test_a_stored_model_keeps_its_base_label_when_another_becomes_the_commonest():
    frame = pd.DataFrame({"date": DAYS, "sold": SOLD, "offer": OFFERS})
    model = arbima.fit(frame, (0, 0, 0), regressors=["offer"], certify=False).model
    later = frame[frame["offer"] != "display"].drop([0, 1, 3, 5])[:4].assign(offer=["flyer", "flyer", "none", "flyer"])
    future = {"offer": ["none", "display"]}
    result = arbima.forecast(later, model, 2, regressors=["offer"], frequency="day", future_regressors=future)
    assert result.to_frame()["mean"].tolist() == pytest.approx([100, 180], abs=2)


def test_numbers_may_be_labels():
    shops = [{"none": 1, "flyer": 2, "display": 3}[offer] for offer in OFFERS]
    fit = quick(SOLD, regressors={"shop": Regressor(labels=shops)})
    assert fit.predict(2, {"shop": [3, 1]}).to_frame()["mean"].tolist() == pytest.approx([180, 100], abs=3)


def test_till_lines_are_gathered_and_an_empty_day_is_zero():
    times = ["2024-01-03T09:00", "2024-01-01T10:15", "2024-01-01T16:40"]
    summed = Series(
        [1, 2.5, 4],
        {"price": Regressor([7, 8, 9], times=DAYS[:3])},
        times=times,
        frequency="day",
        repeated_dates="sum",
        absent="zero",
    )
    assert (summed.values.decimals(), summed.regressors["price"].decimals()) == ([6.5, 0, 1], [7, 8, 9])
    events = pd.DataFrame({"opened": pd.to_datetime(times), "ticket": ["a", "b", "c"]})
    assert Series(events, frequency="day", repeated_dates="count").values.decimals() == [2, 0, 1]


@pytest.mark.parametrize(
    "write",
    [lambda time: time.isoformat(), lambda time: f"{time.tz_convert('UTC'):%FT%RZ}", lambda time: f"{time:%FT%R}"],
)
@pytest.mark.parametrize("hours", [range(24), (0, 6, 12, 18), range(9, 17)])
def test_times_in_any_form_follow_the_named_zone(write, hours):
    every = pd.date_range("2024-10-24", "2024-10-30T23:00", freq="h", tz="Europe/Berlin")
    times = every[every.hour.isin(hours)]
    texts = [write(time) for time in times]
    heat = simulate(1, len(times))
    past = len(times) - len(hours) + 1
    load = 5 * heat[:past] + simulate(2, past) / 100
    fit = quick(
        load,
        times=texts[:past],
        time_zone="Europe/Berlin",
        regressors={"heat": Regressor(heat, times=texts)},
        horizon=2,
    )
    assert [step.time for step in fit.forecast.steps] == [time.isoformat() for time in times[past : past + 2]]
    assert fit.to_frame()["mean"].tolist() == pytest.approx(5 * heat[past : past + 2], abs=0.1)


def test_changing_offsets_without_a_zone_are_pointed_out():
    times = pd.date_range("2024-10-26", periods=48, freq="h", tz="Europe/Berlin")
    assert "clock_change" in codes(quick(simulate(1, 48), times=[time.isoformat() for time in times]))


@pytest.mark.parametrize("make", [pd.Series, pl.Series, pa.array, np.array, lambda x: pd.Series(x, dtype="Float32")])
def test_single_precision_gains_no_digits(make):
    assert same(Series(make(np.array([0.1, 17.3, np.nan], np.float32))).values.doubles, [0.1, 17.3, np.nan])


def test_a_forecast_of_dates_that_the_frame_already_has_says_so():
    fit = quick(SALES.where(SALES.index < "2019-10"), horizon=2)
    with pytest.warns(UserWarning, match="The rows run to 2019-12-01, but the last 3 have no value"):
        fit.to_frame()


def test_days_gathered_into_weeks_meet_a_weekly_regressor_and_a_short_last_week_is_pointed_out():
    days = pd.Series(SOLD, pd.to_datetime(DAYS))[1:45]
    price = pd.Series(simulate(2, 7), pd.to_datetime(DAYS[::7]), name="price")
    weeks = Series(days, price, frequency="week", repeated_dates="sum")
    assert same(weeks.regressors["price"].doubles, price.to_numpy())
    notices = [notice.message for notice in quick(weeks).warnings if notice.code == "period_incomplete"]
    assert [message.count("last week, from 2024-02-12") for message in notices] == [1]


def test_a_regressor_is_not_lined_up_across_a_change_of_clocks_that_was_only_guessed():
    times = pd.date_range("2024-03-30", periods=60, freq="h", tz="Europe/Berlin").strftime("%Y-%m-%dT%H:%M").tolist()
    with pytest.raises(ArbimaError, match="set time_zone"):
        Series(simulate(1, 50), {"heat": Regressor(simulate(2, 60), times=times)}, times=times[:50])
