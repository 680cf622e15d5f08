"""The sum of an adjustment's terms, as balls.

The factors that are whole numbers, and the steps, come from `preparation.timeline`. Doubles hold them exactly.
"""

from fractions import Fraction

import numpy as np
from flint import arb, arb_mat, fmpq

from arbima.interval.arithmetic.balls import ball, check_size, column_balls
from arbima.interval.arithmetic.ladder import check_time
from arbima.model.inputs.effects import Adjustment, Driver, Harmonics
from arbima.model.inputs.numbers import IntArray, as_decimal
from arbima.model.inputs.series import Series
from arbima.preparation.effects import regressor_of, sources, timeline_of

_WIDTH = 64  # steps in a row of the table of a pattern


def adjustment_balls(series: Series, adjustment: Adjustment) -> list[arb]:
    check_size(4 * len(series))
    timeline = timeline_of(series, adjustment)
    sums = [arb(0)] * len(series)
    for term in adjustment.terms:
        check_time()
        counts = timeline.whole_factors(term)
        places = np.flatnonzero(counts)
        values = [ball(term.coefficient)] * len(places)
        if term.harmonics is not None and len(places):
            pattern = _pattern(term.harmonics, timeline.clock[places] + 1)
            values = [value + wave for value, wave in zip(values, pattern, strict=True)]
        if term.driver is not None:
            driver = _driver(term.driver, series)
            values = [value * driver[place] for value, place in zip(values, places.tolist(), strict=True)]
        for place, count, value in zip(places.tolist(), counts[places].tolist(), values, strict=True):
            sums[place] += value * count
    return sums


def _driver(driver: Driver, series: Series) -> list[arb]:
    given = column_balls(regressor_of(driver, series))
    values = [given[source] for source in sources(driver, len(series)).tolist()]
    if as_decimal(driver.memory):
        memory = ball(driver.memory)
        for step in range(1, len(values)):
            values[step] = memory * values[step - 1] + (1 - memory) * values[step]
    if driver.logarithm is not None:
        least = ball(driver.logarithm)
        values = [value.max(least).log() for value in values]
    if driver.above is not None:
        knot = ball(driver.above)
        values = [value.max(knot) for value in values]
    if driver.below is not None:
        knot = ball(driver.below)
        values = [value.min(knot) for value in values]
    centre = ball(driver.centre)
    return [value - centre for value in values]


def _pattern(harmonics: Harmonics, times: IntArray) -> list[arb]:
    """Each time is split as T + t, with T a multiple of the width, so that one product of matrices gives them all:

    a·cos(T + t) + b·sin(T + t) = (a·cos T + b·sin T)·cos t + (b·cos T − a·sin T)·sin t.
    """
    if not harmonics.cosines:
        return [arb(0)] * len(times)
    period = Fraction(as_decimal(harmonics.period))
    reduced = [time % period.numerator for time in times.tolist()]  # the pattern repeats after so many steps
    width = min(_WIDTH, period.numerator)
    rows = {row: place for place, row in enumerate(sorted({time // width for time in reduced}))}
    left = []
    right = []
    for harmonic, (cosine, sine) in enumerate(zip(harmonics.cosines, harmonics.sines, strict=True), 1):
        check_time()
        a = ball(cosine)
        b = ball(sine)
        angle = fmpq(2 * harmonic * period.denominator, period.numerator)  # of one step, over π
        coarse = [arb.sin_cos_pi_fmpq(angle * row * width) for row in rows]
        fine = [arb.sin_cos_pi_fmpq(angle * step) for step in range(width)]
        left += [[a * cos + b * sin for sin, cos in coarse], [b * cos - a * sin for sin, cos in coarse]]
        right += [[cos for _, cos in fine], [sin for sin, _ in fine]]
    check_time(len(rows) * width * len(left) * 1e-8)
    table: list[arb] = (arb_mat(left).transpose() * arb_mat(right)).entries()
    return [table[rows[time // width] * width + time % width] for time in reduced]
