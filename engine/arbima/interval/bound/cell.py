"""A lower bound on F = n log S + log det over a cell, from its vertices alone.

With K = ΦΓΦᵀ = ΘΘᵀ + CQ⁻¹Cᵀ, the matrices Z⁻ and K⁻ below are concave in each coordinate, and F is at least a concave,
increasing function of them. That is so for any hints, which decide only how close the bound is.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from arbima.interval.arithmetic.cholesky import band_pivots, factor_below
from arbima.interval.arithmetic.doubles import Doubles, log_product
from arbima.interval.bound.matrices import blocks, hankel, precision_above, precision_below, shifts, toeplitz
from arbima.interval.bound.problem import Problem
from arbima.model.inputs.numbers import FloatArray


@dataclass(frozen=True)
class Hints:
    """One of each for each cell. The best values are those at its centre."""

    ar: FloatArray  # where the tangents touch
    ma: FloatArray
    dual: FloatArray  # Vᵀ, near (K⁻¹ΦY)ᵀ
    gain: FloatArray  # W, near CQ⁻¹


class Corners:
    """The axes of every array are: cell, AR vertex, MA vertex, and then those of a vector or a matrix."""

    def __init__(self, problem: Problem, centres: FloatArray, halves: FloatArray, hints: Hints) -> None:
        self.problem = problem
        self.hints = hints
        space = problem.space
        ar_centres, ma_centres = space.split(centres)
        ar_halves, ma_halves = space.split(halves)
        self._ar_vertices = space.ar.vertices(ar_centres, ar_halves)[:, :, None]
        self._ma_vertices = space.ma.vertices(ma_centres, ma_halves)[:, None]
        self.ar = space.ar.at(self._ar_vertices)
        self.ma = space.ma.at(self._ma_vertices)
        ar_lower, ar_upper = blocks(self.ar)
        ma_lower, ma_upper = blocks(self.ma)
        self.start = ar_lower @ ma_upper - ma_lower @ ar_upper  # C

    def points(self) -> FloatArray:
        """The coordinates of every vertex."""
        sides = (self._ar_vertices, self._ma_vertices)
        shape = np.broadcast_shapes(*(side.shape[:-1] for side in sides))
        return np.concatenate([np.broadcast_to(side, (*shape, side.shape[-1])) for side in sides], axis=-1)

    def squares(self) -> Doubles:
        """n log S, and the gaps' share of the determinant. NaN at a vertex where Z⁻ is not proved definite."""
        problem = self.problem
        degree = self.problem.space.ar.degree
        lower = factor_below(self.bordered())
        residual = Doubles.of(problem.residual(lower))
        total = log_product((residual[..., None, :] @ residual[..., None]).lower[..., 0])
        gaps = log_product(np.diagonal(lower, 0, -2, -1)[..., degree : degree + problem.gaps])
        return total * float(problem.observations) + gaps * 2.0

    def log_det(self, cells: NDArray[np.bool_]) -> Doubles:
        """log det K, for the chosen cells. NaN at a vertex where K⁻ is not proved definite."""
        # With no MA terms, K is the identity after its corner.
        space = self.problem.space
        length = self.problem.length if len(space.ma.lags) > 1 else space.ar.degree + 1
        return log_product(band_pivots(self.banded(cells), length)) * 2.0

    def banded(self, cells: NDArray[np.bool_]) -> Doubles:
        """The first r + 1 rows and columns of K⁻, which is at most K."""
        hints = self.hints
        degree = self.problem.space.ar.degree
        gain = hints.gain[cells, None, None]
        centre = toeplitz(hints.ma[cells, None, None], degree + 1)
        lower = self.ma[cells].moved(lambda x: toeplitz(x, degree + 1))
        step = lower - centre
        cross = self.start[cells] @ gain.mT
        corner = cross + cross.mT - gain @ precision_above(self.ar[cells], hints.ar[cells, None, None]) @ gain.mT
        return lower @ lower.mT - step @ step.mT + corner.moved(_padded)

    def bordered(self) -> Doubles:
        """Z⁻, whose Schur complement is at most VᵀΦY + YᵀΦᵀV − VᵀKV, and so at most YᵀΓ⁻¹Y."""
        problem = self.problem
        space = self.problem.space
        dual = self.hints.dual
        degree = space.ar.degree
        count = len(dual)
        shape = problem.rows.mid.shape
        # Where V starts with p zeros it meets only the pure MA part of Φw, and the mean only up to a factor φ(1).
        headless = np.reshape(~dual[..., : space.ar.lags[-1]].any(axis=(1, 2)), (count, 1, 1, 1, 1))
        filtered = self.ar[:, :, 0, space.ar.lags] @ problem.lagged
        filtered = filtered.moved(lambda x: x.reshape(count, -1, 1, *shape))
        if problem.mean is not None:
            filtered = filtered.replaced(headless & (np.arange(shape[0]) == problem.mean)[:, None], 1.0)
        shocks = self.ma[:, 0][..., space.ma.lags] @ shifts(dual, -space.ma.lags)
        shocks = shocks.moved(lambda x: x.reshape(count, 1, -1, *shape))
        linear = filtered @ dual[:, None, None].mT
        form = linear + linear.mT - shocks @ shocks.mT
        border = dual[:, None, None, :, :degree] @ self.start.replaced(headless, self.ma.moved(hankel))
        precision = precision_below(self.ar, self.hints.ar[:, None, None]).replaced(headless, np.eye(degree))
        precision = precision.moved(lambda x: np.broadcast_to(x, self.start.mid.shape))
        return Doubles.joined([Doubles.joined([precision, border.mT], -1), Doubles.joined([border, form], -1)], -2)


def least(values: Doubles) -> FloatArray:
    """For each cell, a double below every vertex's value; −∞ if any is not finite."""
    return np.asarray(values.lower.min(axis=(1, 2)))


def lower_bounds(corners: Corners, level: float, tilt: Doubles | None = None) -> FloatArray:
    """Of F; or of F where `tilt` ≤ 0, for a tilt that is affine in each coordinate. Passing `level` is enough."""
    squares = corners.squares()
    versions = [squares] if tilt is None else [squares, squares + tilt]
    bounds = np.max([least(version) for version in versions], axis=0)  # log det K ≥ log det ΘΘᵀ = 0
    wanted = np.isfinite(bounds) & (bounds < level)
    if wanted.any():
        log_det = corners.log_det(wanted)
        bounds[wanted] = np.max([bounds[wanted], *(least(version[wanted] + log_det) for version in versions)], axis=0)
    return np.asarray(bounds)


def _padded(matrices: FloatArray) -> FloatArray:
    result = np.zeros((*matrices.shape[:-2], matrices.shape[-2] + 1, matrices.shape[-1] + 1))
    result[..., :-1, :-1] = matrices
    return result
