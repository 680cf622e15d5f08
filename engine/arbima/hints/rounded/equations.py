"""Guesses from an expansion taken at face value. The module itself serves as the proof's `Hints`."""

import numpy as np

from arbima.interval.arithmetic.ladder import check_time
from arbima.interval.uncertain.bounds.expansion import Expansion
from arbima.interval.uncertain.bounds.hinting import Extremes
from arbima.interval.uncertain.bounds.statistics import Statistics
from arbima.interval.uncertain.box import Box
from arbima.model.inputs.numbers import FloatArray

_CLIMBS = 4
_SEPARATIONS = 5
_ASCENT_WORK = 2e6  # values times steps


def extremes(expansion: Expansion, goals: FloatArray) -> Extremes:
    """Each step solves for z, and then moves e against the equations."""
    statistics = expansion.statistics
    equations = expansion.rows[: goals.shape[1] - 1]
    errors = np.zeros((len(goals), len(statistics.radii)))
    best = Extremes(np.full(len(goals), -np.inf), errors.copy(), np.zeros(goals.shape[::2]), errors.copy())
    for step in range(_CLIMBS + 1):
        changes = _changes(statistics, errors)
        linear = np.einsum("fzs,gs->gfz", equations, changes)
        point = _with_one(-_solve(linear[:, :, 1:], linear[:, :, 0]))
        values = np.einsum("gzs,gz,gs->g", goals, point, changes)
        better = values > best.values
        best.values[better] = values[better]
        best.errors[better] = errors[better]
        best.changes[better] = changes[better]
        rows = goals - np.tensordot(multipliers(expansion, goals, changes), equations, 1)
        weights = np.einsum("gzs,gz->gs", rows, point)[:, 1:]
        if step == 0:
            best.gradients[:] = weights @ statistics.linear
        if step < _CLIMBS:
            errors = _highest(statistics, weights)
    return best


def multipliers(expansion: Expansion, goals: FloatArray, changes: FloatArray) -> FloatArray:
    jacobians = np.einsum("fzs,gs->gzf", expansion.rows[: goals.shape[1] - 1, 1:], changes)
    return _solve(jacobians, np.einsum("gzs,gs->gz", goals[:, 1:], changes))


def extent(expansion: Expansion) -> Box:
    size = len(expansion.box.lower)
    goals = np.zeros((size, *expansion.rows.shape[1:]))
    goals[:, 1:, 0] = np.eye(size)
    values = extremes(expansion, np.concatenate([-goals, goals])).values
    return Box(-values[:size], values[size:])


def separator(expansion: Expansion, point: FloatArray, allowed: Box, widths: FloatArray) -> FloatArray:
    """The least F, by Frank and Wolfe's steps."""
    statistics = expansion.statistics
    rows = np.append(1.0, point - expansion.box.centre) @ expansion.rows[: len(point)] / widths[:, None]
    nearest = rows[:, 0]
    shares = np.linspace(0, 1, 21)[:, None]
    for _ in range(_SEPARATIONS):
        errors = _highest(statistics, -np.clip(nearest, allowed.lower, allowed.upper)[None] @ rows[:, 1:])
        tried = nearest + shares * (rows @ _changes(statistics, errors)[0] - nearest)
        nearest = tried[np.square(np.clip(tried, allowed.lower, allowed.upper)).sum(axis=1).argmin()]
    return np.asarray(nearest / widths)


def ascend(statistics: Statistics, slope: FloatArray, lags: FloatArray, peak: FloatArray) -> FloatArray:
    """By accelerated projected gradients."""
    radii = statistics.radii
    stiffness = 2 * (peak + np.abs(lags).sum(axis=1, keepdims=True)) + 1e-280
    point = ahead = np.clip(slope / stiffness, -radii, radii)
    affordable = int(_ASCENT_WORK / (slope.size * len(statistics.delays) + 1))
    for step in range(min(40, max(4, affordable))):
        check_time()
        bend = _centred(statistics, statistics.lagged(lags, _centred(statistics, ahead)))
        before = point
        point = np.clip(ahead + (slope + bend - 2 * peak * ahead) / stiffness, -radii, radii)
        if np.square(point - before).sum(axis=1).max(initial=0) <= 1e-5 * statistics.energy:
            break
        ahead = point + step / (step + 3) * (point - before)
    return np.asarray(point)


def _highest(statistics: Statistics, weights: FloatArray) -> FloatArray:
    """Returns for each row of `weights` errors that make that combination of the statistics large."""
    parts = [weights[rows] for rows in statistics.chunks(len(weights))]
    no_peak = np.zeros(1)
    return np.vstack([ascend(statistics, part @ statistics.linear, part @ statistics.lags, no_peak) for part in parts])


def _changes(statistics: Statistics, errors: FloatArray) -> FloatArray:
    """Returns 1 and then the changes in the statistics, less their rests, for each row of `errors`."""
    v = _centred(statistics, errors)
    sums = [np.einsum("ij,ij->i", v[:, lag:], v[:, : max(v.shape[1] - lag, 0)]) for lag in statistics.delays]
    quadratic = np.reshape(sums, (len(sums), len(errors))).T @ statistics.lags.T
    return _with_one(errors @ statistics.linear.T + quadratic)


def _centred(statistics: Statistics, errors: FloatArray) -> FloatArray:
    return errors - errors.mean(axis=1, keepdims=True) if statistics.centred else errors


def _solve(matrices: FloatArray, rights: FloatArray) -> FloatArray:
    return np.asarray((np.linalg.pinv(np.nan_to_num(matrices)) @ rights[:, :, None])[:, :, 0])


def _with_one(rows: FloatArray) -> FloatArray:
    return np.hstack([np.ones((len(rows), 1)), rows])
