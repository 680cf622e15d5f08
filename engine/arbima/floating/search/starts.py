"""Where the descents begin.

A mixed model has many optima because an AR root and an MA root that nearly cancel can model almost any local feature of
the spectrum. So most starts are the optimum of a smaller model, times such a pair of factors aimed at some frequency.
"""

from collections.abc import Iterator
from functools import lru_cache
from itertools import count

import numpy as np

from arbima.floating.jit import driver
from arbima.floating.likelihood.arrays import NOISE_FACTORS, Problem
from arbima.floating.likelihood.problem import factors_of
from arbima.floating.search.chart import SINES, Chart
from arbima.floating.search.descent import ARMA, descend
from arbima.floating.search.periodogram import aimed_pairs
from arbima.floating.search.regression import regression_start
from arbima.floating.vectors import add, assign
from arbima.model.inputs.numbers import FloatArray, IntArray

# A row of factors is [a₁, a₂, m₁, m₂], for 1 − a₁B − a₂B² and 1 − m₁B − m₂B².
# Peaks and troughs, broad and narrow, at frequency 0 and at frequency π.
_REAL = np.zeros((7, 4))
_REAL[:, 0::2] = [(0.9, 0.6), (-0.97, -0.9), (0.9, 0.99), (0.6, 0.98), (-0.8, -0.8), (0.97, 0.9), (-0.8, -0.98)]
_LONE_MA = np.array([[0, 0, 0.98, 0], [0, 0, -0.98, 0]])
_LONE_AR = np.array([[0.0, 0, 0, 0], [0.9, 0, 0, 0]])
# The first of the two factors, AR and MA, at each level.
_PLAIN = 0
_SEASONAL = 2
_BATCH = 32  # of evenly spread starts
_ROUGH_ITERATIONS = 50
_ROUGH_GAIN = 1e-3


def planned_starts(problem: Problem, chart: Chart) -> Iterator[FloatArray]:
    """Tables of runs, the most promising first. Each is made only when it is asked for."""
    yield regression_start(problem, chart)
    bounds = problem.bounds
    factors = factors_of(problem, chart.free)
    p, q, seasonal_p, seasonal_q = map(factors.count, range(NOISE_FACTORS))
    size = len(factors)
    if p and q:
        pairs = _REAL if size > 2 else _REAL[:4]  # a plane has room for few optima
        yield with_factors(_nested(problem, chart, _PLAIN, 1, 1), bounds, _PLAIN, pairs)
    if p > 1 and q > 1:
        smaller = _nested(problem, chart, _PLAIN, 2, 2)
        yield with_factors(smaller, bounds, _PLAIN, aimed_pairs(problem, smaller))
    if seasonal_p and seasonal_q:
        yield with_factors(_nested(problem, chart, _SEASONAL, 1, 1), bounds, _SEASONAL, _REAL)
    elif seasonal_q:
        yield with_factors(_nested(problem, chart, _SEASONAL, 0, 1), bounds, _SEASONAL, _LONE_MA[:1])
    if p < min(q, 2):
        yield with_factors(_nested(problem, chart, _PLAIN, 0, 1), bounds, _PLAIN, _LONE_MA)
    if p > 1 and (q == 1 or seasonal_p or seasonal_q):  # with more MA terms alone, the aimed pairs find as much
        yield with_factors(_nested(problem, chart, _PLAIN, 1, 0), bounds, _PLAIN, _LONE_AR)
    if size > 2 and (q or seasonal_q or (p and seasonal_p)):
        yield spread_starts(bounds, chart, range(-min(2 * size - 4, 8), 0))


def endless_starts(problem: Problem, chart: Chart) -> Iterator[FloatArray]:
    yield from planned_starts(problem, chart)
    for first in count(1, _BATCH):
        yield spread_starts(problem.bounds, chart, range(first, first + _BATCH))


def spread_starts(bounds: IntArray, chart: Chart, places: range) -> FloatArray:
    """Runs whose partial autocorrelations cover the region evenly: these places of a low-discrepancy sequence."""
    return _spread(tuple(bounds.tolist()), tuple(chart.free.tolist()), tuple(chart.modes.tolist()), places).copy()


@lru_cache(maxsize=128)
def _spread(bounds: tuple[int, ...], free: tuple[int, ...], modes: tuple[int, ...], places: range) -> FloatArray:
    size = len(free)
    ratio = 2.0  # becomes the golden ratio of this many dimensions
    for _ in range(20):
        ratio = (1 + ratio) ** (1 / (size + 1))
    shares = (0.5 + np.array(places)[:, None] * ratio ** -np.arange(1.0, size + 1)) % 1
    runs = np.zeros((len(places), ARMA + bounds[-1]))
    runs[:, ARMA + np.array(free)] = np.sin(2.9 * (shares - 0.5))
    for factor, mode in enumerate(modes):
        if mode != SINES:
            continue
        part = runs[:, ARMA + bounds[factor] : ARMA + bounds[factor + 1]]
        for k in range(1, part.shape[1]):
            part[:, k] *= min(1, 3 / (k + 1))  # many large partials together make a process too extreme to compute
            part[:, :k] -= part[:, k, None] * part[:, k - 1 :: -1]
    return runs


@driver
def with_factors(arma: FloatArray, bounds: IntArray, level: int, factors: FloatArray) -> FloatArray:
    """Runs that start from `arma` with its plain or seasonal polynomials multiplied by each row of factors."""
    runs = np.zeros((len(factors), ARMA + len(arma)))
    for row in range(len(factors)):
        assign(runs[row, ARMA:], arma)
        for side in range(2):
            low = bounds[level + side]
            high = bounds[level + side + 1]
            product = runs[row, ARMA + low : ARMA + high]
            factor = factors[row, 2 * side : 2 * side + 2]
            add(product, 1.0, factor)
            for lag in range(2):
                add(product[lag + 1 :], -factor[lag], arma[low:high])
    return runs


def _nested(problem: Problem, chart: Chart, level: int, fewer_ar: int, fewer_ma: int) -> FloatArray:
    """A rough optimum of the model without its last plain or seasonal lags."""
    _, ar_end, ma_end = problem.bounds[level : level + 3].tolist()
    dropped = [*range(ar_end - fewer_ar, ar_end), *range(ma_end - fewer_ma, ma_end)]
    kept = [index for index in chart.free.tolist() if index not in dropped]
    if not kept:
        return chart.anchor
    smaller = chart._replace(free=np.array(kept))
    runs = regression_start(problem, smaller)
    descend(problem, smaller, runs, 0, _ROUGH_ITERATIONS, _ROUGH_GAIN, 0)
    return runs[0, ARMA:]
