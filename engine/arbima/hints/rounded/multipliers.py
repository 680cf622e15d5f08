"""Multipliers that make a quadratic form in the errors definite, at little cost to its lower bound."""

from collections.abc import Iterator

import numpy as np

from arbima.model.inputs.numbers import FloatArray

_DESCENTS = 6
_FLOORS = (0.6, 1.1)  # of the multipliers that would make the errors' block diagonally dominant


def multipliers(form: FloatArray, unknowns: int) -> Iterator[FloatArray]:
    """Yields the slopes at the errors that seem worst, raised where the form curves down."""
    cross = form[:unknowns, unknowns:]
    matrix = form[unknowns:, unknowns:] - cross.T @ np.linalg.solve(form[:unknowns, :unknowns], cross)
    bend = matrix[:-1, :-1]
    slope = matrix[:-1, -1]
    stiffness = np.abs(bend).sum(axis=1) + 1e-300
    dominant = stiffness - 2 * np.maximum(bend.diagonal(), 0)
    errors = _descended(bend, slope, stiffness, -np.sign(slope), _DESCENTS)
    for floor in _FLOORS:
        yield np.maximum(np.maximum(-(slope + bend @ errors) * errors, floor * dominant), 0.05 * stiffness)
    # Those are too large for a form that mostly curves up, and steeply. It may be positive all the same.
    if bend.trace() > 0 and matrix[-1, -1] + (2 * slope + bend @ errors) @ errors > 0:
        errors = _descended(bend, slope, stiffness, errors, 10 * _DESCENTS)
        lowest = max(-1.3 * np.linalg.eigvalsh(bend)[0], 0.0)
        yield np.maximum(-(slope + bend @ errors) * errors, lowest + 1e-3 * stiffness)


def _descended(bend: FloatArray, slope: FloatArray, stiffness: FloatArray, start: FloatArray, steps: int) -> FloatArray:
    """By accelerated projected gradients."""
    errors = ahead = start
    for step in range(steps):
        before = errors
        errors = np.clip(ahead - (slope + bend @ ahead) / stiffness, -1, 1)
        ahead = errors + step / (step + 3) * (errors - before)
    return errors
