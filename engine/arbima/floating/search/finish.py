"""From the end of a descent to an optimum: polished, invertible, and with its covariance."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from arbima.floating.likelihood.arrays import NOISE_FACTORS, Problem
from arbima.floating.likelihood.passes import run
from arbima.floating.likelihood.problem import factors_of
from arbima.floating.roots import NEXT_TO_CIRCLE, ON_CIRCLE, invertible_twin, radius
from arbima.floating.search.chart import PLAIN, SINES, WALLED, Chart
from arbima.floating.search.descent import ARMA, CONVERGED, ITERATIONS, STATE
from arbima.floating.search.newton import STRICT, UNFINISHED, polish
from arbima.model.inputs.numbers import FloatArray, IntArray

_MA_FACTORS = (1, 3)
# Of the differences that make the Hessian, in standard errors.
_SPACING = 5e-6  # the usual one, which grows with the round-off of a long series
_TRUSTED = 1e-7  # the relative error that passes
_LADDER = tuple(0.03 / 4**step for step in range(11))  # the spacings that are tried otherwise
_CLEAR_OF_CIRCLE = 0.9  # no factor whose coefficients sum to less in size has a root near the circle
_NO_DELTA = np.zeros(0)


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
    # The inverse Hessian over the layout's free parameters. Only the best optimum has one, and only if it is strict.
    # A factor that the edge of the region stopped is held fixed, and has NaN.
    covariance: FloatArray | None = None
    hessian_error: float = 0.0  # a guess at the relative error of the Hessian, and so of the covariance
    cut_short: bool = False  # whether the deadline left some starts untried
    delta: FloatArray = field(default_factory=lambda: _NO_DELTA)  # every denominator, if any was searched for


class _Polished(NamedTuple):
    """What `polish` returns."""

    outcome: int
    steps: int
    hessian_error: float
    sum_of_squares: float
    log_det: float
    arma: FloatArray
    beta: FloatArray
    covariance: FloatArray


def as_found(problem: Problem, chart: Chart, row: FloatArray) -> Optimum:
    """The optimum where a run ended, without Newton steps."""
    arma = row[ARMA:].copy()
    _, _, _, mix, norms, log_det = run(problem, arma, True)
    return Optimum(
        arma=arma,
        beta=-mix[-1, problem.flat : -1],
        sum_of_squares=float(norms[-1]),
        log_det=log_det,
        converged=bool(row[STATE] == CONVERGED),
        iterations=int(row[ITERATIONS]),
        on_circle=bool(_at_edge(problem, chart, arma, NEXT_TO_CIRCLE, _MA_FACTORS)),
    )


def polished(problem: Problem, chart: Chart, row: FloatArray, most: int, tolerance: float) -> Optimum:
    """The optimum near a run's end, in up to `most` iterations in all, to within `tolerance` standard errors.

    The likelihood is the same on both sides of the circle, so Newton steps in the coefficients reach an MA root on it
    exactly. A sum of squares goes on falling there, as a likelihood can where AR and MA roots meet on the circle, or
    where a response does not die out. Such a factor is held while the others are polished.
    """
    arma = row[ARMA:]
    iterations = int(row[ITERATIONS])
    factors = range(len(chart.modes))
    walled = factors[NOISE_FACTORS:] if problem.determinant else factors
    held = _at_edge(problem, chart, arma, ON_CIRCLE, walled)
    found = _newton(problem, chart, arma, held, most - iterations, tolerance)
    if found.outcome != STRICT:
        edge = _at_edge(problem, chart, found.arma, NEXT_TO_CIRCLE, factors)
        if edge != held:
            held = edge
            iterations += found.steps
            found = _newton(problem, chart, found.arma, held, most - iterations, tolerance)
    converged = bool(row[STATE] == CONVERGED) or (found.outcome == STRICT and most > iterations)
    iterations += found.steps
    edge = _at_edge(problem, chart, found.arma, ON_CIRCLE, _MA_FACTORS)
    if edge:
        twin = _invertible(problem, chart, found.arma, edge)
        if np.abs(twin - found.arma).max() > ON_CIRCLE / 100:
            found = _newton(problem, chart, twin, held, 0, tolerance)
        found = found._replace(arma=twin)
        edge = _at_edge(problem, chart, twin, ON_CIRCLE, _MA_FACTORS)
    return Optimum(
        arma=found.arma,
        beta=found.beta,
        sum_of_squares=found.sum_of_squares,
        log_det=found.log_det,
        converged=converged,
        iterations=iterations,
        on_circle=bool(edge),
        covariance=_over_all_free(problem, chart, held, found.covariance) if found.outcome == STRICT else None,
        hessian_error=found.hessian_error,
    )


def _newton(
    problem: Problem, chart: Chart, arma: FloatArray, held: list[int], moves: int, tolerance: float
) -> _Polished:
    """Newton steps in the coefficients themselves, with some factors held."""
    moving = chart.free
    modes = np.minimum(chart.modes, WALLED)
    if problem.determinant:
        modes[:NOISE_FACTORS] = PLAIN
    if held:
        moving = chart.free[_moving(problem, chart, held)]
        modes[held] = PLAIN
    plain = Chart(arma, moving, modes, 0.0, chart.reach)
    found = _Polished(*polish(problem, plain, moves, tolerance, _SPACING * problem.terms**0.25, 2))
    if found.outcome == STRICT and found.hessian_error > _TRUSTED:
        found = _with_best_spacing(problem, plain._replace(anchor=found.arma), found)
    if problem.determinant and moves and chart.barrier:
        # A factor with fixed lags has no twin to come back to.
        walled = np.flatnonzero(chart.modes == WALLED).tolist()
        if _at_edge(problem, chart, found.arma, -ON_CIRCLE, walled):
            return _newton(problem, chart, arma, held, 0, math.inf)._replace(outcome=UNFINISHED)
    return found


def _with_best_spacing(problem: Problem, chart: Chart, found: _Polished) -> _Polished:
    """Wide differences suffer from the criterion's shape, and narrow ones from its round-off. Between, they agree."""
    errors = np.sqrt(found.covariance.diagonal())
    units = np.outer(errors, errors)
    least = math.inf
    previous = None
    for spacing in _LADDER:
        trial = _Polished(*polish(problem, chart, 0, math.inf, spacing, 4))
        if previous is not None and trial.outcome == STRICT:
            change = float(np.abs((trial.covariance - previous) / units).max())
            if change < least:
                # Round-off has set in if the change is no longer falling as the fourth power of the spacing.
                better = trial.covariance if change < least / 50 else previous
                found = found._replace(covariance=better, hessian_error=change)
                least = change
            if change < _TRUSTED or change > 100 * least:
                break
        previous = trial.covariance if trial.outcome == STRICT else None
    return found


def _at_edge(problem: Problem, chart: Chart, arma: FloatArray, distance: float, factors: Iterable[int]) -> list[int]:
    """Those of the factors that are estimated, and have a root within `distance` of the circle or inside it."""
    values = arma.tolist()
    bounds = problem.bounds.tolist()
    edge = []
    for factor in factors:
        part = values[bounds[factor] : bounds[factor + 1]]
        if sum(map(abs, part)) > _CLEAR_OF_CIRCLE and radius(part) > 1 - distance and chart.modes[factor] != PLAIN:
            edge.append(factor)
    return edge


def _invertible(problem: Problem, chart: Chart, arma: FloatArray, edge: list[int]) -> FloatArray:
    """The point of the same likelihood whose MA factors at the edge have no root inside the circle."""
    values = arma.tolist()
    bounds = problem.bounds.tolist()
    for factor in edge:
        part = slice(bounds[factor], bounds[factor + 1])
        if chart.modes[factor] == SINES:
            values[part] = invertible_twin(values[part])
    if chart.barrier:  # a lone free lag is on the circle at ±1
        for index, factor in zip(chart.free.tolist(), factors_of(problem, chart.free), strict=True):
            if factor in _MA_FACTORS and abs(abs(values[index]) - 1) < ON_CIRCLE / 100:
                values[index] = math.copysign(1, values[index])
    return np.array(values)


def _moving(problem: Problem, chart: Chart, held: list[int]) -> IntArray:
    """Positions among the free coefficients."""
    factors = factors_of(problem, chart.free)
    return np.array([place for place, factor in enumerate(factors) if factor not in held], dtype=np.int64)


def _over_all_free(problem: Problem, chart: Chart, held: list[int], covariance: FloatArray) -> FloatArray:
    """The covariance, with NaN put in for the coefficients that were held."""
    if not held:
        return covariance
    size = len(chart.free) + len(problem.rows) - problem.flat - 1
    kept = np.concatenate([_moving(problem, chart, held), np.arange(len(chart.free), size)])
    whole = np.full((size, size), np.nan)
    whole[np.ix_(kept, kept)] = covariance
    return whole
