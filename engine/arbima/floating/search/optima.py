"""The search for the best optimum of a criterion. It draws no random numbers."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from arbima.floating.criterion import Criterion
from arbima.floating.likelihood.arrays import Problem
from arbima.floating.likelihood.passes import run
from arbima.floating.likelihood.problem import head, pass_cost, pose_search
from arbima.floating.search.chart import Chart
from arbima.floating.search.denominators import anchored_at, scanned_starts, separated, with_denominators
from arbima.floating.search.descent import ARMA, CONVERGED, DROPPED, ITERATIONS, STATE, STOPPED, VALUE, descend
from arbima.floating.search.finish import Optimum, as_found, polished
from arbima.floating.search.region import chart_of, initial_arma
from arbima.floating.search.regression import regression_start
from arbima.floating.search.starts import endless_starts, planned_starts
from arbima.model.inputs.numbers import FloatArray
from arbima.model.inputs.options import Deadline
from arbima.preparation.design import Design

__all__ = ["Optimum", "search"]

_NO_DEADLINE = Deadline()
_ITERATIONS = 500
_GAIN = 1e-7  # of the criterion, at which a descent has converged
_DISTANCE = 1e-9  # in standard errors, at which Newton's method has
_MOST_OPTIMA = 10
_AGREEING = 0.03  # a start this near a run in every coefficient would only follow it
_BARRIERS = (1e-3, 1e-7)  # the later weights of a barrier, as shares of its first
# With more terms than this, descents stop at a rougher gain, and only two optima are followed.
_LONG, _ROUGH_GAIN = 100_000, 0.02
# Optima this near are the same. So are those of all but one value that may lie on one ridge.
_SAME_VALUE, _SAME_ARMA, _RIDGE = 1e-3, 5e-3, 0.25
_PROBE = 0.01
_MOST_SCANS = 4
_WORTH_A_SCAN = 3.0  # how far behind the best an optimum may be
# A long series is searched on its first values. The optima that are not too far behind go on to ever longer stretches.
_FIRST_STRETCH, _GROWTH, _MOST_BEHIND = 4000, 8, 8.0
# In multiplications a pass: where a search is too short to be worth stopping, and the cost of all its starts together.
_CHEAP, _BUDGET = 20_000, 100_000_000


@dataclass(frozen=True, slots=True)
class _Settings:
    starts: int | None
    most: int
    tolerance: float | None
    deadline: Deadline

    def gain(self, problem: Problem) -> float:
        """The user's tolerance is a relative fall in S."""
        if self.tolerance is None:
            return _ROUGH_GAIN if problem.terms > _LONG else _GAIN
        return self.tolerance * problem.terms / 2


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
    errors: bool = True,
) -> list[Optimum]:
    """The distinct optima that were found, best first. The deadline can cut every start but the first and the seeds.

    `initial`, by index into arma, is the first of the `starts`. `seeds` are whole arma vectors, and come on top.
    `near` is a model that all but has the fixed coefficients, and so shows where the others have room.
    Denominators start from the design's. Without `errors` the covariance is left rough.
    """
    problem = pose_search(design, criterion)
    chart = chart_of(design.layout, criterion, near)
    given = [initial_arma(design.layout, chart, initial), *seeds] if initial and len(chart.free) else seeds
    own = starts - 1 if starts and initial and len(chart.free) else starts
    settings = _Settings(own, min(max_iterations or _ITERATIONS, 1 << 30), tolerance, deadline)
    if design.drives is None:
        return _optima(problem, chart, settings, given, errors)
    chart = with_denominators(chart, design)
    given = [np.append(seed, chart.anchor[len(seed) :]) for seed in given]
    return [separated(optimum, design) for optimum in _optima(problem, chart, settings, given, errors)]


def _optima(
    problem: Problem, chart: Chart, settings: _Settings, given: Sequence[FloatArray], errors: bool
) -> list[Optimum]:
    if not len(chart.free):
        return [polished(problem, chart, np.concatenate(([0.0, CONVERGED, 0.0], chart.anchor)), 0, 0.0)]
    tolerance = settings.tolerance
    runs, cut_short = _explore(problem, chart, settings, given)
    distance = _DISTANCE if tolerance is None else math.sqrt(2 * settings.gain(problem))
    best = polished(problem, chart, runs[0], settings.most, distance, errors)
    if problem.terms > _LONG and tolerance is None and (best.covariance is None or np.isnan(best.covariance).any()):
        runs[0, ARMA:] = best.arma  # the rough descent left too much to Newton's method
        _resume(problem, chart._replace(barrier=chart.barrier * _BARRIERS[-1]), runs[:1], settings.most, _GAIN)
        best = polished(problem, chart, runs[0], settings.most, distance, errors)
    if not math.isfinite(best.sum_of_squares + best.log_det):
        best = as_found(problem, chart, runs[0])
    optima = [replace(best, cut_short=True) if cut_short else best]
    for row in runs[1:]:
        if row[STATE] == CONVERGED and math.dist(row[ARMA:].tolist(), best.arma.tolist()) > _SAME_ARMA:
            unmoved = row[ITERATIONS] <= 1 and _falls_toward(problem, row[ARMA:].copy(), best.arma)
            optima += [] if unmoved else [as_found(problem, chart, row)]
    return optima


def _explore(
    problem: Problem, chart: Chart, settings: _Settings, given: Sequence[FloatArray]
) -> tuple[FloatArray, bool]:
    """The distinct runs, best first, and whether the deadline left some starts untried."""
    stretches = _stretches(problem)
    scans = len(problem.taps) and settings.starts not in (0, 1)
    runs, cut_short = (_with_scans if scans else _from_own_starts)(stretches[0], chart, settings)
    for stretch in stretches[1:] if len(runs) else ():
        runs = _carried(stretch, chart, settings, runs)
        # An optimum with no rival is a few standard errors from the next, and Newton's method alone is then quicker.
        unrivalled = len(runs) == 1 and not (len(given) or chart.barrier or settings.tolerance)
        if not (unrivalled and stretch is problem and problem.terms > _LONG):
            descend(stretch, chart, runs, 0, settings.most, settings.gain(stretch))
    if len(given):
        runs = _extended(problem, chart, settings, runs, np.hstack((np.zeros((len(given), ARMA)), np.array(given))))
    if not math.isfinite(runs[0, VALUE]):  # from here the criterion is finite, if it is anywhere
        runs = _extended(problem, chart, settings, runs, np.concatenate((np.zeros(ARMA), chart.anchor))[None])
    for share in _BARRIERS if chart.barrier else ():
        runs = _distinct(runs)
        _resume(problem, chart._replace(barrier=chart.barrier * share), runs, settings.most, settings.gain(problem))
    return _distinct(runs), cut_short


def _carried(stretch: Problem, chart: Chart, settings: _Settings, runs: FloatArray) -> FloatArray:
    """The runs worth taking to a longer stretch, and a fresh start if the first values were not typical of it."""
    runs = _distinct(runs)
    runs = runs[runs[:, VALUE] <= runs[0, VALUE] + _MOST_BEHIND][: 2 if stretch.terms > _LONG else None]
    failed = not math.isfinite(runs[0, VALUE])
    if settings.starts != 1 or failed:
        fresh = regression_start(stretch, chart)
        if failed or np.abs(fresh[0, ARMA:] - runs[0, ARMA:]).max() > _AGREEING:
            runs = np.concatenate((runs, fresh))
    runs[:, STATE], runs[:, ITERATIONS] = STOPPED, 0
    return runs


def _stretches(problem: Problem) -> list[Problem]:
    stretches, length = [problem], problem.rows.shape[1]
    shortest = max(_FIRST_STRETCH, 10 * problem.period)
    while length >= 2 * shortest and not len(problem.taps):  # an event may lie beyond the first values
        length = max(length // _GROWTH, shortest)
        stretch = head(problem, length)
        if stretch is None:
            break
        stretches.insert(0, stretch)
    return stretches


def _from_own_starts(problem: Problem, chart: Chart, settings: _Settings) -> tuple[FloatArray, bool]:
    if settings.starts == 1:
        runs = regression_start(problem, chart)
        descend(problem, chart, runs, 0, settings.most, settings.gain(problem))
        return runs, False
    cost, runs = pass_cost(problem), np.zeros((0, ARMA + len(chart.anchor)))
    if settings.starts is None:
        tables, wanted, unhurried = planned_starts(problem, chart), max(3, _BUDGET // cost), cost < _CHEAP
    else:
        tables, wanted, unhurried = endless_starts(problem, chart), settings.starts, False
    for table in (_one_by_one(tables) if cost >= _CHEAP else tables) if wanted else ():
        if len(runs) and not unhurried and settings.deadline.remaining <= 0:
            return runs, True
        runs, wanted = _extended(problem, chart, settings, runs, table[:wanted]), wanted - len(table)
        if wanted <= 0:
            break
        if len(runs) > 100:
            runs = _distinct(runs)
    return runs, False


def _with_scans(problem: Problem, chart: Chart, settings: _Settings) -> tuple[FloatArray, bool]:
    """Scans the denominators, tries the noise's own starts at the best of them, and scans again at each new optimum."""
    first = regression_start(problem, chart)
    valleys = scanned_starts(problem, chart, first[0, ARMA:])
    table = np.concatenate(
        [first, *(regression_start(problem, anchored_at(problem, chart, row)) for row in valleys[:, ARMA:])]
    )
    runs = _distinct(_extended(problem, chart, settings, first[:0], table))
    more, cut_short = _from_own_starts(problem, anchored_at(problem, chart, runs[0, ARMA:]), settings)
    runs = _distinct(np.concatenate((runs, more)))
    scanned: list[list[float]] = []
    while len(scanned) < _MOST_SCANS and not cut_short:
        promising = [row for row in runs.tolist() if row[VALUE] <= runs[0, VALUE] + _WORTH_A_SCAN]
        row = next((row for row in promising if not any(_same(row, old) for old in scanned)), None)
        if row is None:
            break
        if settings.deadline.remaining <= 0:
            return runs, True
        scanned.append(row)
        runs = _distinct(
            _extended(problem, chart, settings, runs, scanned_starts(problem, chart, np.array(row[ARMA:])))
        )
    return runs, cut_short


def _one_by_one(tables: Iterator[FloatArray]) -> Iterator[FloatArray]:
    return (row[None] for table in tables for row in table)


def _extended(problem: Problem, chart: Chart, settings: _Settings, runs: FloatArray, table: FloatArray) -> FloatArray:
    longer = np.concatenate((runs, table))
    descend(problem, chart, longer, len(runs), settings.most, settings.gain(problem))
    return longer


def _resume(problem: Problem, chart: Chart, runs: FloatArray, most: int, gain: float) -> None:
    """A run at the very limit of what doubles can evaluate may fail to restart. It then stays where it was."""
    before = runs.copy()
    descend(problem, chart, runs, 0, most, gain)
    failed = np.isinf(runs[:, VALUE])
    runs[failed] = before[failed]


def _distinct(runs: FloatArray) -> FloatArray:
    if len(runs) == 1:
        return runs
    kept: list[list[float]] = []
    for row in sorted(runs.tolist()):
        if not kept or (row[STATE] != DROPPED and row[VALUE] < math.inf and not any(_same(row, old) for old in kept)):
            kept.append(row)
    return np.array(kept[:_MOST_OPTIMA])


def _same(row: list[float], other: list[float]) -> bool:
    return math.dist(row[ARMA:], other[ARMA:]) < (_RIDGE if row[VALUE] - other[VALUE] < _SAME_VALUE else _SAME_ARMA)


def _falls_toward(problem: Problem, arma: FloatArray, best: FloatArray) -> bool:
    """A descent that starts where the gradient is zero stays there, though it be the worst point about."""
    step = _PROBE * (best - arma) / np.abs(best - arma).max()
    passes = [run(problem, point, True) for point in (arma, arma + step)]
    with np.errstate(divide="ignore", invalid="ignore"):  # a point may fit perfectly
        here, there = (problem.terms * np.log(norms[-1]) + det * problem.determinant for *_, norms, det in passes)
        return bool(there < here - _GAIN)
