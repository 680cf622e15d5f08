"""Minimising a sum of squares inside a box, from its residuals alone. For criteria that have no kernel."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from itertools import combinations

import numpy as np

from arbima.model.inputs.numbers import FloatArray
from arbima.model.inputs.options import Deadline

_SLOPE_STEP = 1e-6
_CURVATURE_STEP = 1e-3  # in standard errors, as are the distances below
_NEAR = 1e-4  # nearer than this, a gain is lost in round-off
_FLAT = 1e-8  # the least curvature that a step is divided by


@dataclass(frozen=True)
class Squares:
    residuals: Callable[[FloatArray], FloatArray]  # defined a little beyond the box and the walls too
    bound: FloatArray  # on the size of each coordinate
    blocked: Callable[[FloatArray], np.ndarray]  # which coordinates have taken a point past some other wall


@dataclass(frozen=True)
class Descent:
    point: FloatArray
    converged: bool
    iterations: int


def minimise(squares: Squares, start: FloatArray, most: int, distance: float, deadline: Deadline) -> Descent:
    """Gauss-Newton steps while they gain quickly, then Newton's, until the minimum is within `distance`."""
    point = start
    newton = False
    before = math.inf
    for iteration in range(most + 1):
        step, left = _step(squares, point, newton)
        if left <= distance or (newton and before <= left < _NEAR):
            return Descent(point, not _sliding(squares, point), iteration)
        if iteration == most or deadline.remaining <= 0 or not math.isfinite(left):
            break
        moved = _line_search(squares, point, step, newton and left < _NEAR)
        if moved is None and newton:
            break
        stalled = moved is None or (iteration > 1 and left > before / 2)
        before = math.inf if stalled and not newton else left
        point = point if moved is None else moved
        newton = newton or stalled
    return Descent(point, False, iteration)


def slopes(function: Callable[[FloatArray], FloatArray], point: FloatArray, axes: FloatArray) -> FloatArray:
    """A row of derivatives along each row of `axes`."""
    rows = [function(point + _SLOPE_STEP * axis) - function(point - _SLOPE_STEP * axis) for axis in axes]
    return np.array(rows) / (2 * _SLOPE_STEP)


def curvature(
    residuals: Callable[[FloatArray], FloatArray], point: FloatArray, axes: FloatArray
) -> tuple[FloatArray, FloatArray]:
    """New axes that span the old, and in them the Hessian of S/(2σ²), with σ² the mean square.

    Each new axis is about a standard error long, so the differences are as accurate in every direction.
    """
    centre = residuals(point)
    variance = float(centre @ centre) / len(centre)
    axes = _unit_axes(slopes(residuals, point, axes), variance) @ axes

    def bend(direction: FloatArray) -> float:
        ends = (residuals(point + side * _CURVATURE_STEP * direction) for side in (1, -1))
        return float(sum((end - centre) @ (end + centre) for end in ends) / (2 * variance * _CURVATURE_STEP**2))

    hessian = np.diag([bend(axis) for axis in axes])
    for i, j in combinations(range(len(axes)), 2):
        hessian[i, j] = hessian[j, i] = (bend(axes[i] + axes[j]) - hessian[i, i] - hessian[j, j]) / 2
    return axes, hessian


def _unit_axes(jacobian: FloatArray, variance: float) -> FloatArray:
    """Rows along which the Gauss-Newton curvature is 1; a flat direction gets a row of moderate length."""
    values, vectors = np.linalg.eigh(jacobian @ jacobian.T / variance)
    return np.asarray(vectors.T / np.sqrt(np.maximum(values, 1.0))[:, None])


def _step(squares: Squares, point: FloatArray, newton: bool) -> tuple[FloatArray, float]:
    """The step among the coordinates that no wall holds, and its length in standard errors."""
    every = np.eye(len(point))
    centre = squares.residuals(point)
    variance = centre @ centre / len(centre)
    jacobian = slopes(squares.residuals, point, every).reshape(len(point), len(centre))
    if not (variance > 0 and np.isfinite(jacobian).all()):
        return np.zeros(len(point)), math.inf if variance else 0.0
    gradient = jacobian @ centre / variance
    held = _held(squares, point, -gradient)
    while not held.all():
        axes = every[~held]
        hessian = jacobian[~held] @ jacobian[~held].T / variance
        if newton:
            axes, hessian = curvature(squares.residuals, point, axes)
        if not np.isfinite(hessian).all():
            return np.zeros(len(point)), math.inf
        values, vectors = np.linalg.eigh(hessian)
        axes = vectors.T @ axes
        step = -(axes @ gradient / np.maximum(np.abs(values), _FLAT)) @ axes
        if not (_held(squares, point, step) & ~held).any():
            return step, math.sqrt(abs(step @ gradient))
        held |= _held(squares, point, step)
    return np.zeros(len(point)), 0.0


def _held(squares: Squares, point: FloatArray, direction: FloatArray) -> np.ndarray:
    nudged = point + direction * (1e-7 / max(np.abs(direction).max(initial=0), 1e-300))
    return np.asarray(((np.abs(point) >= squares.bound) & (direction * point > 0)) | squares.blocked(nudged))


def _sliding(squares: Squares, point: FloatArray) -> bool:
    """Whether a wall holds several coordinates, along which the sum might still fall."""
    moves = 1e-7 * np.vstack([np.eye(len(point)), -np.eye(len(point))])
    return any(squares.blocked(point + move).sum() > 1 for move in moves)


def _line_search(squares: Squares, point: FloatArray, step: FloatArray, trusted: bool) -> FloatArray | None:
    centre = squares.residuals(point)
    share = _room(squares, point, step, min(1.0, 0.5 / np.abs(step).max()))
    for _ in range(20):
        trial = np.clip(point + share * step, -squares.bound, squares.bound)
        if not squares.blocked(trial).any():
            moved = squares.residuals(trial)
            if (moved - centre) @ (moved + centre) < 0 or (trusted and np.isfinite(moved).all()):
                return trial
        share /= 3
    return None


def _room(squares: Squares, point: FloatArray, step: FloatArray, share: float) -> float:
    """`share`, or as much of it as reaches a wall."""
    if not squares.blocked(point + share * step).any():
        return share
    inside = 0.0
    for _ in range(45):
        middle = (inside + share) / 2
        inside, share = (inside, middle) if squares.blocked(point + middle * step).any() else (middle, share)
    return inside
