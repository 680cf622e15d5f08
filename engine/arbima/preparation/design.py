"""A series and a model made ready for doubles: transformed, differenced, centred and scaled."""

import math
from dataclasses import dataclass, replace
from decimal import Decimal
from fractions import Fraction

import numpy as np

from arbima.model.inputs.numbers import FloatArray, IntArray
from arbima.model.inputs.series import Series
from arbima.model.inputs.spec import Model
from arbima.preparation.drives import Drives
from arbima.preparation.layout import Layout


@dataclass(frozen=True)
class Design:
    """The standardised problem:  response − betaᵀ·columns + (differenced gap corrections)  is the ARMA process.

    A gap holds a placeholder, the nearest earlier value, whose correction is an unknown that is integrated
    out; the placeholder has no effect on any result. The gap at position g of the series adds its correction
    times differencing[j] to entry g − model.lost + j of the response, for each j that lands inside it.
    """

    series: Series
    model: Model  # a Box-Cox power that was left open is settled here
    layout: Layout
    differencing: FloatArray  # (1 − B)ᵈ(1 − Bˢ)ᴰ from lag 0
    gaps: IntArray  # positions in the series
    response: FloatArray  # (w − centre)/scale, with the fixed part of beta taken out
    centre: Decimal
    scale: float
    columns: FloatArray  # one row for each free entry of beta: (differenced − centre)/scale; ones for the mean
    column_centres: tuple[Decimal, ...]
    column_scales: FloatArray
    delta: FloatArray  # the denominators with which the response and the columns were made
    drives: Drives | None = None  # None unless a denominator is to be estimated

    def at(self, delta: FloatArray) -> "Design":
        """The same problem, in the same units, with these denominators. A search starts from them."""
        if self.drives is None:
            return self
        rows = self.drives.rows_at(delta)
        *column_centres, centre = self.drives.centres_at(delta)
        return replace(
            self, response=rows[-1], centre=centre, columns=rows[:-1], column_centres=tuple(column_centres), delta=delta
        )

    @property
    def observations(self) -> int:
        return len(self.response) - len(self.gaps)

    @property
    def free_mean(self) -> bool:
        """Whether the first row of `columns` is the mean's. Nothing is centred otherwise."""
        return self.layout.has_mean and self.layout.beta_slots[0].fixed is None

    @property
    def has_regression(self) -> bool:
        """Whether `columns` has a row besides the mean's."""
        return len(self.columns) > (1 if self.free_mean else 0)

    def beta_jacobian(self) -> FloatArray:
        """The derivatives of the free beta in the data's units by the standardised beta."""
        factors = self.scale / self.column_scales
        jacobian = np.diag(factors)
        if self.free_mean:
            jacobian[0] -= factors * [float(centre) for centre in self.column_centres]
        return jacobian

    def jacobian(self, beta: FloatArray) -> FloatArray:
        """The same for the free beta followed by the free delta, at this beta."""
        if self.drives is None:
            return self.beta_jacobian()
        count = len(beta)
        jacobian = np.eye(count + len(self.layout.free_delta))
        jacobian[:count, :count] = self.beta_jacobian()
        if self.free_mean:
            jacobian[0, count:] = self.drives.mean_slopes(beta, self.delta)[self.layout.free_delta]
        return jacobian

    def natural_beta(self, beta: FloatArray) -> list[Fraction]:
        """The free beta in the data's units. Rationals, since a large offset would swamp a double."""
        slopes = [Fraction(value) for value in (beta * self.scale / self.column_scales).tolist()]
        if self.free_mean:
            centres = zip(slopes[1:], self.column_centres[1:], strict=True)
            slopes[0] += Fraction(self.centre) - sum(slope * Fraction(centre) for slope, centre in centres)
        return slopes

    def log_likelihood(self, sum_of_squares: float, log_det: float) -> float:
        """In the data's units, from the standardised S and log det(Γ/σ²), with σ² profiled out."""
        n = self.observations
        log_variance = math.log(2 * math.pi * sum_of_squares / n) if sum_of_squares > 0 else math.nan
        return float(-n * (0.5 * log_variance + 0.5 + math.log(self.scale)) - log_det / 2)
