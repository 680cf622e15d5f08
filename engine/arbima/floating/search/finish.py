"""From the end of a descent to an optimum: polished, invertible, and with its covariance."""

import math
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from arbima.floating.likelihood.arrays import NOISE_FACTORS, Problem
from arbima.floating.likelihood.passes import run
from arbima.floating.roots import NEXT_TO_CIRCLE, ON_CIRCLE, invertible_twin, radius
from arbima.floating.search.chart import PLAIN, SINES, WALLED, Chart
from arbima.floating.search.descent import ARMA, CONVERGED, ITERATIONS, STATE
from arbima.floating.search.newton import STRICT, UNFINISHED, polish
from arbima.model.inputs.numbers import FloatArray, IntArray

_MA_FACTORS = (1, 3)
# Of the differences that make the Hessian, in standard errors: the usual spacing, which grows with the round-off of a
# long series; the relative error that passes; and the spacings that are tried otherwise.
_SPACING, _TRUSTED = 5e-6, 1e-7
_LADDER = tuple(0.03 / 4**step for step in range(11))


@dataclass(frozen=True, slots=True)
class Optimum:
    """A local minimum of a criterion, in the standardised units of its design."""

    arma: FloatArray
    beta: FloatArray
    sum_of_squares: float
    log_det: float
    converged: bool
    iterations: int
    on_circle: bool  # whether an estimated MA factor has a root on the unit circle
    # The inverse Hessian over the free arma and then beta. Only the best optimum has one, and only if it is strict.
    # A factor that the edge of the region stopped is held fixed, and has NaN.
    covariance: FloatArray | None = None
    doubt: float = 0.0  # a guess at the relative error of the covariance
    cut_short: bool = False  # whether the deadline left some starts untried
    delta: FloatArray = field(default_factory=lambda: np.zeros(0))  # every denominator


class _Polished(NamedTuple):
    outcome: int
    steps: int
    doubt: float
    sum_of_squares: float
    log_det: float
    arma: FloatArray
    beta: FloatArray
    covariance: FloatArray


def as_found(problem: Problem, chart: Chart, row: FloatArray) -> Optimum:
    """From a row of a table of runs."""
    arma = row[ARMA:].copy()
    _, _, _, mix, norms, log_det = run(problem, arma, True)
    on_circle = _has_ma(_at_edge(problem, chart, arma, NEXT_TO_CIRCLE))
    beta = -mix[-1, problem.flat : -1]
    return Optimum(
        arma, beta, float(norms[-1]), log_det, bool(row[STATE] == CONVERGED), int(row[ITERATIONS]), on_circle
    )


def polished(
    problem: Problem, chart: Chart, row: FloatArray, most: int, tolerance: float, errors: bool = True
) -> Optimum:
    """In up to `most` iterations in all, to within `tolerance` standard errors.

    The likelihood is the same on both sides of the circle, so Newton steps in the coefficients reach an MA root on it
    exactly. A sum of squares goes on falling there, as a likelihood can where AR and MA roots meet on the circle; such
    a factor is held while the others are polished. Without `errors` the covariance is left rough.
    """
    arma, iterations = row[ARMA:], int(row[ITERATIONS])
    first_walled = NOISE_FACTORS if problem.determinant else 0
    held = [factor for factor in _at_edge(problem, chart, arma, ON_CIRCLE) if factor >= first_walled]
    found = _newton(problem, chart, arma, held, most - iterations, tolerance, errors)
    if found.outcome != STRICT and (edge := _at_edge(problem, chart, found.arma, NEXT_TO_CIRCLE)) != held:
        held, iterations = edge, iterations + found.steps
        found = _newton(problem, chart, found.arma, held, most - iterations, tolerance, errors)
    converged = bool(row[STATE] == CONVERGED) or (found.outcome == STRICT and most > iterations)
    iterations += found.steps
    if edge := _at_edge(problem, chart, found.arma, ON_CIRCLE):
        twin = _invertible(problem, chart, found.arma, edge)
        if np.abs(twin - found.arma).max() > ON_CIRCLE / 100:
            found = _newton(problem, chart, twin, held, 0, tolerance, errors)
        found, edge = found._replace(arma=twin), _at_edge(problem, chart, twin, ON_CIRCLE)
    covariance = _over_all_free(problem, chart, held, found.covariance) if found.outcome == STRICT else None
    figures = found.arma, found.beta, found.sum_of_squares, found.log_det
    return Optimum(*figures, converged, iterations, _has_ma(edge), covariance, found.doubt)


def _newton(
    problem: Problem, chart: Chart, arma: FloatArray, held: list[int], moves: int, tolerance: float, errors: bool
) -> _Polished:
    moving = chart.free[_moving(problem, chart, held)] if held else chart.free
    modes = np.minimum(chart.modes, WALLED)
    if problem.determinant:
        modes[:NOISE_FACTORS] = PLAIN
    if held:
        modes[held] = PLAIN
    plain, spacing = Chart(arma, moving, modes, 0.0, chart.reach), _SPACING * problem.terms**0.25
    found = _Polished(*polish(problem, plain, moves, tolerance, spacing, 2))
    if errors and found.outcome == STRICT and found.doubt > _TRUSTED:
        found = _with_best_spacing(problem, plain._replace(anchor=found.arma), found)
    if problem.determinant and moves and chart.barrier:
        # A factor with fixed lags has no twin to come back to.
        outside = _at_edge(problem, chart, found.arma, -ON_CIRCLE)
        if any(chart.modes[factor] == WALLED for factor in outside):
            return _newton(problem, chart, arma, held, 0, math.inf, errors)._replace(outcome=UNFINISHED)
    return found


def _with_best_spacing(problem: Problem, chart: Chart, found: _Polished) -> _Polished:
    """Wide differences suffer from the criterion's shape, and narrow ones from its round-off. Between, they agree."""
    errors = np.sqrt(found.covariance.diagonal())
    units, least, previous = np.outer(errors, errors), math.inf, None
    for spacing in _LADDER:
        trial = _Polished(*polish(problem, chart, 0, math.inf, spacing, 4))
        if previous is not None and trial.outcome == STRICT:
            change = float(np.abs((trial.covariance - previous) / units).max())
            if change < least:
                # Round-off has set in if the change is no longer falling as the fourth power of the spacing.
                better = trial.covariance if change < least / 50 else previous
                found, least = found._replace(covariance=better, doubt=change), change
            if change < _TRUSTED or change > 100 * least:
                break
        previous = trial.covariance if trial.outcome == STRICT else None
    return found


def _at_edge(problem: Problem, chart: Chart, arma: FloatArray, distance: float) -> list[int]:
    """The estimated factors that have a root within `distance` of the circle, or inside it."""
    values, bounds, edge = arma.tolist(), problem.bounds.tolist(), []
    for factor in range(len(chart.modes)):
        part = values[bounds[factor] : bounds[factor + 1]]
        if sum(map(abs, part)) > 0.9 and radius(part) > 1 - distance and chart.modes[factor] != PLAIN:
            edge.append(factor)
    return edge


def _has_ma(factors: list[int]) -> bool:
    return 1 in factors or 3 in factors


def _invertible(problem: Problem, chart: Chart, arma: FloatArray, edge: list[int]) -> FloatArray:
    values, bounds = arma.tolist(), problem.bounds.tolist()
    for factor in edge:
        part = slice(bounds[factor], bounds[factor + 1])
        if factor in _MA_FACTORS and chart.modes[factor] == SINES:
            values[part] = invertible_twin(values[part])
    twin = np.array(values)
    if chart.barrier:  # a lone free lag is on the circle at ±1
        ones = chart.free[np.abs(np.abs(twin[chart.free]) - 1) < ON_CIRCLE / 100]
        ones = ones[np.isin(problem.bounds.searchsorted(ones, side="right") - 1, _MA_FACTORS)]
        twin[ones] = np.sign(twin[ones])
    return twin


def _moving(problem: Problem, chart: Chart, held: list[int]) -> IntArray:
    """Positions among the free coefficients."""
    factors = problem.bounds.searchsorted(chart.free, side="right") - 1
    return np.array([place for place, factor in enumerate(factors.tolist()) if factor not in held], dtype=np.int64)


def _over_all_free(problem: Problem, chart: Chart, held: list[int], covariance: FloatArray) -> FloatArray:
    if not held:
        return covariance
    size = len(chart.free) + len(problem.rows) - problem.flat - 1
    kept = np.concatenate([_moving(problem, chart, held), np.arange(len(chart.free), size)])
    whole = np.full((size, size), np.nan)
    whole[np.ix_(kept, kept)] = covariance
    return whole
