"""The search for the best optimum of a criterion. It draws no random numbers."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from arbima.floating.criterion import Criterion
from arbima.floating.likelihood.arrays import Problem
from arbima.floating.likelihood.passes import run
from arbima.floating.likelihood.problem import pose, pose_search
from arbima.floating.search.chart import Chart
from arbima.floating.search.denominators import separated, with_denominators
from arbima.floating.search.descent import ARMA, CONVERGED, ITERATIONS, STATE
from arbima.floating.search.exploration import BARRIERS, explore
from arbima.floating.search.finish import Optimum, as_found, polished
from arbima.floating.search.fixed_constant import tied_optima
from arbima.floating.search.region import chart_of, initial_arma
from arbima.floating.search.runs import GAIN, LONG, SAME_POINT, Effort, from_points, resume
from arbima.model.inputs.numbers import FloatArray
from arbima.model.inputs.options import Deadline
from arbima.preparation.design import Design

__all__ = ["Optimum", "at_best_delta", "rough_arma", "search"]

_NO_DEADLINE = Deadline()
_ITERATIONS = 500
_MOST_ITERATIONS = 1 << 30
_DISTANCE = 1e-9  # in standard errors, at which Newton's method has converged
_PROBE = 0.01  # a step from a doubtful optimum toward the best


def search(
    design: Design,
    criterion: Criterion,
    *,
    starts: int | None = None,
    initial: Mapping[int, float] | None = None,
    seeds: Sequence[FloatArray] = (),
    near: FloatArray | None = None,
    max_iterations: int | None = None,
    tolerance: float | None = None,
    deadline: Deadline = _NO_DEADLINE,
    rivals: bool = False,
) -> list[Optimum]:
    """The distinct optima that were found, best first. The deadline can cut every start but the first and the seeds.

    `initial`, by index into arma, is the first of the `starts`. `seeds` are whole arma vectors, and come on top.
    Denominators start from the design's, unless a seed has them too.
    `near` is a model that all but has the fixed coefficients, and so shows where the others have room.
    With `rivals`, a number of `starts` or a denominator, runs that fall behind are followed for longer.
    """
    problem = pose_search(design, criterion)
    chart = chart_of(design.layout, criterion, near)
    rivals = rivals or starts is not None or design.drives is not None
    if initial and len(chart.free):
        seeds = [initial_arma(design.layout, chart, initial), *seeds]
        starts = starts and starts - 1
    effort = Effort(starts, min(max_iterations or _ITERATIONS, _MOST_ITERATIONS), tolerance, deadline, rivals)
    if design.layout.constant is not None:
        return tied_optima(design, criterion, effort, seeds, _optima(problem, chart, effort, seeds))
    if design.drives is None:
        return _optima(problem, chart, effort, seeds)
    chart = with_denominators(chart, design)
    seeds = [np.append(seed, chart.anchor[len(seed) :]) for seed in seeds]
    return [separated(optimum, design) for optimum in _optima(problem, chart, effort, seeds)]


def rough_arma(
    design: Design, *, starts: int | None = 1, seeds: Sequence[FloatArray] = (), deadline: Deadline = _NO_DEADLINE
) -> FloatArray:
    """The arma vector at which the best descent of the likelihood ends, at the design's denominators.

    With no Newton steps and no covariance, it takes half the time, and is good to about 0.001 standard errors.
    """
    chart = chart_of(design.layout, Criterion.LIKELIHOOD)
    if not len(chart.free):
        return chart.anchor
    problem = pose(design, Criterion.LIKELIHOOD)
    effort = Effort(starts, _ITERATIONS, 2 * GAIN / problem.terms, deadline, rivals=False)
    runs, _ = explore(problem, chart, effort, seeds)
    return runs[0, ARMA:].copy()


def at_best_delta(design: Design, deadline: Deadline) -> Design:
    """The design at the denominators of the highest likelihood, for work that treats its columns as given."""
    if design.drives is None:
        return design
    return design.at(search(design, Criterion.LIKELIHOOD, deadline=deadline)[0].delta)


def _optima(problem: Problem, chart: Chart, effort: Effort, seeds: Sequence[FloatArray]) -> list[Optimum]:
    if not len(chart.free):
        only = from_points(chart.anchor[None])[0]
        only[STATE] = CONVERGED
        return [polished(problem, chart, only, 0, 0.0)]
    runs, cut_short = explore(problem, chart, effort, seeds)
    best = _finished(problem, chart, effort, runs[:1])
    optima = [replace(best, cut_short=True) if cut_short else best]
    for row in runs[1:]:
        if _is_rival(problem, row, best.arma):
            optima.append(as_found(problem, chart, row))
    return optima


def _finished(problem: Problem, chart: Chart, effort: Effort, table: FloatArray) -> Optimum:
    """The optimum of the one run in the table."""
    row = table[0]
    distance = _DISTANCE if effort.tolerance is None else math.sqrt(2 * effort.gain(problem))
    best = polished(problem, chart, row, effort.iterations, distance)
    was_rough = problem.terms > LONG and effort.tolerance is None
    if was_rough and (best.covariance is None or np.isnan(best.covariance).any()):
        # The descent left too much to Newton's method.
        row[ARMA:] = best.arma
        fine = replace(effort, tolerance=2 * GAIN / problem.terms)
        resume(problem, chart._replace(barrier=chart.barrier * BARRIERS[-1]), fine, table)
        best = polished(problem, chart, row, effort.iterations, distance)
    if math.isfinite(best.sum_of_squares + best.log_det):
        return best
    return as_found(problem, chart, row)


def _is_rival(problem: Problem, row: FloatArray, best: FloatArray) -> bool:
    """Whether a run ended at another optimum than the best."""
    if row[STATE] != CONVERGED or math.dist(row[ARMA:].tolist(), best.tolist()) <= SAME_POINT:
        return False
    if row[ITERATIONS] > 1:
        return True
    # A descent that starts where the gradient is zero stays there, though it be the worst point about.
    point = row[ARMA:].copy()
    step = _PROBE * (best - point) / np.abs(best - point).max()
    return not _twice_criterion(problem, point + step) < _twice_criterion(problem, point) - GAIN


def _twice_criterion(problem: Problem, point: FloatArray) -> float:
    *_, norms, log_det = run(problem, point, True)
    with np.errstate(divide="ignore", invalid="ignore"):  # a point may fit perfectly
        value = float(problem.terms * np.log(norms[-1]))
    return value + log_det if problem.determinant else value
