"""Pairs of AR and MA factors that are aimed at the peaks and troughs which a model leaves in its residuals."""

import math
from functools import lru_cache

import numpy as np

from arbima.floating.jit import driver, lean
from arbima.floating.likelihood.arrays import Problem
from arbima.floating.likelihood.passes import run
from arbima.model.inputs.numbers import FloatArray

# How many of each are aimed at, for the narrow, the middle and the broad bandwidth.
_PEAKS = (3, 2, 1)
_TROUGHS = (7, 3, 1)
_MOST_PAIRS = sum(_PEAKS) + sum(_TROUGHS)
_BROAD = 0.16  # radians


def aimed_pairs(problem: Problem, arma: FloatArray) -> FloatArray:
    """Rows [a₁, a₂, m₁, m₂] of complex root pairs, from the residuals' periodogram smoothed to three bandwidths.

    For a peak the AR roots lie nearer the circle than the MA roots, and for a trough further from it.
    """
    errors, weights, *_ = run(problem, arma, True)
    length = len(weights)
    residuals = errors[-1, :length] * np.sqrt(np.abs(weights))
    residuals[~np.isfinite(residuals)] = 0.0
    size = 1 << (4 * length).bit_length()
    covariances = np.fft.irfft(np.abs(np.fft.rfft(residuals, size)) ** 2)[:length]
    widths, windows = _lag_windows(length)
    spectra = np.fft.rfft(covariances * windows, size).real
    return pairs_at_extremes(spectra.copy(), widths)


@lru_cache(maxsize=16)
def _lag_windows(length: int) -> tuple[FloatArray, FloatArray]:
    """The bandwidths, and a row of weights on the autocovariances for each."""
    narrow = 1 / max(length, 20)
    widths = np.array([narrow, math.sqrt(_BROAD * narrow), _BROAD])
    return widths, np.exp(-np.outer(widths, np.arange(length)))


@driver
def pairs_at_extremes(spectra: FloatArray, widths: FloatArray) -> FloatArray:
    """The pairs for each bandwidth in turn: its highest peaks, and then its deepest troughs."""
    pairs = np.zeros((_MOST_PAIRS, 4))
    heights = np.zeros(spectra.shape[1])
    count = 0
    for band in range(len(widths)):
        width = widths[band]
        _mark_maxima(spectra[band], 1.0, heights)
        count += _aim(heights, width / 2, 2.5 * width, pairs[count : count + _PEAKS[band]])
        _mark_maxima(spectra[band], -1.0, heights)
        count += _aim(heights, max(5 * widths[0], 1.6 * width), width / 4, pairs[count : count + _TROUGHS[band]])
    return pairs[:count]


@lean
def _mark_maxima(values: FloatArray, sign: float, heights: FloatArray) -> None:
    """Sets `heights` to the signed values at their local maxima, and to minus infinity elsewhere."""
    last = len(values) - 1
    for place in range(len(values)):
        height = sign * values[place]
        rises = place == 0 or height > sign * values[place - 1]
        falls = place == last or height >= sign * values[place + 1]
        heights[place] = height if rises and falls else -math.inf


@lean
def _aim(heights: FloatArray, ar_damping: float, ma_damping: float, pairs: FloatArray) -> int:
    """Fills the rows of `pairs` from the greatest heights, which it uses up. Returns how many it filled."""
    last = len(heights) - 1  # the place of the frequency π
    ar_radius = math.exp(-ar_damping)
    ma_radius = math.exp(-ma_damping)
    for row in range(len(pairs)):
        best = 0
        for place in range(len(heights)):
            if heights[place] > heights[best]:
                best = place
        if heights[best] == -math.inf:
            return row
        heights[best] = -math.inf
        twice_cosine = 2 * math.cos(math.pi * min(max(best, 2), last - 2) / last)  # kept clear of 0 and π
        pairs[row, 0] = twice_cosine * ar_radius
        pairs[row, 1] = -ar_radius * ar_radius
        pairs[row, 2] = twice_cosine * ma_radius
        pairs[row, 3] = -ma_radius * ma_radius
    return len(pairs)
