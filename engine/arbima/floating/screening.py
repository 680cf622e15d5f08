"""The loops behind the warnings of every fit. As array expressions they would take longer than a small search."""

import math

import numpy as np

from arbima.floating.jit import kernel
from arbima.model.inputs.numbers import FloatArray

_STEPS_COMPARED = 8


@kernel
def sizes_and_levels(residuals: FloatArray, values: FloatArray) -> tuple[FloatArray, FloatArray]:
    """For each residual that is not NaN: its size, and the sum of its value and the one before.

    The last residual is that of the last value.
    """
    lost = len(values) - len(residuals)
    sizes = np.zeros(len(residuals))
    levels = np.zeros(len(residuals))
    count = 0
    for t in range(len(residuals)):
        if not math.isnan(residuals[t]):
            sizes[count] = abs(residuals[t])
            levels[count] = values[lost + t] + values[max(lost + t - 1, 0)]
            count += 1
    return sizes[:count], levels[:count]


@kernel
def proportional_gain(sizes: FloatArray, levels: FloatArray, size_cap: float, level_cap: float) -> tuple[float, int]:
    """How much higher the log-likelihood is if shocks are in proportion to the levels, and from how many of them.

    A level that is NaN is passed over. The gain is 0 unless all the others are positive.
    """
    highest = 0.0
    for level in levels:
        if level <= 0:
            return 0.0, 0
        if level > highest:
            highest = min(level, level_cap)
    squares = 0.0
    relative_squares = 0.0
    log_levels = 0.0
    count = 0
    for t in range(len(sizes)):
        if not math.isnan(levels[t]):
            size = min(sizes[t], size_cap)
            share = max(min(levels[t] / highest, 1.0), 1e-100)
            squares += size * size
            relative_squares += (size / share) * (size / share)
            log_levels += math.log(share)
            count += 1
    if squares == 0:
        return 0.0, count
    return count / 2 * math.log(squares / relative_squares + 1e-300) - log_levels, count


@kernel
def first_steps_recur(values: FloatArray, absolute: float, relative: float) -> bool:
    """Whether the first few differences of the values come again, to within a tolerance. A later gap may match."""
    steps = len(values) - 1
    first = 0
    while first < steps and math.isnan(values[first + 1] - values[first]):
        first += 1
    tolerance = absolute + relative * abs(values[first])
    for again in range(first + 1, steps):
        matches = not math.isnan(values[again + 1] - values[again])
        for ahead in range(min(_STEPS_COMPARED, steps - again)):
            step = values[first + ahead + 1] - values[first + ahead]
            if abs(values[again + ahead + 1] - values[again + ahead] - step) > tolerance:
                matches = False
                break
        if matches:
            return True
    return False
