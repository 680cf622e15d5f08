"""The automatic forecast on simulated series whose true signal is known."""

from dataclasses import replace
from datetime import datetime
from decimal import Decimal
from fractions import Fraction
from statistics import median

import numpy as np
import pytest

import arbima
from arbima import ArbimaError, AutoOptions, ForecastOptions, Model, ProofOptions, Series
from arbima.automatic.finding import find
from arbima.automatic.finding.candidates.seasons import harmonic_counts
from arbima.preparation.terms import term_columns
from tests.support.simulate import simulate

MONTHS = {"start": "2014-01", "frequency": "month"}
TIMES = np.arange(132)


def cycle(times, period, size):
    return size * (np.sin(2 * np.pi * times / period + 1) + 0.5 * np.cos(4 * np.pi * times / period))


SIGNAL = 500 + 1.5 * TIMES + cycle(TIMES, 12, 40)
NOISE = 8 * simulate(7, 120, ar=[0.4])


def auto(values, horizon=12, dates=MONTHS, certify=False, **options):
    series = Series(np.asarray(values, dtype=float), **dates)
    return arbima.auto_forecast(series, ForecastOptions(horizon), AutoOptions(certify=certify, **options))


def means(result):
    return np.array([step.mean.estimate for step in result.forecast.steps])


def miss(result, signal):
    found = means(result)
    return float(np.sqrt(np.mean((found - signal[-len(found) :]) ** 2)))


def codes(result):
    return [notice.code for notice in result.warnings]


def test_a_clean_series_has_its_season_and_nothing_else():
    result = auto(SIGNAL[:120] + NOISE)
    found = result.findings
    assert (found.periods, found.box_cox, found.outliers, found.calendar) == ([12], None, [], [])
    assert (miss(result, SIGNAL) < 10, result.warnings) == (True, [])


def test_a_slip_and_a_shift_are_named_and_allowed_for():
    signal = SIGNAL - 150 * (TIMES >= 110)
    values = signal[:120] + NOISE
    values[50] *= 10
    result = auto(values)
    found = [(each.time, each.kind) for each in result.findings.outliers]
    assert found == [("2018-03", "spike"), ("2023-03", "level_shift")]
    assert ("2023-03" in result.findings.summary, miss(result, signal) < 12) == (True, True)
    assert auto(values, outliers=False).findings.outliers == []


@pytest.mark.parametrize(("jump", "kind"), [(25, "level_shift"), (2000, "spike")])
def test_a_jump_at_the_end_of_a_random_walk_lasts_unless_it_is_wild(jump, kind):
    values = 200 + simulate(3, 60).cumsum()
    values[-1] += jump
    result = auto(values, dates={})
    assert ([each.kind for each in result.findings.outliers], codes(result)) == ([kind], ["outlier_at_end"])


@pytest.mark.parametrize(("effect", "sizes"), [("easter", [80]), ("trading_days", [-3, -3, 0, 0, 8, 14])])
def test_calendar_effects_are_found(effect, sizes):
    signal = SIGNAL + np.dot(sizes, term_columns(Series(SIGNAL, **MONTHS), Model(calendar=[effect])))
    result = auto(signal[:120] + NOISE)
    assert (result.findings.calendar, miss(result, signal) < 12) == ([effect], True)


def test_growing_swings_are_taken_in_logarithms():
    signal = 100 * np.exp(0.015 * TIMES + cycle(TIMES, 12, 0.15))
    result = auto(signal[:120] * np.exp(NOISE / 400))
    assert (result.findings.box_cox.power, miss(result, signal) < 20) == (0, True)


@pytest.mark.parametrize(("periods", "length"), [([12], 100), ([17.3], 150), ([52.18], 300), ([7, 365.25], 1200)])
def test_periods_are_found_from_the_values_alone(periods, length):
    times = np.arange(length + 20)
    signal = 300 + sum(cycle(times, period, 25) for period in periods)
    result = auto(signal[:length] + 3 * simulate(2, length, ar=[0.4]), 20, dates={})
    assert result.findings.periods == pytest.approx(periods, rel=0.003)
    assert miss(result, signal) < 4


def test_random_walks_and_loose_cycles_have_no_period():
    series = [simulate(seed, 200).cumsum() for seed in range(10)]
    series += [simulate(seed, 200, ar=[1.4, -0.7]) for seed in range(10)]
    assert sum(bool(auto(values, dates={}).findings.periods) for values in series) <= 1


def test_hours_without_data_are_skipped():
    hours = np.arange(24 * 7 * 5)
    signal = 100 + cycle(hours, 24, 20) + 10 * (hours // 24 % 7 == 4)
    is_open = (hours // 24 % 7 < 5) & (hours % 24 >= 8) & (hours % 24 < 18)
    values = np.where(is_open, signal + simulate(3, len(hours)), np.nan)[: 24 * 25 + 18]
    result = auto(values, 20, {"start": "2024-01-01T00:00", "frequency": "hour"}, certify=True)
    times = [datetime.fromisoformat(step.time) for step in result.forecast.steps]
    assert [(time.weekday(), time.hour) for time in times] == [(day, hour) for day in (0, 1) for hour in range(8, 18)]
    assert miss(result, signal[is_open][200:220]) < 2
    assert (result.certificate.status, codes(result)) == ("proved", [])


def test_business_days_skip_the_holidays():
    dates = {"start": "2024-09-02", "frequency": "business day"}
    values = 100 + simulate(1, 80).cumsum()
    values[23] = np.nan  # it was closed on 3 October
    result = auto(values, 4, dates, holidays=arbima.Holidays("DE"))
    assert [step.time[5:] for step in result.forecast.steps] == ["12-23", "12-24", "12-27", "12-30"]


def test_regressors_and_gaps():
    driver = 10 * simulate(4, 132)
    signal = SIGNAL + 3 * driver
    values = np.where(TIMES[:120] % 17 == 5, np.nan, signal[:120] + NOISE)
    series, wanted = Series(values, {"x": driver[:120]}), ForecastOptions(12, regressors={"x": driver[120:]})
    result = arbima.auto_forecast(series, wanted)
    assert (miss(result, signal) < 12, result.certificate.status) == (True, "proved")


def test_a_falling_series_stops_at_zero_unless_told_not_to():
    values = 400 - 7.5 * TIMES[:50] + NOISE[:50] / 2
    held = auto(values, 24, certify=True)
    assert min(step.limits[0].lower.estimate for step in held.forecast.steps) == means(held)[-1] == 0
    assert held.forecast.steps[-1].mean.enclosure == arbima.Enclosure("0", "0")
    assert means(auto(values, 24, non_negative=False))[-1] < -50


def test_rare_counts_are_no_outliers():
    result = auto(7.0 * (simulate(0, 100) > 1.6))
    assert (result.findings.outliers, 0.1 < means(result).mean() < 1) == ([], True)


@pytest.mark.parametrize(("values", "later"), [([5] * 9, [5, 5]), (range(40), [40, 41]), ([1, 5, 2] * 9, [1, 5])])
def test_an_exact_pattern_is_continued(values, later):
    result = auto(values, 2, dates={})
    assert (means(result).tolist(), codes(result)) == (pytest.approx(later, abs=1e-12), ["exact_pattern"])


def test_members_that_a_short_series_cannot_bear_are_named():
    result = auto([10, 13, 11, 15], 2)
    assert {member.reason and member.reason.code for member in result.members} == {None, "too_few_observations"}
    assert codes(result) == ["short_series"]


def test_with_no_time_one_member_answers():
    result = auto(SIGNAL[:120] + NOISE, time_limit=1e-9, certify=True)
    assert ("members_cut_short" in codes(result), result.certificate.reason) == (True, "time_limit")
    assert miss(result, SIGNAL) < 40


def test_what_is_given_overrules():
    result = auto(SIGNAL[:120] + NOISE, periods=[], box_cox=arbima.BoxCox(0), calendar=["month_length"])
    found = result.findings
    assert (found.periods, found.box_cox.power, found.calendar) == ([], 0, ["month_length"])
    assert {(each.model.power, each.model.seasonal[3]) for each in result.members if each.model} == {(0, 1)}


@pytest.mark.parametrize("point", ["median", "mean"])
@pytest.mark.parametrize("length", [30, 120])
def test_the_enclosure_holds_the_median_of_the_stored_members(length, point):
    values = np.round(SIGNAL[:length] + NOISE[:length], 1)
    values[10], values[20] = np.nan, 9
    series, wanted = Series(values, **MONTHS), ForecastOptions(5, point=point)
    result = arbima.auto_forecast(series, wanted, AutoOptions(digits=30))
    stored = [Model.from_json(member.model.to_json()) for member in result.members if member.reason is None]
    own = [arbima.forecast(series, model, wanted, ProofOptions(digits=60)).forecast.steps for model in stored]
    for step, *steps in zip(result.forecast.steps, *own, strict=True):
        exact = median(Fraction(each.mean.enclosure.lower) for each in steps)
        lower, upper = Fraction(step.mean.enclosure.lower), Fraction(step.mean.enclosure.upper)
        assert lower <= exact <= upper <= lower * (1 + Fraction(1, 10**30))
    plain = arbima.auto_forecast(series, wanted, AutoOptions(certify=False))
    assert means(plain) == pytest.approx(means(result), rel=1e-9)


def test_an_uncertain_enclosure_holds_the_members_forecasts_of_other_series():
    values = np.round(100 + simulate(5, 30).cumsum(), 1)
    result = arbima.auto_forecast(Series(values, uncertainty=0.05), ForecastOptions(1))
    bounds, rng = result.forecast.steps[0].mean.enclosure, np.random.default_rng(0)
    models = [member.model for member in result.members if member.reason is None]
    for other in [values - 0.0499, values + 0.0499, values + rng.choice([-0.0499, 0.0499], 30)]:
        found = median(means(arbima.forecast(other, model, ForecastOptions(1)))[0] for model in models)
        assert float(bounds.lower) <= found <= float(bounds.upper)


def test_the_limits_hold_on_random_walks():
    walks = [100 + simulate(seed, 106).cumsum() for seed in range(40)]
    steps = [(walk[100:], auto(walk[:100], 6, dates={}).forecast.steps) for walk in walks]
    pairs = [(value, step.limits[0]) for later, each in steps for value, step in zip(later, each, strict=True)]
    assert 0.9 < np.mean([ends.lower.estimate <= value <= ends.upper.estimate for value, ends in pairs]) < 0.99


@pytest.mark.parametrize(
    ("values", "options", "pointer"),
    [
        ([1], {}, "/series/values"),
        (NOISE, {"periods": [1]}, "/periods/0"),
        (NOISE, {"box_cox": arbima.BoxCox(0)}, "/series/values/"),
        (NOISE, {"dates": {}, "calendar": ["easter"]}, "/calendar/0"),
        (NOISE, {"holidays": arbima.Holidays("Atlantis")}, "/holidays/country"),
    ],
)
def test_refusals(values, options, pointer):
    with pytest.raises(ArbimaError) as caught:
        auto(values, **options)
    assert caught.value.pointer.startswith(pointer)


@pytest.mark.parametrize("dates", [{}, {"start": "2024-01-01", "frequency": "day"}])
def test_a_very_long_series_is_estimated_from_its_end_and_forecast_from_all(monkeypatch, dates):
    monkeypatch.setattr(find, "TUNING", replace(find.TUNING, most_values=150))
    times = np.arange(262)
    signal = 200 + cycle(times, 7, 20) + 60 * (times >= 220)
    values = signal[:250] + simulate(1, 250)
    result = auto(values, dates=dates)
    assert ([each.index for each in result.findings.outliers], miss(result, signal) < 1.5) == ([220], True)
    wanted, plain = ForecastOptions(12), ProofOptions(certify=False)
    models = [each.model for each in result.members if each.reason is None]
    own = [means(arbima.forecast(Series(values, **dates), model, wanted, plain)) for model in models]
    assert np.median(own, axis=0) == pytest.approx(means(result), rel=1e-9)


def test_every_period_of_a_long_series_gets_harmonics():
    assert list(harmonic_counts([Decimal(24), Decimal(168), Decimal(8766)], 100_000, 60_000)) == [24, 168, 8766]


def test_many_nested_periods_stay_within_the_columns_that_the_service_takes():
    counts = harmonic_counts([Decimal(200 * 2**step) for step in range(6)], 20_000, 20_000)
    assert (len(counts), 2 * sum(counts.values()) <= 280) == (6, True)


def test_a_series_that_has_stopped_stays_at_zero():
    result = auto((SIGNAL[:120] + NOISE) * (TIMES[:120] < 100), certify=True)
    assert (means(result).tolist(), codes(result)) == ([0] * 12, ["zeros_at_end"])
    assert "or have stopped" in result.warnings[0].message


@pytest.mark.parametrize("start", [117, 111])
def test_the_limits_after_a_late_shutdown_allow_for_its_end(start):
    result = auto((SIGNAL[:120] + NOISE) * (TIMES[:120] < start))
    assert codes(result) == ["zeros_at_end"]
    assert all(step.limits[0].upper.estimate > SIGNAL[119 + step.lead] for step in result.forecast.steps)


@pytest.mark.parametrize(("length", "at"), [(5, 2), (7, 0), (10, 9), (12, 8)])
def test_a_slip_in_a_very_short_series_is_a_spike(length, at):
    result = auto((100 + simulate(1, length)) * np.where(TIMES[:length] == at, 10, 1), 2, dates={})
    assert ([each.index for each in result.findings.outliers], miss(result, np.full(2, 100)) < 5) == ([at], True)


def test_undated_hours_have_their_day_as_well_as_their_week():
    hours = np.arange(168 * 5)
    values = 100 + 20 * np.sin(2 * np.pi * hours / 24) - 30 * (hours // 24 % 7 > 4) + 2 * simulate(1, len(hours))
    assert auto(values, dates={}).findings.periods == [24, 168]


def test_tiny_values_are_forecast_as_large_ones_are():
    result = auto((SIGNAL[:30] + NOISE[:30]) * 1e-60, certify=True)
    large = auto(SIGNAL[:30] + NOISE[:30], box_cox=arbima.BoxCox(1))
    assert means(result) * 1e60 == pytest.approx(means(large), rel=1e-3)


def test_limits_without_noise_hold_the_proved_mean():
    steps = auto([round(0.1 * each, 1) for each in range(1, 30)], 30, certify=True).forecast.steps
    assert all(step.limits[0].lower.estimate <= step.mean.estimate <= step.limits[0].upper.estimate for step in steps)


def test_the_summary_speaks_in_the_units_of_the_calendar():
    values = 100 + cycle(np.arange(100), 7, 10) + simulate(1, 100) + 50 * (np.arange(100) == 10)
    summary = auto(values, dates={"start": "2024-01-01T00:00:00", "frequency": "day"}).findings.summary
    assert ("every week (7 days)." in summary, "at 2024-01-11." in summary, "zero" in summary) == (True, True, False)
    assert "too short to rule out a cycle of 12 months" in auto(100 + NOISE[:20]).findings.summary


def test_a_regressor_that_never_changes_is_left_out():
    wanted = ForecastOptions(1, regressors={"x": [2]})
    result = arbima.auto_forecast(Series(NOISE[:40], {"x": [1] * 40}), wanted, AutoOptions(certify=False))
    assert (codes(result), "'x' never changes" in result.warnings[0].message) == (["regressor_left_out"], True)
    assert means(result) == pytest.approx(means(auto(NOISE[:40], 1, dates={})))


def test_two_values_are_forecast_with_a_warning():
    result = auto([34, 29], 3, dates={})
    limits = result.forecast.steps[0].limits[0]
    assert (codes(result), limits.lower.estimate < 29 < means(result)[0] < 34 < limits.upper.estimate) == (
        ["short_series"],
        True,
    )


def test_a_member_with_larger_errors_is_left_out():
    reasons = {member.name: member.reason for member in auto(100 + simulate(1, 120), dates={}).members}
    assert reasons["random walk with drift on square roots"].code == "larger_errors"


def test_a_short_time_limit_gives_the_best_so_far_from_the_latest_values():
    signal = 100 + cycle(np.arange(3012), 24, 10)
    hours = {"start": "2024-01-01T00:00", "frequency": "hour"}
    result = auto(signal[:3000] + simulate(1, 3000), dates=hours, time_limit=0.01)
    assert ("the latest 1,000 values" in result.warnings[-1].message, miss(result, signal) < 2) == (True, True)


def test_a_false_slow_cycle_does_not_hide_the_period_of_a_long_series():
    times = np.arange(50_000)
    values = 100 + 10 * np.sin(2 * np.pi * times / 24) + np.random.default_rng(0).normal(0, 1, len(times))
    assert auto(values, dates={}).findings.periods == [24]


def test_a_few_vast_values_among_tiny_ones_are_forecast():
    values = 1e-130 * (100 + simulate(1, 40))
    values[[5, 6, 20, 21]] = 1e120
    assert np.isfinite(means(auto(values))).all()
