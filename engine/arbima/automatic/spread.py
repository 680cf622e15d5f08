"""How the errors grow with the forecast."""

import numpy as np

from arbima.model.inputs.numbers import FloatArray

_FLOOR = 0.05  # of the usual level. At a forecast of zero there would be no room for error


def level_factors(forecasts: FloatArray, level: float, growth: float) -> FloatArray:
    """Returns the size of the errors at these forecasts, over their size at `level`."""
    return np.asarray(np.clip(forecasts / level, _FLOOR, 1e100) ** growth)
