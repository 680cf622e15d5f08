"""Pairs of AR and MA factors that are aimed at the peaks and troughs which a model leaves in its residuals."""

import math
from functools import lru_cache

import numpy as np

from arbima.floating.likelihood.arrays import Problem
from arbima.floating.likelihood.passes import run
from arbima.model.inputs.numbers import FloatArray

# How many of each are aimed at, for the narrow, the middle and the broad bandwidth.
_PEAKS = (3, 2, 1)
_TROUGHS = (7, 3, 1)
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
    peaks = _highest_maxima(spectra, _PEAKS)
    troughs = _highest_maxima(-spectra, _TROUGHS)
    pairs = []
    for band, width in enumerate(widths):
        pairs += [_pair(place, size, width / 2, 2.5 * width) for place in peaks[band]]
        pairs += [_pair(place, size, max(5 * widths[0], 1.6 * width), width / 4) for place in troughs[band]]
    return np.array(pairs).reshape(-1, 4)


@lru_cache(maxsize=16)
def _lag_windows(length: int) -> tuple[list[float], FloatArray]:
    """The bandwidths, and a row of weights on the autocovariances for each."""
    narrow = 1 / max(length, 20)
    widths = [narrow, math.sqrt(_BROAD * narrow), _BROAD]
    return widths, np.exp(-np.outer(widths, np.arange(length)))


def _highest_maxima(rows: FloatArray, wanted: tuple[int, ...]) -> list[list[int]]:
    """For each row, the places of so many of its local maxima, the highest first."""
    is_maximum = np.ones(rows.shape, dtype=np.bool_)
    is_maximum[:, 1:] = rows[:, 1:] > rows[:, :-1]
    is_maximum[:, :-1] &= rows[:, :-1] >= rows[:, 1:]
    highest = []
    for row, flags, count in zip(rows, is_maximum, wanted, strict=True):
        places = flags.nonzero()[0]
        highest.append(places[(-row[places]).argsort(kind="stable")[:count]].tolist())
    return highest


def _pair(place: int, size: int, ar_damping: float, ma_damping: float) -> list[float]:
    """The two factors at one frequency of a transform of this size, kept clear of 0 and π."""
    place = min(max(place, 2), size // 2 - 2)
    twice_cosine = 2 * math.cos(2 * math.pi * place / size)
    ar_radius = math.exp(-ar_damping)
    ma_radius = math.exp(-ma_damping)
    return [twice_cosine * ar_radius, -(ar_radius**2), twice_cosine * ma_radius, -(ma_radius**2)]
