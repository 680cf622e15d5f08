"""A local minimum of a sum of squares that has no kernel, and its covariance, from its shocks alone."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from arbima.floating.roots import ON_CIRCLE, radius
from arbima.floating.search.finish import Optimum
from arbima.floating.search.squares import Squares, curvature, minimise, slopes
from arbima.model.inputs.numbers import FloatArray
from arbima.model.inputs.options import Deadline
from arbima.preparation.design import Design

_AR_REACH = 1 - 1e-7  # an AR root on the circle leaves no stationary process
_SINGULAR = 1e-7  # of a curvature, in units where the Gauss-Newton part is 1


@dataclass(frozen=True)
class _Factor:
    """One with a free coefficient. If all are free, it moves by its partial autocorrelations, which have bounds."""

    places: list[int]
    free: list[int]
    reach: float

    @property
    def whole(self) -> bool:
        return self.free == self.places


@dataclass(frozen=True)
class ShockSum(ABC):
    design: Design

    @property
    def terms(self) -> int:
        """The n of (n/2) log S."""
        return self.design.observations

    @abstractmethod
    def regress(self, arma: FloatArray) -> tuple[FloatArray, FloatArray, FloatArray]:
        """The shocks at the best beta, that beta, and the shocks of the columns. NaN where doubles fail."""

    def descend(self, start: FloatArray, most: int, distance: float, deadline: Deadline) -> Optimum:
        """`distance` is how near to come, in standard errors."""
        free = self.design.layout.free_arma
        point = start.copy()
        bound = np.full(len(start), np.inf)
        for factor in self._factors:
            if factor.whole:
                point[factor.places] = _partials(start[factor.places], factor.reach)
                bound[factor.places] = factor.reach
        squares = Squares(lambda x: self.regress(self._arma(x))[0], bound[free], self._blocked)
        with np.errstate(all="ignore"):
            descent = minimise(squares, point[free], most, distance, deadline)
        arma = self._arma(descent.point)
        shocks, beta, _ = self.regress(arma)
        on_circle = any(factor.reach == 1 for factor in self._at_edge(arma))
        return Optimum(arma, beta, float(shocks @ shocks), 0.0, descent.converged, descent.iterations, on_circle)

    def covariance(self, arma: FloatArray) -> FloatArray | None:
        """The inverse Hessian of (n/2) log S. A factor at the edge is held, and has NaN. None if it is not definite."""
        free = self.design.layout.free_arma
        shocks, beta, columns = self.regress(arma)
        moving = ~np.isin(free, [place for factor in self._at_edge(arma) for place in factor.free])
        variance = shocks @ shocks / self.terms
        matrix = np.zeros((len(free) + len(beta),) * 2)
        matrix[len(free) :, len(free) :] = np.linalg.inv(columns @ columns.T) * variance
        if moving.any():
            with np.errstate(all="ignore"):
                axes, hessian = curvature(lambda x: self.regress(x)[0], arma, np.eye(len(arma))[free[moving]])
            if not (np.isfinite(hessian).all() and np.linalg.eigvalsh(hessian)[0] > _SINGULAR):
                return None
            axes = np.hstack([axes[:, free], slopes(lambda x: self.regress(x)[1], arma, axes)])
            matrix += axes.T @ np.linalg.solve(hessian, axes) * len(shocks) / self.terms
        held = np.flatnonzero(~moving)
        matrix[held] = matrix[:, held] = np.nan
        return matrix

    @cached_property
    def _factors(self) -> list[_Factor]:
        layout = self.design.layout
        free = set(self.design.layout.free_arma.tolist())
        parts = zip(layout.split(range(layout.arma_size)), (_AR_REACH, 1.0) * 2, strict=True)
        return [_Factor(list(part), sorted(free & set(part)), reach) for part, reach in parts if free & set(part)]

    def _arma(self, point: FloatArray) -> FloatArray:
        arma = self.design.layout.fixed_arma.copy()
        arma[self.design.layout.free_arma] = point
        for factor in self._factors:
            if factor.whole:
                arma[factor.places] = _coefficients(arma[factor.places])
        return arma

    def _blocked(self, point: FloatArray) -> np.ndarray:
        arma = self._arma(point)
        blocked = np.zeros(self.design.layout.arma_size, dtype=bool)
        for factor in self._factors:
            blocked[factor.places] = not factor.whole and radius(arma[factor.places].tolist()) > factor.reach + 1e-12
        return blocked[self.design.layout.free_arma]

    def _at_edge(self, arma: FloatArray) -> list[_Factor]:
        return [factor for factor in self._factors if radius(arma[factor.places].tolist()) > 1 - ON_CIRCLE]


def _coefficients(partials: FloatArray) -> FloatArray:
    result = partials.copy()
    for k in range(1, len(partials)):
        result[:k] -= partials[k] * result[:k][::-1]
    return result


def _partials(coefficients: FloatArray, reach: float) -> FloatArray:
    """Of the factor with its roots drawn a little off the circle, where the recursion would divide by zero."""
    shrink = min(1.0, (1 - 1e-5) / max(radius(coefficients.tolist()), 0.5))
    result = coefficients * shrink ** np.arange(1, len(coefficients) + 1)
    for k in range(len(result) - 1, -1, -1):
        result[k] = np.clip(result[k], -reach * (1 - 1e-12), reach * (1 - 1e-12))
        result[:k] = (result[:k] + result[k] * result[:k][::-1]) / (1 - result[k] ** 2)
    return result
