"""The period whose harmonics stand out most in a periodogram."""

import math
from decimal import Decimal

import numpy as np

from arbima.model.inputs.numbers import FloatArray

USUAL = (4, 5, 7, 12, 24, 30.44, 48, 52, 52.18, 96, 144, 168, 288, 336, 365.25, 672, 8766)
HARMONICS = 12  # that count toward a period
_CYCLES_USUAL = 2  # that the series must span
_CYCLES_OTHER = 3.5
_PADDING = 8


def strongest_period(
    residuals: FloatArray, known: list[Decimal], shortest: int, dated: bool
) -> tuple[float, int] | None:
    """Returns the period and how many of its harmonics count, if it stands out more than chance would have it."""
    length = len(residuals)
    ratios = _over_background(residuals, known)
    size = 2 * (len(ratios) - 1)
    inner = ratios[1:-1]
    tops = np.flatnonzero((inner > ratios[:-2]) & (inner >= ratios[2:]) & (inner > 5)) + 1
    highest = tops[np.argsort(-ratios[tops])[:5]]
    at_peaks = [size / top * multiple for top in highest for multiple in (1, 2, 3)]
    # Each group has the cycles that it needs, and the cost of choosing among its periods.
    groups = (
        ([] if dated else USUAL, _CYCLES_USUAL, 2.0),
        (range(2, 401), _CYCLES_OTHER, math.log(length) + 2),
        (at_peaks, _CYCLES_OTHER, math.log(length) + 3),
    )
    rows = [(each, cost) for some, cycles, cost in groups for each in some if shortest <= each <= (length + 1) / cycles]
    if not rows:
        return None
    periods, costs = np.array(rows).T
    counts = np.arange(1, HARMONICS + 1)
    places = np.rint(size * counts / periods[:, None]).astype(np.int64)
    sums = np.cumsum(ratios[np.minimum(places, size // 2)], axis=1)
    surprise = sums - counts - counts * np.log(np.maximum(sums / counts, 1))  # Chernoff's bound on −log p
    scores = np.where(places <= size // 2, surprise, 0.0) - costs[:, None]
    best, count = np.unravel_index(scores.argmax(), scores.shape)
    return (float(periods[best]), int(count) + 1) if scores[best, count] > 0 else None


def _over_background(residuals: FloatArray, known: list[Decimal]) -> FloatArray:
    """Returns the periodogram over its local median: about 1 for noise. Large ratios are damped, for all to count."""
    length = len(residuals)
    power = np.abs(np.fft.rfft(residuals, _PADDING * length)) ** 2
    coarse = power[::_PADDING]
    reach = max(12, min(length // 40, 40))
    windows = np.lib.stride_tricks.sliding_window_view(np.pad(coarse, reach, "reflect"), 2 * reach + 1)
    medians = np.partition(windows, reach, axis=1)[:, reach]
    background = np.interp(np.arange(len(power)) / _PADDING, np.arange(len(coarse)), medians)
    ratios = power / (background / math.log(2) + 1e-12 * power.max() + 1e-300)
    # A pattern that drifts leaves power beside its harmonics.
    frequencies = np.arange(len(power)) / (_PADDING * length)
    for period in map(float, known):
        away = np.abs(frequencies * period - np.rint(frequencies * period)) / period
        ratios[(away < max(2 / length, 0.02 / period)) & (frequencies * period < 90)] = 0
    return np.asarray(np.minimum(ratios, 12 + 6 * np.log(np.maximum(ratios, 12) / 12)))
