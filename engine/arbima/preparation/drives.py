"""How the rows of a design change with the denominators that are being estimated."""

from dataclasses import dataclass
from decimal import Decimal

import numpy as np
from numpy.typing import NDArray

from arbima.model.inputs.numbers import FloatArray
from arbima.preparation.filters import Filter
from arbima.preparation.polynomials import divided

# One ω: a filter's output from `start` on, times `weight`, is part of a row. Rows count from the response, at −1.
TAP = np.dtype([("filter", np.int64), ("row", np.int64), ("start", np.int64), ("weight", np.float64)])


@dataclass(frozen=True)
class Drives:
    """The design with every denominator at zero, and what each filter adds to it: its output less its input."""

    filters: tuple[Filter, ...]
    inputs: FloatArray  # a row for each filter, differenced. Before its first value, it has always had that value
    taps: NDArray[np.void]
    levels: FloatArray  # the constant that was taken from each input because the mean absorbs it; otherwise 0
    rows: FloatArray  # the columns and then the response
    centres: tuple[Decimal, ...]  # of those rows
    scales: FloatArray

    def rows_at(self, delta: FloatArray) -> FloatArray:
        changes = [
            steady_quotient(values, delta[filter_.deltas]) - values
            for filter_, values in zip(self.filters, self.inputs, strict=True)
        ]
        rows = self.rows.copy()
        length = rows.shape[1]
        for place, row, start, weight in self.taps.tolist():
            rows[row] += weight * changes[place][start : start + length]
        return rows

    def centres_at(self, delta: FloatArray) -> list[Decimal]:
        """A filter multiplies a constant by 1/δ(1)."""
        changes = self.levels * (1 / self._at_one(delta) - 1)
        centres = list(self.centres)
        for place, row, _, weight in self.taps.tolist():
            if changes[place]:
                centres[row] += Decimal(weight * self.scales[row] * changes[place])
        return centres

    def mean_slopes(self, beta: FloatArray, delta: FloatArray) -> FloatArray:
        """The derivatives of the mean, in the data's units, by each entry of delta at this standardised beta."""
        by_denominator = self.scales[-1] * self.levels / self._at_one(delta) ** 2
        signs = np.append(-beta, 1.0)  # with which the rows enter the disturbance
        slopes = np.zeros(len(delta))
        for place, row, _, weight in self.taps.tolist():
            slopes[self.filters[place].deltas] += signs[row] * weight * by_denominator[place]
        return slopes

    def _at_one(self, delta: FloatArray) -> FloatArray:
        return np.array([1 - delta[filter_.deltas].sum() for filter_ in self.filters])


def steady_quotient(values: FloatArray, denominator: FloatArray) -> FloatArray:
    """The values over δ(B), where before the first they always had that value."""
    first = values[0]
    return np.asarray(first / (1 - denominator.sum()) + divided(values - first, denominator))
