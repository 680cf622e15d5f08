"""An adjustment's terms and the automatic forecast's whole formula, against mpmath and the standard calendar."""

from calendar import monthrange
from dataclasses import replace
from datetime import UTC, date, datetime, timedelta
from decimal import Decimal
from functools import cache
from itertools import cycle
from zoneinfo import ZoneInfo

import numpy as np
import pytest
from flint import arb
from mpmath import mp

import arbima
from arbima import Bounds, ForecastOptions, Model, Occasion, Series, Span
from arbima.interval.adjustment import adjustment_balls
from arbima.interval.arithmetic.ladder import working
from arbima.model.inputs.auto_model import Arima, Closure, Scale, Zeros
from arbima.model.inputs.effects import Adjustment, Days, Driver, Harmonics, Shock, Term
from arbima.preparation.effects import timeline_of, total_effect
from tests.support.adjustment_oracle import DAY, Steps, automatic_means
from tests.support.oracle import holds

ORIGIN = date(2023, 12, 20)
OCCASIONS = (
    Occasion("fair", ["2023-12-27", "2024-01-05", "2024-01-06", "2024-02-29", "2024-03-31"]),
    Occasion("strike", ["2024-01-06", "2024-01-11", "2024-03-30"]),
)
DAYS = [
    Days(occasion="fair"),
    Days(occasion="fair", first=-2, last=3, unless="strike"),
    Days(occasion="strike", first=1, last=1, weekdays=[4, 6]),
    Days(yearly="02-29", first=-1, last=1),
    Days(yearly="12-31", last=12),
    Days(monthly=-1, last=2),
    Days(monthly=31),
    Days(weekdays=[5, 6]),
]
LENGTH = 20
HORIZON = 4


@pytest.fixture(autouse=True)
def digits():
    with mp.workdps(60):
        yield


def daily(skipped, length, regressors):
    days = [[ORIGIN + step * DAY] for step in range(skipped, skipped + length)]
    dates = {"start": days[0][0].isoformat(), "frequency": "day"}
    return dates, ORIGIN.isoformat(), Steps(range(skipped, skipped + length), None, days, regressors, OCCASIONS)


def monthly(skipped, length, regressors):
    firsts = [date(2023 + step // 12, step % 12 + 1, 1) for step in range(skipped, skipped + length)]
    days = [[first + k * DAY for k in range(monthrange(first.year, first.month)[1])] for first in firsts]
    dates = {"start": f"{firsts[0]:%Y-%m}", "frequency": "month"}
    return dates, "2023-01", Steps(range(skipped, skipped + length), None, days, regressors, OCCASIONS)


def hourly(skipped, length, regressors, hours=1):
    """The clocks go forward 15 hours after the origin. A part of a step counts from one half."""
    steps = range(skipped, skipped + length)
    origin = datetime(2024, 3, 30, 10, tzinfo=UTC)
    times = [(origin + timedelta(hours=step * hours)).astimezone(ZoneInfo("Europe/Paris")) for step in steps]
    walls = [(time.replace(tzinfo=None) - datetime(2024, 3, 30, 11)) // timedelta(hours=1) for time in times]
    clock = [(2 * wall + hours) // (2 * hours) for wall in walls]
    dates = {"start": times[0].isoformat(), "frequency": f"{hours} hours", "time_zone": "Europe/Paris"}
    days = [[time.date()] for time in times]
    return dates, "2024-03-30T11:00:00+01:00", Steps(steps, clock, days, regressors, OCCASIONS)


def two_hourly(skipped, length, regressors):
    return hourly(skipped, length, regressors, hours=2)


def undated(skipped, length, regressors):
    return {}, None, Steps(range(skipped, skipped + length), regressors=regressors)


def random_term(rng, calendar, skipped):
    def sometimes(value):
        return value if rng.random() < 0.5 else None

    def one_of(*values):
        return values[rng.integers(len(values))]

    cosines, sines = rng.normal(size=(2, rng.integers(1, 4))).tolist()
    harmonics = Harmonics(one_of(7, 24, 168, 365.25, 52.17857142857143), cosines, sines)
    hinges = [sometimes(2.5), sometimes(1.1), sometimes(3.7)]
    driver = Driver("x", one_of(0, 1, 3, 500), one_of(0, 0.3, 0.999), *hinges, centre=0.1)
    shock = Shock(one_of("spike", "level_shift", "turn"), skipped + int(rng.integers(-4, LENGTH)), 6)
    return Term(
        "any",
        "calendar",
        float(rng.normal()),
        sometimes(harmonics),
        None if calendar is undated else sometimes(one_of(*DAYS)),
        sometimes(driver),
        sometimes(sometimes(shock)),
        sometimes(one_of("easter", "month_length", "trading_fri")) if calendar is monthly else None,
    )


@pytest.mark.parametrize(
    ("calendar", "skipped"),
    [(daily, -9), (daily, 55), (monthly, 3), (hourly, 0), (hourly, 30), (two_hourly, -2), (undated, 10**6)],
)
def test_random_terms(calendar, skipped):
    rng = np.random.default_rng(abs(skipped))
    length = 70 if calendar is daily else LENGTH
    regressors = {"x": rng.normal(3, 2, length).round(2).tolist()}
    dates, origin, steps = calendar(skipped, length, regressors)
    series = Series(np.zeros(length), regressors, **dates)
    terms = [random_term(rng, calendar, skipped) for _ in range(16)]
    adjustment = Adjustment(terms, OCCASIONS, origin, skipped)
    with working(128):
        balls = adjustment_balls(series, adjustment)
    doubles = total_effect(terms, timeline_of(series, adjustment))
    with working(256):
        for ball, double, exact in zip(balls, doubles, steps.effect(terms), strict=True):
            assert ball.rad() < 1e-30 and ball.overlaps(arb(str(exact), "1e-45"))
            assert double == pytest.approx(float(exact), abs=1e-8)


WEEK = Term("week", "season", harmonics=Harmonics(7, [0.11, -0.05, 0.02], [0.07, 0.0, -0.03]))
SHIFT = Term("outliers", "outlier", 0.2, shock=Shock("level_shift", 9))
TERMS = [
    WEEK,
    Term("fortnight", "season", harmonics=Harmonics(14, [0.03, 0.0], [0.01, 0.0])),
    Term("fair", "holiday", 0.15, days=DAYS[1]),
    Term("x", "regressor", -0.04, driver=Driver("x", lag=1, memory=0.6, above=2.5, centre=3)),
    Term("outliers", "outlier", -0.3, shock=Shock("spike", 2)),
    SHIFT,
    Term("trend", "outlier", 0.01, shock=Shock("turn", 12, 10)),
]
MEMBERS = [
    Arima("smoothing", (0, 1, 1), {"ma1": 0.6}, 0.01),
    Arima("damped", (1, 1, 1), {"ar1": 0.9, "ma1": 0.75}, 0.02),
    Arima("drift", (0, 1, 0), {"mean": -0.02}, 0.03),
]
ONE_SCALE = [Scale(TERMS, MEMBERS)]
THREE_SCALES = [Scale(TERMS, MEMBERS[:1], 0), Scale(TERMS[:3], MEMBERS[1:]), Scale(TERMS, MEMBERS[:1], 0.5)]
SUNDAYS = Closure("Sundays", 0.97, Days(weekdays=[6]))
# A model's own terms cannot hold these as they stand.
MIXED_TERMS = [replace(WEEK, coefficient=0.5), WEEK, replace(WEEK, shock=SHIFT.shock), replace(SHIFT, days=DAYS[-1])]
FORMULAS = {
    "three scales": {"scales": THREE_SCALES},
    "a floor": {"scales": ONE_SCALE, "lowest": 5.25},
    "two bounds": {"scales": [Scale(TERMS, MEMBERS[:2])], "bounds": Bounds(0.1, 9.9), "margin": 0.049},
    "a lower bound": {"scales": ONE_SCALE, "bounds": Bounds(lower=-1.3), "margin": 0.01},
    "an upper bound": {"scales": ONE_SCALE, "bounds": Bounds(upper=7.7), "margin": 0.01},
    "closures after a launch": {"scales": THREE_SCALES, "zeros": Zeros([SUNDAYS], 0.01), "launch": 6},
    "mixed terms": {"scales": [Scale([*MIXED_TERMS, SHIFT, SHIFT], MEMBERS)]},
}

WALK = Model((0, 1, 0), coefficients={"adjustment": 1}, sigma2=1, adjustment=Adjustment(zeros_are_gaps=True))


@cache
def found_model():
    values = np.random.default_rng(0).normal(5, 1, LENGTH)
    model = arbima.auto_forecast(values, horizon=1, certify=False).model
    common = {"origin": ORIGIN.isoformat(), "frequency": "day", "regressors": ["x"], "occasions": OCCASIONS}
    return replace(model, last_values=(), zeros=None, lowest=None, **common)


def ask(name, skipped, **keywords):
    """A stored model's forecasts with and without a proof, the oracle's, and the oracle's steps."""
    rng = np.random.default_rng(skipped)
    model = replace(found_model(), **FORMULAS[name]).sealed()
    x = rng.normal(3, 2, LENGTH + HORIZON).round(2).tolist()
    dates, _, steps = daily(skipped, LENGTH + HORIZON, {"x": x})
    values = rng.normal(5, 0.4, LENGTH).round(2)
    values[[11, 17]] = np.nan
    if model.zeros:
        values[[t for t in range(LENGTH) if steps.count(SUNDAYS.days, t)]] = 0
    series = Series(values, {"x": x[:LENGTH]}, **dates)
    ahead = ForecastOptions(HORIZON, regressors={"x": x[LENGTH:]}, **keywords)
    proved = arbima.auto_forecast(series, ahead, model=model, digits=25)
    plain = arbima.auto_forecast(series, ahead, model=model, certify=False)
    return proved, plain, automatic_means(model, values.tolist(), steps, ahead.point), steps


@pytest.mark.parametrize(("name", "skipped"), list(zip(FORMULAS, cycle([0, 4]))))
def test_the_whole_formula(name, skipped):
    proved, plain, means, steps = ask(name, skipped, totals=[Span(1, HORIZON)])
    assert proved.certificate.status == "proved", proved.certificate
    total = mp.zero
    for t, (step, rough, mean) in enumerate(zip(proved.forecast.steps, plain.forecast.steps, means, strict=True)):
        is_closed = proved.model.zeros and steps.count(SUNDAYS.days, LENGTH + t)
        exact = mp.zero if is_closed else mean
        total += exact
        assert holds(step.mean, exact, "1e-45")
        assert rough.mean.estimate == pytest.approx(step.mean.estimate, rel=1e-9)
    assert holds(proved.forecast.totals[0].mean, total, "1e-45")


def test_expected_values_say_which_parts_are_formulas_or_unproved():
    proved, plain, means, steps = ask("closures after a launch", 4, point="mean")
    assert "second-order formula" in proved.certificate.claim
    assert "chance of a zero, which is not proved" in proved.certificate.claim
    for t, (step, rough, mean) in enumerate(zip(proved.forecast.steps, plain.forecast.steps, means, strict=True)):
        share = 0.03 if steps.count(SUNDAYS.days, LENGTH + t) else 0.99
        assert holds(step.mean, share * mean, "1e-14")
        assert rough.mean.estimate == pytest.approx(step.mean.estimate, rel=1e-9)


def test_an_expected_value_within_bounds_is_not_proved():
    proved, *_ = ask("two bounds", 0, point="mean")
    assert proved.certificate.reason == "unsupported"
    assert all(step.mean.enclosure is None for step in proved.forecast.steps)


def test_zeros_that_are_taken_for_gaps_are_said_to_have_no_uncertainty():
    """A series within the uncertainty that has 0.1 in place of the zero is forecast far outside the enclosure."""
    result = arbima.forecast(Series([9.0, 8.0, 9.0, 0.0], uncertainty=0.5), WALK, ForecastOptions(1))
    assert float(result.forecast.steps[0].mean.enclosure.lower) > 8
    assert "with the places of the zeros exact" in result.certificate.claim


def test_a_decimal_too_small_for_a_double_is_no_zero():
    result = arbima.forecast([9, 8, 9, Decimal("1e-400")], WALK, ForecastOptions(1))
    assert holds(result.forecast.steps[0].mean, mp.mpf("1e-400"), "1e-450")
