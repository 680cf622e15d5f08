"""The regressors of a model as balls: those that were given, and those that the model builds."""

import math
from collections.abc import Iterator, Sequence
from fractions import Fraction
from typing import TypeAlias

from flint import arb, arb_mat, arb_poly, fmpq

from arbima.interval.adjustment import adjustment_balls
from arbima.interval.arithmetic.balls import ball, check_size, column_balls
from arbima.interval.arithmetic.ladder import check_time
from arbima.model.inputs.series import Series
from arbima.model.inputs.spec import Model
from arbima.model.results.parts import Reason, Unproved
from arbima.preparation.calendars import calendar_columns
from arbima.preparation.origins import wave_times
from arbima.preparation.terms import event_positions

_Waves: TypeAlias = dict[Fraction, list[arb]]  # by turns a step: the weights of the cosine and of the sine


def regression_balls(series: Series, model: Model) -> list[list[arb]]:
    """What each entry of beta but the mean multiplies, not differenced. It is for the proofs that need that form."""
    if model.has_filters:
        raise Unproved(Reason.UNSUPPORTED, "this proof does not cover transfer functions or estimated decays")
    return plain_columns(series, model)


def plain_columns(series: Series, model: Model) -> list[list[arb]]:
    """The regressors and then the model's own terms, not differenced, but for the inputs of filters."""
    check_size(4 * len(series) * (len(series.regressors) + len(model.term_names)))
    waves = []
    for _, turns, sine in model.waves:
        weights = [arb(0), arb(1)] if sine else [arb(1), arb(0)]
        waves.append(_on_wall_clock({turns: weights}, turns.denominator, series, model))
    return [*_given(series, model), *waves, *_dated(series, model)]


def regression_sum(series: Series, model: Model, weights: Sequence[arb]) -> list[arb]:
    """Σ weight·column over `plain_columns`, without holding them all."""
    length = len(series)
    check_size(8 * length)
    remaining = iter(weights)
    total = arb_poly()
    for values in _given(series, model):
        total += arb_poly(values) * next(remaining)
    for period, waves in _by_period(model, [next(remaining) for _ in model.waves]).items():
        total += arb_poly(_on_wall_clock(waves, period, series, model))
    for values, weight in zip(_dated(series, model), remaining, strict=True):
        total += arb_poly(values) * weight
    return [*total.coeffs(), *[arb(0)] * (length - total.length())]


def _given(series: Series, model: Model) -> Iterator[list[arb]]:
    filtered = {transfer.regressor for transfer in model.transfers}
    for name, values in series.regressors.items():
        check_time()
        if name not in filtered:
            yield column_balls(values)


def _dated(series: Series, model: Model) -> Iterator[list[arb]]:
    """The events, the calendar's counts, and the adjustment."""
    for position, event in zip(event_positions(series, model), model.events, strict=True):
        if event.estimate_decay:
            continue
        if event.kind == "ramp":
            yield [arb(max(time - position + 1, 0)) for time in range(len(series))]
        else:
            yield _shock(position, ball(event.rate), len(series))
    for counts in calendar_columns(series, model):
        check_time()
        yield list(map(arb, counts.tolist()))
    if model.adjustment is not None:
        yield adjustment_balls(series, model.adjustment)


def _by_period(model: Model, weights: Sequence[arb]) -> dict[int, _Waves]:
    """The model's waves with their weights, in groups that repeat together."""
    periods: dict[int, _Waves] = {}
    weighted = [(turns, sine, weight) for (_, turns, sine), weight in zip(model.waves, weights, strict=True)]
    for turns, sine, weight in sorted(weighted, key=lambda wave: -wave[0].denominator):
        period = next((period for period in periods if period % turns.denominator == 0), turns.denominator)
        pair = periods.setdefault(period, {}).setdefault(turns, [arb(0), arb(0)])
        pair[1 if sine else 0] += weight
    return periods


def _on_wall_clock(waves: _Waves, period: int, series: Series, model: Model) -> list[arb]:
    """The sum of the waves, each value taken from the run that has its setting of the clock."""
    total: list[arb] = []
    for elapsed, where in wave_times(model.origin, series):
        values = _sum_of_waves(waves, period, len(series), elapsed)
        if total and where is not None:
            values = [new if here else old for new, old, here in zip(values, total, where.tolist(), strict=True)]
        total = values
    return total


def _sum_of_waves(waves: _Waves, period: int, length: int, elapsed: Fraction) -> list[arb]:
    """At times elapsed + 1…length, for waves that repeat after `period` steps. A cycle is laid out as a square, since

    a·cos(T + t) + b·sin(T + t) = (a·cos T + b·sin T)·cos t + (b·cos T − a·sin T)·sin t.
    """
    count = min(period, length)
    width = math.isqrt(count)
    start = fmpq(elapsed.numerator, elapsed.denominator)
    rows = []
    columns = []
    for turns, (a, b) in waves.items():
        check_time()
        angle = fmpq(2 * turns.numerator, turns.denominator)
        coarse = [arb.sin_cos_pi_fmpq(angle * (start + time)) for time in range(0, count, width)]
        fine = [arb.sin_cos_pi_fmpq(angle * time) for time in range(1, width + 1)]
        rows += [[a * cos + b * sin for sin, cos in coarse], [b * cos - a * sin for sin, cos in coarse]]
        columns += [[cos for _, cos in fine], [sin for sin, _ in fine]]
    check_time(count * len(rows) * 1e-8)
    cycle: list[arb] = (arb_mat(rows).transpose() * arb_mat(columns)).entries()[:count]
    return (cycle * -(-length // count))[:length]


def _shock(position: int, rate: arb, length: int) -> list[arb]:
    check_time()
    values = [arb(0)] * min(max(position, 0), length)
    value = rate**-position if position < 0 else arb(1)
    for _ in range(length - len(values)):
        values.append(value)
        value = value * rate
    return values
