"""What both kinds of empirical distribution start from: a fitted model, its forecasts, and their errors."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import scipy  # its submodules load on first use

from arbima.floating.likelihood.evaluate import innovations
from arbima.floating.process import arma_filter
from arbima.forecasting.distribution.normal import Normal
from arbima.forecasting.prediction import predict_levels
from arbima.model.inputs.numbers import FloatArray, IntArray
from arbima.model.inputs.options import ForecastOptions
from arbima.preparation.design import Design
from arbima.preparation.polynomials import expanded

_STEP = 1e-6  # of a standardised parameter, for a slope


class NoEmpiricalLimits(Exception):
    """The argument says why, as a clause."""


@dataclass(frozen=True)
class LimitsBasis:
    """Parameters are standardised. `normal` is on the transformed scale, in the data's units."""

    design: Design
    arma: FloatArray
    beta: FloatArray
    sigma2: float
    covariance: FloatArray | None
    options: ForecastOptions
    normal: Normal

    @property
    def stored(self) -> bool:
        return self.design.model.coefficients is not None and not self.design.layout.free

    @property
    def freedom(self) -> float:
        """The degrees of freedom of σ². A stored one is taken as known."""
        return math.inf if self.stored else max(1, self.design.observations - self.design.layout.estimated)

    @property
    def unbiasing(self) -> float:
        """What undoes the shrinking of σ by the fit."""
        return 1.0 if self.stored else math.sqrt(self.design.observations / self.freedom)

    @property
    def longest_lag(self) -> int:
        """Differencing included. The cost of a forecast or a refit grows with it."""
        return max(map(len, self._polynomials)) - 1

    @cached_property
    def residuals(self) -> FloatArray:
        """Standardised, without the gaps."""
        values = innovations(self.design, self.arma, self.beta)
        return values[np.isfinite(values)]

    @cached_property
    def uncertain(self) -> IntArray:
        """The places, among the free parameters, of those that have a standard error."""
        variances = np.zeros(0) if self.covariance is None else np.diag(self.covariance)
        return np.flatnonzero(np.isfinite(variances) & (variances > 0))

    @cached_property
    def spread(self) -> FloatArray:
        """A square root of the covariance of those parameters."""
        if self.covariance is None or not len(self.uncertain):
            return np.zeros((0, 0))
        values, vectors = np.linalg.eigh(np.nan_to_num(self.covariance[np.ix_(self.uncertain, self.uncertain)]))
        return np.asarray(vectors * np.sqrt(np.maximum(values, 0)))

    @cached_property
    def whole_error(self) -> FloatArray:
        """The standard error with that of the estimated mean forecast added, to first order."""
        mean = self.normal.point
        shifts = _STEP * np.eye(len(self.uncertain))
        moves = [self.predict(*self.moved(shift))[0] - mean for shift in shifts]
        slopes = np.nan_to_num(moves).reshape(-1, len(mean)) / _STEP
        parts = [self.normal.std_error, *(self.spread.T @ slopes)]
        return np.asarray(self.unbiasing * np.hypot.reduce(parts, axis=0))

    @cached_property
    def _polynomials(self) -> tuple[FloatArray, FloatArray]:
        return self.polynomials(self.arma)

    def polynomials(self, arma: FloatArray) -> tuple[FloatArray, FloatArray]:
        """The numerator and the denominator of the filter from shocks to the series."""
        ar, ma = expanded(self.design.layout, arma)
        return ma, np.convolve(ar, self.design.differencing)

    def errors_from(self, shocks: FloatArray) -> FloatArray:
        """The forecast errors, lead by lead, that these future shocks would cause."""
        return arma_filter(*self._polynomials, shocks)

    def moved(self, shift: FloatArray) -> tuple[FloatArray, FloatArray, FloatArray]:
        """arma, beta and delta, with the uncertain parameters shifted."""
        layout = self.design.layout
        first_beta = len(self.arma)
        first_delta = first_beta + len(self.beta)
        deltas = [first_delta + place for place in layout.free_delta]
        places = np.array([*layout.free_arma, *range(first_beta, first_delta), *deltas], dtype=np.int64)
        values = np.concatenate([self.arma, self.beta, self.design.delta])
        values[places[self.uncertain]] += shift
        return values[:first_beta], values[first_beta:first_delta], values[first_delta:]

    def predict(
        self, arma: FloatArray, beta: FloatArray, delta: FloatArray, sigma2: float = 1.0
    ) -> tuple[FloatArray, FloatArray]:
        return predict_levels(self.design.at(delta), arma, beta, sigma2, self.options.horizon, self.options.regressors)

    def student_margins(self, tails: FloatArray) -> FloatArray:
        """The half-widths that are right, to first order, if the model has the true form and normal shocks."""
        return student_scores(tails, self.freedom) * self.whole_error


def student_scores(tails: FloatArray, freedom: "FloatArray | float") -> FloatArray:
    """Returns the values that Student's t passes with these probabilities, as [tail, lead]."""
    return np.asarray(-scipy.special.stdtrit(freedom, tails[:, None]))
