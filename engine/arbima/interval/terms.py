"""The regressors of a model as balls: those that were given, and those that the model builds."""

import math
from collections.abc import Iterator, Sequence
from fractions import Fraction
from typing import TypeAlias

from flint import arb, arb_mat, arb_poly, fmpq

from arbima.interval.arithmetic.balls import ball, check_size, column_balls
from arbima.interval.arithmetic.ladder import check_time
from arbima.model.inputs.series import Series
from arbima.model.inputs.spec import Model
from arbima.model.results.parts import Reason, Unproved
from arbima.preparation.calendars import calendar_columns
from arbima.preparation.origins import steps_since
from arbima.preparation.terms import event_positions

_Waves: TypeAlias = dict[Fraction, list[arb]]  # by turns a step: the weights of the cosine and of the sine


def regression_balls(series: Series, model: Model) -> list[list[arb]]:
    """The regressors and then the model's own terms, not differenced."""
    length, given = len(series), len(series.regressors)
    check_size(4 * length * (given + len(model.term_names)))
    elapsed = steps_since(model.origin, series)
    waves = [
        _sum_of_waves({turns: [arb(int(not sine)), arb(int(sine))]}, turns.denominator, length, elapsed)
        for _, turns, sine in model.waves
    ]
    others = list(_others(series, model))
    return others[:given] + waves + others[given:]


def regression_sum(series: Series, model: Model, weights: Sequence[arb]) -> list[arb]:
    """Σ weight·column over the columns of `regression_balls`, without holding them all."""
    length, given, waves = len(series), len(series.regressors), model.waves
    check_size(8 * length)
    total, periods = arb_poly(), dict[int, _Waves]()
    for weight, values in zip([*weights[:given], *weights[given + len(waves) :]], _others(series, model), strict=True):
        total += arb_poly(values) * weight
    weighted = zip(waves, weights[given : given + len(waves)], strict=True)
    for (_, turns, sine), weight in sorted(weighted, key=lambda pair: -pair[0][1].denominator):
        period = next((period for period in periods if period % turns.denominator == 0), turns.denominator)
        periods.setdefault(period, {}).setdefault(turns, [arb(0), arb(0)])[sine] += weight
    for period, members in periods.items():
        total += arb_poly(_sum_of_waves(members, period, length, steps_since(model.origin, series)))
    return [*total.coeffs(), *[arb(0)] * (length - total.length())]


def _others(series: Series, model: Model) -> Iterator[list[arb]]:
    """All but the waves."""
    if model.has_filters or any(event.kind == "ramp" for event in model.events):
        raise Unproved(Reason.UNSUPPORTED, "transfer functions and ramps have no proof yet")
    for values in series.regressors.values():
        check_time()
        yield column_balls(values)
    for position, event in zip(event_positions(series, model), model.events, strict=True):
        yield _shock(position, ball(event.rate), len(series))
    for counts in calendar_columns(series, model):
        check_time()
        yield list(map(arb, counts.tolist()))


def _sum_of_waves(waves: _Waves, period: int, length: int, elapsed: int) -> list[arb]:
    """At times elapsed + 1…length, for waves that repeat after `period` steps. A cycle is laid out as a square, since

    a·cos(T + t) + b·sin(T + t) = (a·cos T + b·sin T)·cos t + (b·cos T − a·sin T)·sin t.
    """
    count = min(period, length)
    width = math.isqrt(count)
    rows, columns = [], []
    for turns, (a, b) in waves.items():
        check_time()
        angle = fmpq(2 * turns.numerator, turns.denominator)
        coarse = [arb.sin_cos_pi_fmpq(angle * time) for time in range(elapsed, elapsed + count, width)]
        fine = [arb.sin_cos_pi_fmpq(angle * time) for time in range(1, width + 1)]
        rows += [[a * cos + b * sin for sin, cos in coarse], [b * cos - a * sin for sin, cos in coarse]]
        columns += [[cos for _, cos in fine], [sin for sin, _ in fine]]
    check_time(count * len(rows) * 1e-8)
    cycle: list[arb] = (arb_mat(rows).transpose() * arb_mat(columns)).entries()[:count]
    return (cycle * -(-length // count))[:length]


def _shock(position: int, rate: arb, length: int) -> list[arb]:
    check_time()
    values, value = [arb(0)] * min(max(position, 0), length), rate**-position if position < 0 else arb(1)
    for _ in range(length - len(values)):
        values.append(value)
        value = value * rate
    return values
