"""Simulated futures: parameters drawn from their sampling distribution, shocks from the residuals."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import scipy  # its submodules load on first use

from arbima.floating.process import arma_filter
from arbima.floating.roots import radius
from arbima.floating.search.region import factor_slices
from arbima.forecasting.distribution.normal import AroundNormal
from arbima.forecasting.distribution.probabilities import Probabilities
from arbima.forecasting.distribution.reading import probabilities_asked
from arbima.forecasting.distribution.sampling import FEWEST_BEYOND, sample_size
from arbima.forecasting.empirical.basis import LimitsBasis, NoEmpiricalLimits
from arbima.model.inputs.numbers import FloatArray
from arbima.model.inputs.options import Deadline
from arbima.model.results.parts import Notice

# Sizes follow the request and never the clock, so that a seed always gives the same limits.
_MOST_DRAWS = 200
_FEWEST_DRAWS = 20
_FILTER_STEPS = 50_000_000
_TRIES = 50  # for one stationary and invertible draw
_FEWEST_RESIDUALS = 8
_LONGEST_MATRIX = 200  # leads; up to here a product with the ψ weights beats filtering path by path

_Parameters = tuple[FloatArray, FloatArray, FloatArray]  # arma, beta and delta


@dataclass(frozen=True)
class _Draw:
    """One draw of the parameters, as what it does to the future."""

    shift: FloatArray  # its forecasts, less those that were made
    sigma: float  # over the fitted one
    numerator: FloatArray
    denominator: FloatArray
    std_error: FloatArray

    def errors(self, shocks: FloatArray) -> FloatArray:
        """The futures that these shocks give, less the forecast that was made, as [path, lead]."""
        shocks = self.sigma * shocks
        leads = np.arange(len(self.shift))
        psi = arma_filter(self.numerator, self.denominator, leads == 0)
        if len(leads) <= _LONGEST_MATRIX:
            paths = shocks @ np.triu(psi[leads - leads[:, None]])
        else:
            paths = np.array([arma_filter(self.numerator, self.denominator, row) for row in shocks])
        # The exact error exceeds that of the ψ weights after gaps, and on short series with MA terms.
        return np.asarray(self.shift + paths * (self.std_error / np.sqrt(np.cumsum(psi * psi))))


class Bootstrap(AroundNormal):
    """Quantiles and totals are read from one sample of errors. Paths are new futures of the same draws."""

    def __init__(self, basis: LimitsBasis, draws: list[_Draw], errors: FloatArray) -> None:
        super().__init__(basis.normal)
        self.pool = _pool(basis)
        self.draws = draws
        self.errors = errors

    @cached_property
    def sample(self) -> FloatArray:
        return self.point + self.errors

    @property
    def least_tail(self) -> float:
        """The smallest probability that the sample shows."""
        return FEWEST_BEYOND / len(self.errors)

    def quantiles(self, probabilities: Probabilities) -> FloatArray:
        """Beyond the sample's reach, they grow as normal ones would."""
        readable = Probabilities(np.maximum(probabilities.tails, self.least_tail), probabilities.signs)
        errors = np.quantile(self.errors, readable.values, axis=0)
        for row in np.flatnonzero(readable.tails > probabilities.tails):
            stretch = scipy.special.ndtri(probabilities.tails[row]) / scipy.special.ndtri(self.least_tail)
            errors[row] += probabilities.signs[row] * np.abs(errors[row]) * (stretch - 1)
        return np.asarray(self.point + errors)

    def paths(self, count: int, rng: np.random.Generator) -> FloatArray:
        horizon = len(self.point)
        chosen = rng.integers(len(self.draws), size=count)
        errors = np.empty((count, horizon))
        for index, times in zip(*np.unique(chosen, return_counts=True), strict=True):
            errors[chosen == index] = self.draws[index].errors(_shocks(self.pool, (times, horizon), rng))
        return self.point + errors


def bootstrap(basis: LimitsBasis, deadline: Deadline, notices: list[Notice]) -> Bootstrap:
    """Returns the distribution on the transformed scale, and adds its warnings to `notices`."""
    pool = _pool(basis)
    rng = np.random.default_rng(basis.options.seed)
    horizon = basis.options.horizon
    steps = (len(basis.design.series) + horizon) * (basis.longest_lag + 5)
    count = min(_MOST_DRAWS, max(_FEWEST_DRAWS, _FILTER_STEPS // steps))
    shape = (sample_size(horizon) // count, horizon)
    draws = []
    errors = []
    failed = 0
    for sigma in _sigmas(basis, count).tolist():
        if deadline.remaining <= 0:
            raise NoEmpiricalLimits("time ran out (raise time_limit)")
        parameters = _parameters(basis, sigma, rng)
        if parameters is None:
            failed += 1
            parameters = (basis.arma, basis.beta, basis.design.delta)
        draws.append(_draw(basis, parameters, sigma))
        errors.append(draws[-1].errors(_shocks(pool, shape, rng)))
    distribution = Bootstrap(basis, draws, np.concatenate(errors))
    notices += _left_out(basis, failed > count / 10)
    notices += _extrapolation(distribution.least_tail, probabilities_asked(basis.options))
    return distribution


def _pool(basis: LimitsBasis) -> FloatArray:
    """The residuals, with mean 0 and variance 1."""
    residuals = basis.residuals
    if len(residuals) < _FEWEST_RESIDUALS:
        raise NoEmpiricalLimits(f"they need {_FEWEST_RESIDUALS} residuals, and there are {len(residuals)}")
    if not residuals.std() > 1e-13:
        raise NoEmpiricalLimits("the residuals do not vary")
    return np.asarray((residuals - residuals.mean()) / residuals.std())


def _shocks(pool: FloatArray, shape: tuple[int, int], rng: np.random.Generator) -> FloatArray:
    """Blurred by Silverman's bandwidth, with the variance kept, so that a future may pass the largest residual."""
    blur = 1.06 * len(pool) ** -0.2
    return np.asarray((rng.choice(pool, shape) + blur * rng.standard_normal(shape)) / math.hypot(1, blur))


def _sigmas(basis: LimitsBasis, draws: int) -> FloatArray:
    """The true σ over the fitted one, at evenly spread quantiles of its distribution."""
    if basis.stored:
        return np.ones(draws)
    squares = scipy.special.chdtri(basis.freedom, (np.arange(draws) + 0.5) / draws)
    return np.asarray(np.sqrt(basis.design.observations / squares))


def _parameters(basis: LimitsBasis, sigma: float, rng: np.random.Generator) -> _Parameters | None:
    parts = factor_slices(basis.design.layout)
    for _ in range(_TRIES):
        arma, beta, delta = basis.moved(sigma * basis.spread @ rng.standard_normal(len(basis.uncertain)))
        factors = [arma[part] for part in parts if (arma[part] != basis.arma[part]).any()]
        factors += [delta[filter_.deltas] for filter_ in basis.design.layout.filters]
        if all(radius(factor.tolist()) < 1 for factor in factors):
            return arma, beta, delta
    return None


def _draw(basis: LimitsBasis, parameters: _Parameters, sigma: float) -> _Draw:
    arma, beta, delta = parameters
    mean, std_error = basis.predict(arma, beta, delta, basis.sigma2)
    numerator, denominator = basis.polynomials(arma)
    return _Draw(mean - basis.normal.point, sigma, numerator, denominator, std_error)


def _extrapolation(least_tail: float, asked: Probabilities) -> list[Notice]:
    if (asked.tails >= least_tail).all():
        return []
    message = f"The bootstrap reaches the level {1 - 2 * least_tail:.4g}. Higher ones assume normal tails."
    return [Notice("limits_extrapolated", message)]


def _left_out(basis: LimitsBasis, drawing_failed: bool) -> list[Notice]:
    free = basis.design.layout.free
    certain = [slot.name for place, slot in enumerate(free) if place not in basis.uncertain]
    if basis.stored:
        what = "the parameters, since a stored model does not record it. Use backtest limits, or fit again"
    elif drawing_failed:
        what = "the parameters in part, since most draws of them are not stationary and invertible. Try a smaller model"
    elif certain:
        what = f"{', '.join(certain)}, for want of a standard error. Backtest limits need none"
    else:
        return []
    return [Notice("parameter_uncertainty_left_out", f"The bootstrap limits leave out the uncertainty of {what}.")]
