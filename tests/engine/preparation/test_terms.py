"""Events, calendar effects and holidays are regressors that the model builds."""

import calendar
import json
from datetime import date, timedelta
from decimal import Decimal
from pathlib import Path

import numpy as np
import pytest

import arbima
from arbima import ArbimaError, Event, FitOptions, ForecastOptions, Fourier, Holidays, Model, Series
from arbima.preparation.terms import event_positions, term_columns
from tests.support.simulate import simulate

NOISE = np.round(simulate(3, 72, ar=[0.5]) + 20, 2)
MONTHS = {"start": "2019-01", "frequency": "month"}
EASTERS = [date(2019, 4, 21), date(2020, 4, 12), date(2021, 4, 4), date(2022, 4, 17), date(2023, 4, 9)]
EASTERS += [date(2024, 3, 31), date(2025, 4, 20)]
FORMAT_2 = Path(__file__).parents[2] / "released" / "0.2.0" / "model_format_2.json"


def written_out(length):
    """The terms of MODEL, day by day and in exact decimals."""
    months = [(2019 + step // 12, step % 12 + 1) for step in range(length)]
    days = [[date(*month, day + 1) for day in range(calendar.monthrange(*month)[1])] for month in months]
    before = {easter - timedelta(back) for easter in EASTERS for back in range(1, 9)}
    columns = {
        "a": [int(step == 15) for step in range(length)],
        "b": [int(step >= 30) for step in range(length)],
        "c": [f"{6 ** (step - 66)}e-{step - 66}" if step >= 66 else 0 for step in range(length)],
        "d": [Decimal(len(before.intersection(month))) / 8 for month in days],
    }
    for weekday in range(6):
        columns[f"e{weekday}"] = [sum((d.weekday() == weekday) - (d.weekday() == 6) for d in month) for month in days]
    return columns | {"f": [len(month) - Decimal("30.4375") for month in days]}


EVENTS = [Event("spike", time="2020-04-17"), Event("level_shift", 30), Event("decay", 66, decay=0.6)]
MODEL = Model((1, 0, 0), events=EVENTS, calendar=["easter", "trading_days", "month_length"])


def test_the_terms_are_proved_as_the_same_regressors_written_out():
    columns = written_out(78)
    built = arbima.fit(Series(NOISE, **MONTHS), MODEL, FitOptions(forecast=ForecastOptions(6), digits=30))
    future = ForecastOptions(6, regressors={name: values[72:] for name, values in columns.items()})
    series = Series(NOISE, {name: values[:72] for name, values in columns.items()})
    given = arbima.fit(series, Model((1, 0, 0)), FitOptions(forecast=future, digits=30))
    assert built.certificate.status == given.certificate.status == "proved"
    assert [p.name for p in built.parameters][2:6] == ["spike_2020-04-17", "level_shift_30", "decay_66", "easter"]
    pairs = [(a.value, b.value) for a, b in zip(built.parameters, given.parameters, strict=True)]
    pairs += [(a.mean, b.mean) for a, b in zip(built.forecast.steps, given.forecast.steps, strict=True)]
    for one, other in pairs:
        assert Decimal(one.enclosure.lower) <= Decimal(other.enclosure.upper)
        assert Decimal(other.enclosure.lower) <= Decimal(one.enclosure.upper)


def test_a_stored_model_carries_its_terms_to_a_later_window():
    fit = arbima.fit(Series(NOISE, **MONTHS), Model((1, 0, 0), events=[Event("decay", time="2022-11", decay=0.95)]))
    stored = Model.from_json(fit.model.to_json())
    assert (stored, stored.format) == (fit.model, 3)
    whole = arbima.forecast(Series(NOISE, **MONTHS), stored, ForecastOptions(3))
    late = arbima.forecast(Series(NOISE[60:], start="2024-01", frequency="month"), stored, ForecastOptions(3))
    assert [step.mean for step in late.forecast.steps] == [step.mean for step in whole.forecast.steps]


def test_a_document_of_format_2_keeps_its_meaning():
    model = Model.from_json(FORMAT_2.read_text())
    assert json.loads(model.to_json()) == json.loads(FORMAT_2.read_text())
    steps = arbima.forecast(Series([1, 2, 3], start="2024-01", frequency="month"), model, ForecastOptions(2))
    # The mean and the shift give 13, and the shock 2 and then 1. England has one holiday in April and two in May.
    assert [step.mean.estimate for step in steps.forecast.steps] == [13 + 2 - 1, 13 + 1 - 2]


def test_a_model_without_the_new_fields_stays_format_1():
    assert json.loads(Model((1, 0, 0), format=2).to_json()) == {"order": [1, 0, 0], "ma_sign": "minus", "format": 1}


@pytest.mark.parametrize(
    ("start", "frequency", "time", "position"),
    [
        ("2020-01-31", "month", "2020-03-01", 2),
        ("2020-03-31", "quarter", "2020-04", 1),
        ("2020-Q1", "quarter", "2020-06-30", 1),
        ("2020-01-06", "week", "2020-01-19", 1),
        ("2020-01-03", "business day", "2020-01-07", 2),
        ("2020-01-01T00:00", "36 hours", "2020-01-02T12:00", 1),
        ("2020-01-01T09:00", "day", "2020-01-03", 2),
        ("2020-01-01T00:00+01:00", "hour", "2020-01-01T02:30Z", 3),
    ],
)
def test_a_time_falls_in_the_step_that_holds_it(start, frequency, time, position):
    series = Series([1, 2], start=start, frequency=frequency)
    assert event_positions(series, Model(events=[Event("spike", time=time)])) == [position]


def test_a_business_day_forecast_skips_the_holidays():
    values = [*NOISE[:18], None, *NOISE[19:35]]  # Thanksgiving is a gap
    series = Series(values, {"x": np.arange(35.0) % 4}, start="2024-11-04", frequency="business day")
    wanted = ForecastOptions(4, regressors={"x": [1, 2, 3, 4]})
    fit = arbima.fit(series, Model((1, 0, 0), holidays=Holidays("GB", "ENG")), FitOptions(forecast=wanted))
    steps = fit.forecast.steps
    assert [(step.lead, step.time[5:]) for step in steps] == [(1, "12-23"), (2, "12-24"), (3, "12-27"), (4, "12-30")]
    every = ForecastOptions(6, regressors={"x": [1, 2, 0, 0, 3, 4]})
    plain = arbima.fit(series, Model((1, 0, 0)), FitOptions(forecast=every)).forecast.steps
    assert [step.mean for step in steps] == [plain[at].mean for at in (0, 1, 4, 5)]
    again = arbima.forecast(series, fit.model, wanted).forecast.steps
    assert [step.time for step in again] == [step.time for step in steps]


def test_values_on_the_holidays_of_business_days_are_pointed_out():
    series = Series(NOISE, start="2024-10-01", frequency="business day")
    assert "values_on_holidays" in [w.code for w in arbima.fit(series, Model(holidays=Holidays("US"))).warnings]


def test_every_hour_of_a_holiday_is_marked():
    series = Series(np.zeros(72), start="2024-07-03T00:00", frequency="hour")
    assert term_columns(series, Model(holidays=Holidays("us")))[0].tolist() == [0] * 24 + [1] * 24 + [0] * 24


def test_a_backtest_leaves_out_an_event_that_is_yet_to_come():
    result = arbima.backtest(Series(NOISE, **MONTHS), MODEL, arbima.BacktestOptions(windows=8))
    assert [window.failure for window in result.windows] == [None] * 8


def test_a_process_simulates_its_events():
    model = Model(events=[Event("level_shift", 2)], coefficients={"level_shift_2": 5}, sigma2=0)
    assert arbima.process(model, arbima.ProcessOptions(simulate=arbima.Simulation(4))).simulation == [0, 0, 5, 5]


def test_fourier_periods_share_their_common_terms():
    fit = arbima.fit(NOISE, Model(fourier=[Fourier(4, 1), Fourier(12, 4)]))
    names = [parameter.name for parameter in fit.parameters]
    assert ("sin1_4" in names, "sin3_12" in names, fit.certificate.status) == (True, False, "proved")
    assert arbima.forecast(NOISE, fit.model, ForecastOptions(1)).certificate.status == "proved"


def test_a_regressor_may_have_a_gap_where_the_series_has_one():
    values, driver = [*NOISE[:9], None, *NOISE[10:]], np.round(simulate(4, 72), 1).tolist()
    fits = [
        arbima.fit(Series(values, {"x": [*driver[:9], there, *driver[10:]]}), Model((1, 1, 0))) for there in (None, 99)
    ]
    assert fits[0].parameters[1].value == fits[1].parameters[1].value
    with pytest.raises(ArbimaError, match="gap at value 10"):
        Series(NOISE, {"x": [*driver[:9], None, *driver[10:]]})


@pytest.mark.parametrize(
    ("dates", "fields", "words"),
    [
        ({}, {"calendar": ["easter"]}, "needs the dates"),
        ({}, {"events": [Event("spike", time="2020-01")]}, "needs the dates"),
        (MONTHS, {"events": [Event("spike", 72)]}, "outside the 72 values"),
        (MONTHS, {"events": [Event("spike", time="soon")]}, "not a date"),
        (MONTHS, {"events": [Event("spike")]}, "an index or a time"),
        (MONTHS, {"events": [Event("spike", 3, decay=0.5)]}, "kind decay"),
        (MONTHS, {"holidays": Holidays("Atlantis")}, "ISO 3166"),
        (MONTHS, {"holidays": Holidays("GB", "Mercia")}, "SCT"),
        ({"start": "2020-01-01", "frequency": "day"}, {"calendar": ["month_length"]}, "months or quarters"),
        ({}, {"seasonal_order": (0, 1, 1, 52.18)}, "use fourier"),
        (
            {},
            {"fixed": {"mean": "1.00000000000000000001"}, "coefficients": {"mean": "1.00000000000000000002"}},
            "fixed",
        ),
    ],
)
def test_refusals(dates, fields, words):
    with pytest.raises(ArbimaError, match=words):
        call = arbima.likelihood if "coefficients" in fields else arbima.fit
        call(Series(NOISE, **dates), Model(**fields))
