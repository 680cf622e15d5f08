"""Tables of descents: adding to one, and telling its distinct optima apart."""

import math
from dataclasses import dataclass

import numpy as np

from arbima.floating.likelihood.arrays import Problem
from arbima.floating.search.chart import Chart
from arbima.floating.search.descent import ARMA, DROPPED, STATE, VALUE, descend
from arbima.model.inputs.numbers import FloatArray
from arbima.model.inputs.options import Deadline

GAIN = 1e-7  # of the criterion, at which a descent has converged
LONG = 100_000  # terms, beyond which descents stop at a rougher gain
_ROUGH_GAIN = 0.02

SAME_POINT = 5e-3  # optima this near are the same
# So are those of all but one value that may lie on one ridge.
_SAME_VALUE = 1e-3
_RIDGE = 0.25
_MOST_OPTIMA = 10
_FEW_COEFFICIENTS = 3  # a search in so few is cheap enough to follow its rivals to their ends


@dataclass(frozen=True, slots=True)
class Effort:
    """How hard a search tries."""

    starts: int | None  # of its own; None for as many as the model calls for
    iterations: int  # the most for one run
    tolerance: float | None  # the caller's: a relative fall in S
    deadline: Deadline
    rivals: bool  # whether optima behind the best are wanted too

    def gain(self, problem: Problem) -> float:
        """The fall in the criterion below which a descent has converged."""
        if self.tolerance is not None:
            return self.tolerance * problem.terms / 2
        return _ROUGH_GAIN if problem.terms > LONG else GAIN

    def grace(self, chart: Chart) -> int:
        """How many iterations a run has before it may be dropped for being slow."""
        size = len(chart.free)
        if self.rivals or size <= _FEW_COEFFICIENTS:
            return 8 + 3 * size
        return 2 + size

    def descend(self, problem: Problem, chart: Chart, runs: FloatArray, first: int = 0) -> None:
        """Moves the runs from row `first` on, in place."""
        descend(problem, chart, runs, first, self.iterations, self.gain(problem), self.grace(chart))


def from_points(points: FloatArray) -> FloatArray:
    """A table of runs that start at these rows."""
    return np.hstack((np.zeros((len(points), ARMA)), points))


def extended(problem: Problem, chart: Chart, effort: Effort, runs: FloatArray, starts: FloatArray) -> FloatArray:
    """The runs, followed by the descents from a table of starts."""
    longer = np.concatenate((runs, starts))
    effort.descend(problem, chart, longer, len(runs))
    return longer


def resume(problem: Problem, chart: Chart, effort: Effort, runs: FloatArray) -> None:
    """Descends again, in place. A run at the very limit of what doubles can evaluate may fail to, and then stays."""
    before = runs.copy()
    effort.descend(problem, chart, runs)
    failed = np.isinf(runs[:, VALUE])
    runs[failed] = before[failed]


def distinct(runs: FloatArray) -> FloatArray:
    """The best run, and then the best at each other optimum."""
    if len(runs) <= 1:
        return runs
    best, *others = sorted(runs.tolist())
    kept = [best]
    for row in others:
        usable = row[STATE] != DROPPED and row[VALUE] < math.inf
        if usable and not any(same_optimum(row, better) for better in kept):
            kept.append(row)
    return np.array(kept[:_MOST_OPTIMA])


def same_optimum(row: list[float], better: list[float]) -> bool:
    reach = _RIDGE if row[VALUE] - better[VALUE] < _SAME_VALUE else SAME_POINT
    return math.dist(row[ARMA:], better[ARMA:]) < reach
