"""The transform that takes a series between bounds to one without: a logit, or a logarithm for one bound."""

from dataclasses import dataclass

import numpy as np

from arbima.model.errors import invalid
from arbima.model.inputs.auto_model import Bounds
from arbima.model.inputs.numbers import FloatArray
from arbima.model.inputs.series import Series

_LARGEST_LOG = 700.0


def check_within(series: Series, bounds: Bounds) -> None:
    values = series.values.doubles
    box = Box.of(bounds, 0.0)
    for index in np.flatnonzero((values < box.lower) | (values > box.upper))[:1]:
        side, bound = (
            ("below the lower", bounds.lower) if values[index] < box.lower else ("above the upper", bounds.upper)
        )
        detail = f"Value {index + 1} is {values[index]:.6g}, {side} bound {bound}. Mend it, or widen the bounds."
        raise invalid(detail, f"/series/values/{index}")


@dataclass(frozen=True)
class Box:
    """Without either bound it changes nothing."""

    lower: float = -np.inf
    upper: float = np.inf
    margin: float = 0.0

    @classmethod
    def of(cls, bounds: Bounds | None, margin: float) -> "Box":
        if bounds is None:
            return cls()
        lower = -np.inf if bounds.lower is None else float(bounds.lower)
        upper = np.inf if bounds.upper is None else float(bounds.upper)
        return cls(lower, upper, margin)

    def opened(self, values: FloatArray) -> FloatArray:
        if not self.margin:
            return values
        result = np.zeros(len(values))
        if np.isfinite(self.lower):
            result += np.log(values - self.lower + self.margin)
        if np.isfinite(self.upper):
            result -= np.log(self.upper - values + self.margin)
        return result

    def closed(self, values: FloatArray) -> FloatArray:
        """Returns the inverse, held within the bounds."""
        if not self.margin:
            return np.clip(values, self.lower, self.upper)
        growth = np.exp(np.clip(values, -_LARGEST_LOG, _LARGEST_LOG))
        if not np.isfinite(self.upper):
            result = self.lower - self.margin + growth
        elif not np.isfinite(self.lower):
            result = self.upper + self.margin - 1 / growth
        else:
            result = self.lower - self.margin + (self.upper - self.lower + 2 * self.margin) / (1 + 1 / growth)
        return np.asarray(np.clip(result, self.lower, self.upper))
