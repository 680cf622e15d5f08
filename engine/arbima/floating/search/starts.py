"""Where the descents begin.

A mixed model has many optima because an AR root and an MA root that nearly cancel can model almost any local feature of
the spectrum. So most starts are the optimum of a smaller model, times such a pair of factors aimed at some frequency.
"""

from collections.abc import Iterator
from itertools import count

import numpy as np

from arbima.floating.jit import driver
from arbima.floating.likelihood.arrays import Problem
from arbima.floating.likelihood.passes import run
from arbima.floating.search.chart import SINES, Chart
from arbima.floating.search.descent import ARMA, descend
from arbima.floating.search.regression import regression_start
from arbima.floating.vectors import add, assign
from arbima.model.inputs.numbers import FloatArray, IntArray

# A row of factors is [a₁, a₂, m₁, m₂], for 1 − a₁B − a₂B² and 1 − m₁B − m₂B².
# Peaks and troughs, broad and narrow, at frequency 0 and at frequency π.
_REAL = np.zeros((7, 4))
_REAL[:, 0::2] = [(0.9, 0.6), (-0.97, -0.9), (0.9, 0.99), (0.6, 0.98), (-0.8, -0.8), (0.97, 0.9), (-0.8, -0.98)]
_LONE_MA = np.array([[0, 0, 0.98, 0], [0, 0, -0.98, 0]])
_LONE_AR = np.array([[0.0, 0, 0, 0], [0.9, 0, 0, 0]])
_PLAIN, _SEASONAL = 0, 2


def planned_starts(problem: Problem, chart: Chart) -> Iterator[FloatArray]:
    """Tables of runs, the most promising first. Each is made only when it is asked for."""
    yield regression_start(problem, chart)
    factors = (problem.bounds.searchsorted(chart.free, side="right") - 1).tolist()
    p, q, seasonal_p, seasonal_q = map(factors.count, range(4))
    if p and q:
        pairs = _REAL if len(factors) > 2 else _REAL[:4]  # a plane has room for few optima
        yield with_factors(_nested(problem, chart, _PLAIN, 1, 1), problem.bounds, _PLAIN, pairs)
    if p > 1 and q > 1:
        smaller = _nested(problem, chart, _PLAIN, 2, 2)
        yield with_factors(smaller, problem.bounds, _PLAIN, _aimed_pairs(problem, smaller))
    if seasonal_p and seasonal_q:
        yield with_factors(_nested(problem, chart, _SEASONAL, 1, 1), problem.bounds, _SEASONAL, _REAL)
    elif seasonal_q:
        yield with_factors(_nested(problem, chart, _SEASONAL, 0, 1), problem.bounds, _SEASONAL, _LONE_MA[:1])
    if p < min(q, 2):
        yield with_factors(_nested(problem, chart, _PLAIN, 0, 1), problem.bounds, _PLAIN, _LONE_MA)
    if p > 1 and (q or seasonal_p or seasonal_q):
        yield with_factors(_nested(problem, chart, _PLAIN, 1, 0), problem.bounds, _PLAIN, _LONE_AR)
    if (q or seasonal_q or (p and seasonal_p)) and len(factors) > 2:
        yield spread_starts(problem.bounds, chart, -min(2 * len(factors) - 4, 8), 0)


def endless_starts(problem: Problem, chart: Chart) -> Iterator[FloatArray]:
    yield from planned_starts(problem, chart)
    for first in count(1, 32):
        yield spread_starts(problem.bounds, chart, first, first + 32)


def spread_starts(bounds: IntArray, chart: Chart, first: int, last: int) -> FloatArray:
    """Runs whose partial autocorrelations cover the region evenly: part of an additive low-discrepancy sequence."""
    size, ratio = len(chart.free), 2.0
    for _ in range(20):
        ratio = (1 + ratio) ** (1 / (size + 1))
    shares = (0.5 + np.arange(first, last)[:, None] * ratio ** -np.arange(1.0, size + 1)) % 1
    runs = np.zeros((last - first, ARMA + bounds[-1]))
    runs[:, ARMA + chart.free] = np.sin(2.9 * (shares - 0.5))
    for factor in np.flatnonzero(chart.modes == SINES).tolist():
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
            low, high = bounds[level + side], bounds[level + side + 1]
            product, factor = runs[row, ARMA + low : ARMA + high], factors[row, 2 * side : 2 * side + 2]
            add(product, 1.0, factor)
            for lag in range(2):
                add(product[lag + 1 :], -factor[lag], arma[low:high])
    return runs


def _nested(problem: Problem, chart: Chart, level: int, fewer_ar: int, fewer_ma: int) -> FloatArray:
    """A rough optimum of the model without its last plain or seasonal lags."""
    _, ar_end, ma_end = problem.bounds[level : level + 3].tolist()
    kept = [i for i in chart.free.tolist() if not (ar_end - fewer_ar <= i < ar_end or ma_end - fewer_ma <= i < ma_end)]
    if not kept:
        return chart.anchor
    smaller = chart._replace(free=np.array(kept))
    runs = regression_start(problem, smaller)
    descend(problem, smaller, runs, 0, 50, 1e-3)
    return runs[0, ARMA:]


def _aimed_pairs(problem: Problem, arma: FloatArray) -> FloatArray:
    """Complex root pairs at the peaks and troughs of the residuals' periodogram, smoothed to three bandwidths.

    For a peak the AR roots lie nearer the circle than the MA roots, and for a trough further from it.
    """
    errors, weights, *_ = run(problem, arma, True)
    length = len(weights)
    residuals = np.nan_to_num(errors[-1, :length] * np.sqrt(np.abs(weights)))
    size = 1 << (4 * length).bit_length()
    covariances = np.fft.irfft(np.abs(np.fft.rfft(residuals, size)) ** 2)[:length]
    narrow = 1 / max(length, 20)
    widths = np.array([narrow, np.sqrt(0.16 * narrow), 0.16])
    spectra = np.fft.rfft(covariances * np.exp(-widths[:, None] * np.arange(length)), size).real
    pairs = []
    for spectrum, width, peaks, troughs in zip(spectra, widths.tolist(), (3, 2, 1), (7, 3, 1), strict=True):
        for sign, wanted, ar, ma in (
            (1, peaks, width / 2, 2.5 * width),
            (-1, troughs, max(5 * narrow, 1.6 * width), width / 4),
        ):
            ar_radius, ma_radius = np.exp(-ar), np.exp(-ma)
            for place in _highest_maxima(sign * spectrum, wanted):
                twice_cosine = 2 * np.cos(2 * np.pi * min(max(place, 2), size // 2 - 2) / size)
                pairs.append([twice_cosine * ar_radius, -(ar_radius**2), twice_cosine * ma_radius, -(ma_radius**2)])
    return np.array(pairs).reshape(-1, 4)


def _highest_maxima(values: FloatArray, wanted: int) -> list[int]:
    padded = np.concatenate(([-np.inf], values, [-np.inf]))
    places = np.flatnonzero((values > padded[:-2]) & (values >= padded[2:]))
    return [int(place) for place in places[np.argsort(-values[places], kind="stable")[:wanted]]]
