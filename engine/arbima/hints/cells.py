"""The hints for a cell's bound, and the side to split it on. Nothing here is trusted: a mistake can only cost time."""

from dataclasses import dataclass

import numpy as np
import scipy

from arbima.interval.arithmetic.cholesky import bands, cholesky
from arbima.interval.bound.cell import Hints
from arbima.interval.bound.matrices import hankel, shifts, toeplitz
from arbima.interval.bound.problem import Problem
from arbima.model.inputs.numbers import FloatArray

# Where Q changes by more than this share within a cell, the bound does without the first p values.
_ROUGH = 0.9
# V is solved for a spectrum that is raised by this many times its change over the cell, so that no trough resonates.
_DAMPING = 0.6
_COLUMN_WEIGHT = 3.0  # of a regressor's loss; the response's is n


@dataclass(frozen=True)
class Survey:
    hints: Hints
    values: FloatArray  # about F at each centre, or infinity; exact for a cell of no size
    losses: FloatArray  # about how much the bound loses by each side of each cell


def survey(problem: Problem, centres: FloatArray, halves: FloatArray) -> Survey:
    stencil = _Stencil(problem, centres, halves)
    dual, ar_losses, head_inverse, log_det = stencil.solve()
    form = cholesky(stencil.filtered[:, 0] @ dual.mT)
    log_det += 2 * np.log(np.diagonal(form, 0, 1, 2)[:, : problem.gaps]).sum(axis=1)
    values = log_det + problem.observations * np.log((problem.residual(form) ** 2).sum(axis=1))
    weights = np.sqrt([_COLUMN_WEIGHT] * (form.shape[1] - 1) + [problem.observations])
    whiten = weights[:, None] * _inverse(form)
    losses = stencil.start_losses(whiten @ dual, head_inverse)
    losses[:, : problem.space.ar.size] += ((whiten[:, None] @ ar_losses) * whiten[:, None]).sum(axis=(2, 3))
    losses[:, problem.space.ar.size :] += stencil.ma_losses(whiten @ dual)
    losses = np.where(np.isfinite(losses), losses, 0.0) + 0.1 * problem.observations * halves**2
    hints = Hints(stencil.ar[:, 0], stencil.ma[:, 0], dual, stencil.gain)
    return Survey(hints, np.where(stencil.rough | np.isnan(values), np.inf, values), losses)


class _Stencil:
    """The model at each cell's centre, and then at the middle of one face for each coordinate."""

    def __init__(self, problem: Problem, centres: FloatArray, halves: FloatArray) -> None:
        self.problem = problem
        space = problem.space
        self.degree = degree = space.ar.degree
        ar, ma = space.split(centres[:, None] + np.eye(space.size + 1, space.size, -1) * halves[:, None])
        self.ar = space.ar.at(ar).mid
        self.ma = space.ma.at(ma).mid
        lower = toeplitz(self.ar, degree)
        upper = hankel(self.ar)
        self.start = lower @ hankel(self.ma) - toeplitz(self.ma, degree) @ upper
        self.precision = lower.mT @ lower - upper @ upper
        factor = cholesky(self.precision[:, 0])
        self.root = _inverse(factor)[:, None]
        self.strain = self.root @ _steps(self.precision) @ self.root.mT
        self.rough = np.isnan(factor[:, -1, -1]) | (np.abs(self.strain).sum(axis=(1, 2)).max(axis=1) > _ROUGH)
        self.gain = np.where(self.rough[:, None, None], 0.0, self.start[:, 0] @ (self.root.mT @ self.root)[:, 0])
        filters = np.concatenate((self.ar[:, :1], _steps(self.ar)[:, : space.ar.size]), axis=1)
        filtered = filters[..., space.ar.lags] @ problem.lagged.mid
        self.filtered = filtered.reshape(*filters.shape[:2], *problem.rows.mid.shape)
        if problem.mean is not None:
            self.filtered[self.rough, :, problem.mean] = np.eye(filters.shape[1], 1)
        self.filtered[self.rough, ..., : space.ar.lags[-1]] = 0.0

    def solve(self) -> tuple[FloatArray, FloatArray, FloatArray, FloatArray]:
        """V; the forms in K⁻¹ of each AR step's change to ΦY; the corner of K⁻¹; and log det K."""
        degree = self.degree
        count, _, rows, length = self.filtered.shape
        lower = toeplitz(self.ma[:, 0], degree + 1)
        leading = lower @ lower.mT
        upper = hankel(self.ma[:, 0])
        rough = self.rough[:, None, None]
        leading[:, :-1, :-1] += np.where(rough, upper @ upper, self.gain @ self.start[:, 0].mT)
        stored = bands(leading, length)
        stored[..., 0] += _DAMPING * np.linalg.norm(_steps(self.ma), axis=2).sum(axis=1, keepdims=True) ** 2
        stored[self.rough, : self.problem.space.ar.lags[-1]] = np.eye(1, degree + 1)
        heads = degree if self.problem.space.ar.size else 0
        units = np.broadcast_to(np.eye(heads, length), (count, heads, length))
        solved = np.concatenate((units, self.filtered.reshape(count, -1, length)), axis=1)
        for band, sides in zip(stored, solved, strict=True):
            factor, solution, failed = scipy.linalg.lapack.dpbsv(band.T, sides.T, lower=1, overwrite_ab=1)
            band[:, 0] = np.nan if failed else factor[0]
            sides[:] = solution.T
        duals = solved[:, heads:].reshape(count, -1, rows, length)
        head_inverse = solved[:, :heads, :degree] if heads else np.zeros((count, degree, degree))
        forms = duals[:, 1:] @ self.filtered[:, 1:].mT
        return duals[:, 0], forms, head_inverse, 2 * np.log(stored[..., 0]).sum(axis=1)

    def start_losses(self, dual: FloatArray, head_inverse: FloatArray) -> FloatArray:
        gain = self.gain[:, None]
        steps = _steps(self.ar)
        moved = (_steps(self.start) - gain @ _steps(self.precision)) @ self.root.mT
        tangents = gain @ toeplitz(steps, self.degree).mT, gain @ hankel(steps)
        change = np.concatenate((moved, *tangents), axis=3)
        squares = ((dual[:, None, :, : self.degree] @ change) ** 2).sum(axis=(2, 3))
        smooth = squares + 3 * ((head_inverse[:, None] @ change) * change).sum(axis=(2, 3))
        strain = np.log1p((self.strain**2).sum(axis=(2, 3)))
        return np.asarray(np.where(self.rough[:, None], 2 * strain, smooth + 0.1 * strain))

    def ma_losses(self, dual: FloatArray) -> FloatArray:
        space = self.problem.space
        steps = _steps(self.ma)[:, space.ar.size :][..., space.ma.lags]
        return np.asarray(4 * ((steps @ shifts(dual, -space.ma.lags)) ** 2).sum(axis=2))


def _steps(values: FloatArray) -> FloatArray:
    return values[:, 1:] - values[:, :1]


def _inverse(factors: FloatArray) -> FloatArray:
    """The identity stands in for a Cholesky factor that failed."""
    identity = np.eye(factors.shape[-1])
    factors = np.where(np.isfinite(factors).all(axis=(1, 2), keepdims=True), factors, identity)
    result = np.zeros(factors.shape)
    for j in range(len(identity)):
        result[:, j] = (identity[j] - (factors[:, j, None, :j] @ result[:, :j])[:, 0]) / factors[:, j, j, None]
    return result
