"""Which descents a search makes, in what order, and on how much of the series."""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from arbima.floating.likelihood.arrays import Problem
from arbima.floating.likelihood.problem import head, pass_cost
from arbima.floating.search.chart import Chart
from arbima.floating.search.denominators import anchored_at, scanned_starts
from arbima.floating.search.descent import ARMA, ITERATIONS, STATE, STOPPED, VALUE
from arbima.floating.search.regression import regression_start
from arbima.floating.search.runs import LONG, Effort, distinct, extended, from_points, resume, same_optimum
from arbima.floating.search.starts import endless_starts, planned_starts, spread_starts
from arbima.model.inputs.numbers import FloatArray

BARRIERS = (1e-3, 1e-7)  # the later weights of a barrier, as shares of its first

# In multiplications a pass.
_CHEAP = 20_000  # a search of passes this cheap is too short to be worth stopping
_BUDGET = 100_000_000  # for one pass of each start
_FEWEST_STARTS = 3
_LONGEST_TABLE = 100  # of runs, before it is thinned

# A long series is searched on its first values. The optima that are not too far behind go on to ever longer stretches.
_FIRST_STRETCH = 4000
_GROWTH = 8
_MOST_BEHIND = 8.0
_FOLLOWED_WHEN_LONG = 2
_AGREEING = 0.03  # a start this near a run in every coefficient would only follow it

_JOINT_STARTS = range(-20, -8)  # places in the sequence of spread starts that no other step takes
_MOST_SCANS = 4
_WORTH_A_SCAN = 3.0  # how far behind the best an optimum may be


def explore(problem: Problem, chart: Chart, effort: Effort, seeds: Sequence[FloatArray]) -> tuple[FloatArray, bool]:
    """The distinct runs, best first, and whether the deadline left some starts untried."""
    first, *longer = _stretches(problem)
    if len(problem.taps) and effort.starts not in (0, 1):
        runs, cut_short = _with_scans(first, chart, effort)
    else:
        runs, cut_short = _from_own_starts(first, chart, effort)
    for stretch in longer:
        if not len(runs):
            break
        runs = _carried(stretch, chart, effort, runs)
        # An optimum with no rival is a few standard errors from the next, and Newton's method alone is then quicker.
        unrivalled = len(runs) == 1 and not (len(seeds) or chart.barrier or effort.tolerance)
        if not (unrivalled and stretch is problem and problem.terms > LONG):
            effort.descend(stretch, chart, runs)
    if len(seeds):
        runs = extended(problem, chart, effort, runs, from_points(np.array(seeds)))
    if not math.isfinite(runs[0, VALUE]):  # at the anchor the criterion is finite, if it is anywhere
        runs = extended(problem, chart, effort, runs, from_points(chart.anchor[None]))
    if chart.barrier:
        for share in BARRIERS:
            runs = distinct(runs)
            resume(problem, chart._replace(barrier=chart.barrier * share), effort, runs)
    return distinct(runs), cut_short


def _stretches(problem: Problem) -> list[Problem]:
    """Ever longer heads of the problem, and last the whole."""
    stretches = [problem]
    if len(problem.taps):  # an event may lie beyond the first values
        return stretches
    length = problem.rows.shape[1]
    shortest = max(_FIRST_STRETCH, 10 * problem.period)
    while length >= 2 * shortest:
        length = max(length // _GROWTH, shortest)
        stretch = head(problem, length)
        if stretch is None:
            break
        stretches.insert(0, stretch)
    return stretches


def _carried(stretch: Problem, chart: Chart, effort: Effort, runs: FloatArray) -> FloatArray:
    """The runs worth taking to a longer stretch, and a fresh start if the first values were not typical of it."""
    runs = distinct(runs)
    runs = runs[runs[:, VALUE] <= runs[0, VALUE] + _MOST_BEHIND]
    if stretch.terms > LONG:
        runs = runs[:_FOLLOWED_WHEN_LONG]
    failed = not math.isfinite(runs[0, VALUE])
    if effort.starts != 1 or failed:
        fresh = regression_start(stretch, chart)
        if failed or np.abs(fresh[0, ARMA:] - runs[0, ARMA:]).max() > _AGREEING:
            runs = np.concatenate((runs, fresh))
    runs[:, STATE] = STOPPED
    runs[:, ITERATIONS] = 0
    return runs


def _from_own_starts(problem: Problem, chart: Chart, effort: Effort) -> tuple[FloatArray, bool]:
    if effort.starts == 0:
        return np.zeros((0, ARMA + len(chart.anchor))), False
    if effort.starts == 1:
        runs = regression_start(problem, chart)
        effort.descend(problem, chart, runs)
        return runs, False
    cost = pass_cost(problem)
    if effort.starts is not None:
        return _in_turn(problem, chart, effort, endless_starts(problem, chart), effort.starts)
    if cost >= _CHEAP:
        return _in_turn(problem, chart, effort, planned_starts(problem, chart), max(_FEWEST_STARTS, _BUDGET // cost))
    runs = np.concatenate(list(planned_starts(problem, chart)))
    effort.descend(problem, chart, runs)
    return runs, False


def _in_turn(
    problem: Problem, chart: Chart, effort: Effort, tables: Iterator[FloatArray], wanted: int
) -> tuple[FloatArray, bool]:
    """Descends from `wanted` starts, with a look at the clock between tables, or between runs if they are costly."""
    if pass_cost(problem) >= _CHEAP:
        tables = (row[None] for table in tables for row in table)
    runs = np.zeros((0, ARMA + len(chart.anchor)))
    for table in tables:
        if len(runs) and effort.deadline.remaining <= 0:
            return runs, True
        runs = extended(problem, chart, effort, runs, table[:wanted])
        wanted -= len(table)
        if wanted <= 0:
            break
        if len(runs) > _LONGEST_TABLE:
            runs = distinct(runs)
    return runs, False


def _with_scans(problem: Problem, chart: Chart, effort: Effort) -> tuple[FloatArray, bool]:
    """Scans the denominators, tries the noise's own starts at the best of them, and scans again at each new optimum."""
    first = regression_start(problem, chart)
    valleys = scanned_starts(problem, chart, first[0, ARMA:])
    in_valleys = [regression_start(problem, anchored_at(problem, chart, point)) for point in valleys[:, ARMA:]]
    runs = np.concatenate([first, *in_valleys])
    effort.descend(problem, chart, runs)
    best = distinct(runs)[0]
    more, cut_short = _from_own_starts(problem, anchored_at(problem, chart, best[ARMA:]), effort)
    runs = np.concatenate((runs, more))
    if not cut_short:  # some optima need a change in the noise and in a denominator together
        spread = spread_starts(problem.bounds, chart, _JOINT_STARTS)
        runs = extended(problem, chart, effort, runs, spread)
    runs = distinct(runs)
    scanned: list[list[float]] = []
    while len(scanned) < _MOST_SCANS and not cut_short:
        promising = [row for row in runs.tolist() if row[VALUE] <= runs[0, VALUE] + _WORTH_A_SCAN]
        fresh = [row for row in promising if not any(same_optimum(row, old) for old in scanned)]
        if not fresh:
            break
        if effort.deadline.remaining <= 0:
            return runs, True
        scanned.append(fresh[0])
        starts = scanned_starts(problem, chart, np.array(fresh[0][ARMA:]))
        runs = distinct(extended(problem, chart, effort, runs, starts))
    return runs, cut_short
