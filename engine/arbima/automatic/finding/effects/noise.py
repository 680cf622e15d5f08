"""The variances of the noise that the regression is whitened by, from a coarse search of their likelihood."""

import math

import numpy as np

from arbima.automatic.structural import Variances
from arbima.floating import structural
from arbima.model.inputs.numbers import FloatArray

# The logarithms of the level's, the slope's and the AR(1)'s variance over the white noise's, and the AR coefficient.
Point = tuple[float, float, float, float]

USUAL: Point = (-2.0, -14.0, -1.0, 0.5)
_LOWEST: Point = (-14.0, -26.0, -7.0, 0.0)
_HIGHEST: Point = (8.0, 6.0, 8.0, 0.96)
_STRIDES: Point = (2.0, 4.0, 2.0, 0.2)
_LATEST = 3000  # values that are looked at
_MEMORY_FROM = 60  # values; fewer cannot tell an AR(1) from a level
_SWEEPS = 3


def variances_at(point: Point) -> Variances:
    """Returns those that add up to 1."""
    level, slope, memory = map(math.exp, point[:3])
    total = 1 + level + slope + memory
    return np.array([1 / total, level / total, slope / total, memory / total, point[3]])


def fit_noise(residuals: FloatArray, extra: FloatArray, counted: FloatArray, start: Point) -> Point:
    """Returns the best point that steps along each axis reach, first long ones and then short ones."""
    first = int(np.flatnonzero(counted)[-_LATEST:][0]) if counted.sum() > _LATEST else 0
    residuals = residuals[first:]
    extra = extra[first:]
    counted = counted[first:].copy()
    if first:
        counted[np.flatnonzero(counted)[:2]] = 0
    table = np.empty((len(residuals), 10))
    known: dict[Point, float] = {}

    def deviance(point: Point) -> float:
        if point not in known:
            known[point] = structural.deviance(variances_at(point), extra, residuals, counted, table)
        return known[point]

    has_memory = counted.sum() >= _MEMORY_FROM
    best = start if has_memory else (start[0], start[1], _LOWEST[2], 0.0)
    for share in (1.0, 0.4):
        for _ in range(_SWEEPS):
            before = best
            for axis in range(4 if has_memory else 2):
                for sign in (1, -1):
                    while deviance(trial := _moved(best, axis, sign * share)) < deviance(best) - 0.02:
                        best = trial
            if best == before:
                break
    return best


def _moved(point: Point, axis: int, strides: float) -> Point:
    moved = list(point)
    moved[axis] = round(min(max(point[axis] + strides * _STRIDES[axis], _LOWEST[axis]), _HIGHEST[axis]), 6)
    return moved[0], moved[1], moved[2], moved[3]
