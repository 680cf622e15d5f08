"""In doubles, the model that has given autocorrelations, and the covariance of that estimate."""

from dataclasses import dataclass, field

import numpy as np

from arbima.estimators.optimum_warnings import root_warnings
from arbima.floating.roots import check_roots, radius
from arbima.interval.forms import moment_equations as equations
from arbima.interval.forms.moment_errors import linearise
from arbima.model.errors import ArbimaError
from arbima.model.inputs.numbers import FloatArray
from arbima.model.results.parts import Notice
from arbima.model.results.traces import Iterate, StopReason
from arbima.preparation.layout import Layout

_SINGULAR = 1e14  # the size of an inverse, for a matrix of correlations
_ILL_CONDITIONED = 1e6
# How far outside the unit circle doubles can place a root. An MA root moves as the square root of a rounding error.
_AR_MARGIN = 1e-13
_MA_MARGIN = 1e-6


@dataclass(frozen=True)
class MomentModel:
    rho: FloatArray  # from lag 0
    ar: FloatArray
    factor: FloatArray  # θ(B) times σ/√γ₀

    @property
    def arma(self) -> FloatArray:
        return np.concatenate([self.ar, -self.factor[1:] / self.factor[0]])

    @property
    def variance_ratio(self) -> float:
        return float(self.factor[0] ** 2)


@dataclass(frozen=True)
class MomentEstimate:
    """What either moment method makes of autocorrelations."""

    model: MomentModel
    iterations: list[Iterate] = field(default_factory=list)
    stop_reason: StopReason | None = None
    warnings: list[Notice] = field(default_factory=list)


class NoSolution(ArbimaError):
    """`why` is a clause."""

    def __init__(self, why: str, advice: str = "Try maximum_likelihood on the series, or other orders.") -> None:
        super().__init__("no_moment_solution", f"The method has no solution: {why}. {advice}", "/method")
        self.why = why


def solve_moments(rho: FloatArray, p: int) -> MomentModel:
    """`rho` runs from lag 0 to p + q. Raises NoSolution unless a stationary and invertible model has it."""
    matrix, right = equations.yule_walker(rho, p)
    if not _inverse_size(matrix) < _SINGULAR:
        raise NoSolution("the Yule-Walker equations are singular, so they do not settle the AR coefficients")
    ar = np.linalg.solve(matrix, right)
    if not radius(ar.tolist()) < 1 - _AR_MARGIN:
        raise NoSolution(
            "the AR coefficients that match the autocorrelations are not stationary, to the precision of a double",
            "Try maximum_likelihood on the series, differencing, or other orders.",
        )
    factor = equations.factorise(equations.filtered(rho, ar))
    if factor is None or not radius((-factor[1:] / factor[0]).tolist()) < 1 - _MA_MARGIN:
        q = len(rho) - 1 - p
        left = "that the AR part leaves" if p else "of the sample"
        raise NoSolution(
            f"no invertible MA({q}), with roots {_MA_MARGIN:g} or more outside the unit circle, has the "
            f"autocorrelations {left}"
        )
    return MomentModel(rho, ar, factor)


def covariance(model: MomentModel, layout: Layout, observations: int) -> tuple[FloatArray, list[Notice]]:
    """Of the AR and MA coefficients in large samples.

    It is NaN where it would mean nothing. The warnings say how far to trust it.
    """
    roots = check_roots(layout, model.arma)
    if roots.on_circle:
        return np.full((layout.arma_size,) * 2, np.nan), root_warnings(roots)
    try:
        slopes, noise, outputs = linearise(model.rho, model.ar, model.factor, np.linalg.solve)
        influence = outputs @ np.linalg.inv(slopes)
        matrix = influence @ noise @ influence.T / observations
        size = float(np.abs(influence).max(initial=0))
    except np.linalg.LinAlgError:
        matrix = np.zeros((layout.arma_size,) * 2)
        size = _SINGULAR
    if size < _ILL_CONDITIONED and (np.diag(matrix) > 0).all() and np.isfinite(matrix).all():
        return matrix, root_warnings(roots)
    message = (
        f"The moment equations are ill-conditioned: they magnify a change in the autocorrelations about {size:.0e} "
        "times, so the standard errors are withheld. Try lower orders, more differencing, or maximum_likelihood."
    )
    return np.full_like(matrix, np.nan), [*root_warnings(roots), Notice("ill_conditioned", message)]


def _inverse_size(matrix: FloatArray) -> float:
    try:
        return float(np.abs(np.linalg.inv(matrix)).max(initial=0))
    except np.linalg.LinAlgError:
        return np.inf
