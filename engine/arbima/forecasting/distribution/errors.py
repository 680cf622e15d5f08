"""How the forecast errors of a linear model move together."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from arbima.floating.criterion import Criterion
from arbima.floating.likelihood.passes import run
from arbima.floating.likelihood.problem import pose
from arbima.floating.process import arma_filter, psi_weights
from arbima.model.inputs.numbers import FloatArray
from arbima.preparation.design import Design
from arbima.preparation.polynomials import expanded

_ONE = np.ones(1)
_ROUND_OFF = 1e-13  # of a variance


@dataclass(frozen=True)
class ForecastErrors:
    """The errors ψ(B)a + Gz, for independent standard normal a and z.

    a holds the future shocks. z is what the series leaves unknown of its own past: it matters on a short series with
    MA terms, and after a gap.
    """

    psi: FloatArray  # from lag 0, one for each step
    past_effects: FloatArray | None = None  # G, as [unknown, step]

    @cached_property
    def variances(self) -> FloatArray:
        """The variance of each step's error."""
        of_shocks = np.cumsum(self.psi**2)
        if self.past_effects is None:
            return of_shocks
        return np.asarray(of_shocks + (self.past_effects**2).sum(axis=0))

    def std_error_of_sum(self, std_errors: FloatArray, steps: list[int]) -> float:
        """The standard error of the sum over `steps`, for errors that are correlated as these but of those sizes."""
        largest = float(std_errors[steps].max())
        if largest == 0:
            return 0.0
        weights = np.zeros(len(self.psi))  # over the largest, so that their squares cannot overflow
        weights[steps] = std_errors[steps] / largest / np.sqrt(self.variances[steps])
        by_shock = _filtered(weights[steps[-1] :: -1], self.psi)  # the last shock first
        variance = by_shock @ by_shock
        if self.past_effects is not None:
            by_unknown = self.past_effects @ weights
            variance += by_unknown @ by_unknown
        return largest * float(np.sqrt(variance))

    def scores(self, count: int, rng: np.random.Generator) -> FloatArray:
        """Simulated errors as [path, step], each step's standard normal."""
        horizon = len(self.psi)
        shocks = rng.standard_normal((horizon, count)).T  # so that a longer horizon leaves the first steps as they are
        errors = _filtered(shocks, self.psi)
        if self.past_effects is not None:
            unknowns = rng.standard_normal((count, len(self.past_effects)))
            errors += unknowns @ self.past_effects
        return np.asarray(errors / np.sqrt(self.variances))


def exact_errors(design: Design, arma: FloatArray, std_error: FloatArray, sigma: float) -> ForecastErrors:
    """The errors of a model's forecasts, given their exact standard errors and that of its shocks."""
    ar, ma = expanded(design.layout, arma)
    whole_ar = np.convolve(ar, design.differencing)
    horizon = len(std_error)
    of_shocks = ForecastErrors(psi_weights(whole_ar, ma, horizon))
    reach = min(horizon, max(len(whole_ar), len(ma)) - 1)
    if sigma == 0 or reach == 0:
        return of_shocks
    if ((std_error / sigma) ** 2 <= of_shocks.variances * (1 + _ROUND_OFF)).all():
        return of_shocks
    # Filtered by the whole AR polynomial, the errors are θ(B)a plus a state that ends after `reach` steps.
    moving_average = _delays(psi_weights(_ONE, ma, reach))
    state_covariance = _state_and_shock_covariance(design, arma, reach) - moving_average.T @ moving_average
    variances, directions = np.linalg.eigh(state_covariance)
    states = directions.T * np.sqrt(np.maximum(variances, 0))[:, None]
    states = np.pad(states, ((0, 0), (0, horizon - reach)))
    return replace(of_shocks, past_effects=np.array([arma_filter(_ONE, whole_ar, state) for state in states]))


def _state_and_shock_covariance(design: Design, arma: FloatArray, count: int) -> FloatArray:
    """The covariance, over σ², of the first `count` errors after the whole AR polynomial has filtered them.

    Give each of them a regressor, which is its effect on the differenced series. Estimating their coefficients is
    then forecasting, so the covariance is that of generalised least squares.
    """
    ar, _ = expanded(design.layout, arma)
    length = len(design.response)
    columns = np.pad(_delays(psi_weights(ar, _ONE, count)), ((0, 0), (length, 0)))
    problem = pose(replace(design, response=np.zeros(length + count), columns=columns), Criterion.LIKELIHOOD)
    _, _, _, mix, norms, _ = run(problem, np.array(arma, dtype=np.float64), True)
    factor = mix[:-1, problem.flat : -1] / np.sqrt(norms[:-1, None])
    return np.asarray(factor.T @ factor)


def _filtered(values: FloatArray, psi: FloatArray) -> FloatArray:
    """ψ(B) applied along the last axis, from rest, by the fast Fourier transform."""
    length = values.shape[-1]
    size = 1 << (2 * length - 1).bit_length()
    spectra = np.fft.rfft(values, size) * np.fft.rfft(psi[:length], size)
    return np.asarray(np.fft.irfft(spectra, size)[..., :length])


def _delays(weights: FloatArray) -> FloatArray:
    """A square matrix whose row i holds the weights, delayed by i steps."""
    steps = np.arange(len(weights))
    return np.asarray(np.triu(weights[steps - steps[:, None]]))
