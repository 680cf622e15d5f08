"""The terms of an adjustment in doubles, and the values that it takes for gaps."""

from collections.abc import Sequence
from fractions import Fraction

import numpy as np
from numpy.typing import NDArray

from arbima.model.errors import require
from arbima.model.inputs.effects import Adjustment, Driver, Harmonics, Term
from arbima.model.inputs.numbers import Column, FloatArray, IntArray, Number, as_decimal
from arbima.model.inputs.series import Series
from arbima.preparation.timeline import Timeline

_FORGOTTEN = 1e-18  # a weight that no longer changes a double


def timeline_of(series: Series, adjustment: Adjustment) -> Timeline:
    return Timeline(series, adjustment.origin, adjustment.skipped, adjustment.occasions)


def total_effect(terms: Sequence[Term], timeline: Timeline) -> FloatArray:
    """Returns the sum of the terms at each step."""
    total = np.zeros(len(timeline))
    for term in terms:
        total += term_values(term, timeline)
    return total


def term_values(term: Term, timeline: Timeline) -> FloatArray:
    values = factors(term, timeline)
    if term.harmonics is None:
        return values * float(term.coefficient)
    return values * (float(term.coefficient) + _pattern(term.harmonics, timeline.clock))


def factors(term: Term, timeline: Timeline) -> FloatArray:
    """Returns what the term's coefficient and harmonics multiply."""
    values = timeline.whole_factors(term)
    if term.driver is not None:
        if term.driver not in timeline.drivers:
            timeline.drivers[term.driver] = driver_values(term.driver, timeline.series)
        values *= timeline.drivers[term.driver]
    return values


def regressor_of(driver: Driver, series: Series) -> Column:
    name = driver.regressor
    require(name in series.regressors, f"The model needs the regressor {name!r}.", "/series/regressors")
    return series.regressors[name]


def sources(driver: Driver, length: int) -> IntArray:
    """Returns the position of the regressor's value that acts at each step."""
    return np.maximum(np.arange(length) - driver.lag, 0)


def driver_values(driver: Driver, series: Series) -> FloatArray:
    values = regressor_of(driver, series).doubles[sources(driver, len(series))]
    if driver.memory:
        values = _smoothed(values, float(driver.memory))
    if driver.logarithm is not None:
        values = np.log(np.maximum(values, float(driver.logarithm)))
    if driver.above is not None:
        values = np.maximum(values, float(driver.above))
    if driver.below is not None:
        values = np.minimum(values, float(driver.below))
    return np.asarray(values - float(driver.centre))


def _smoothed(values: FloatArray, memory: float) -> FloatArray:
    """s[t] = memory·s[t − 1] + (1 − memory)·x[t], by doubling the lags that are summed."""
    sums = (1 - memory) * (values - values[0])
    lag = 1
    while lag < len(values) and memory**lag > _FORGOTTEN:
        sums[lag:] += memory**lag * sums[:-lag]
        lag *= 2
    return np.asarray(values[0] + sums)


def waves(period: Number, count: int, clock: IntArray) -> tuple[FloatArray, FloatArray]:
    """Returns the cosines and the sines of the first harmonics, as [step, harmonic]."""
    turns, places = _turns(period, clock)
    angles = 2 * np.pi * (np.outer(turns, np.arange(1, count + 1)) % 1)
    return np.cos(angles)[places], np.sin(angles)[places]


def _pattern(harmonics: Harmonics, clock: IntArray) -> FloatArray:
    turns, places = _turns(harmonics.period, clock)
    weights = np.array(harmonics.cosines, dtype=np.float64) - 1j * np.array(harmonics.sines, dtype=np.float64)
    rotation = np.exp(2j * np.pi * turns)
    return np.asarray((np.polyval(weights[::-1], rotation) * rotation).real[places])


def _turns(period: Number, clock: IntArray) -> tuple[FloatArray, IntArray]:
    """Returns the distinct parts of a turn, and which of them each step has."""
    cycle = Fraction(as_decimal(period))
    clock = clock + 1  # as in a model's Fourier terms
    if cycle.numerator < len(clock):
        phases = np.arange(cycle.numerator) * cycle.denominator % cycle.numerator
        return phases / cycle.numerator, clock % cycle.numerator
    return clock % float(cycle) / float(cycle), np.arange(len(clock))


def idle(series: Series, adjustment: Adjustment) -> NDArray[np.bool_]:
    """Returns where a value says nothing of demand: before the launch, and at a zero that stands for a closure."""
    marks = np.zeros(len(series), dtype=np.bool_)
    if adjustment.launch is not None:
        marks |= timeline_of(series, adjustment).steps < adjustment.launch
    if adjustment.zeros_are_gaps:
        zeros = np.flatnonzero(series.values.doubles == 0)
        as_written = series.values.take(zeros).decimals()  # a decimal may be too small for a double
        marks[zeros] |= np.array([value == 0 for value in as_written], dtype=np.bool_)
    return marks


def with_idle_gaps(series: Series, adjustment: Adjustment) -> Series:
    """Returns the series with a gap wherever it was idle. The other values keep their digits and their uncertainty."""
    marks = idle(series, adjustment)
    if not marks.any():
        return series
    marked = series.part(slice(None))
    marked.values = series.values.replaced(marks, None)
    if series.uncertainties is not None:
        marked.uncertainties = series.uncertainties.replaced(marks, 0)
    return marked
