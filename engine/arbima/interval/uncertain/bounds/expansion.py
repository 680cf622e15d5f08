"""Functions of the unknowns z and the errors e, made linear in z over a box.

Each function is a row of weights times (1, the changes in the statistics). By the mean value theorem it is the row
at the box's centre, plus slope rows from somewhere in the box times the steps from the centre. The slopes' midpoints
are kept as rows, and their radii go into an error. What is kept is linear in z, so it peaks at a corner of the box.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import product
from typing import Protocol

import numpy as np
from flint import arb, arb_mat
from numpy.typing import NDArray

from arbima.interval.arithmetic.balls import too_wide
from arbima.interval.arithmetic.doubles import Doubles, above
from arbima.interval.arithmetic.jets import Jet, jacobian
from arbima.interval.arithmetic.ladder import check_time
from arbima.interval.uncertain.bounds.statistics import Ascent, Statistics
from arbima.interval.uncertain.box import Box
from arbima.interval.uncertain.data import unless_too_wide
from arbima.model.inputs.numbers import FloatArray

_SPARE_EXPANSIONS = 60
_CORNERED = 3  # the most unknowns whose corners are tried one by one; the others are bounded apart


class Problem(Protocol):
    """As many equations as unknowns, with a Jacobian near the identity at z = 0; and then the results to be bounded."""

    size: int
    patience: int  # how many times a box is worth splitting

    def functions(self, point: list[arb], order: int) -> list[Jet[arb_mat]]:
        """Rows. Each is right for every point of the balls, with the statistics of a box that is centred there."""

    def statistics(self, centre: list[arb]) -> Statistics: ...

    def admissible(self, point: list[arb]) -> bool:
        """True proves that every point of the balls is a model that the method allows."""


@dataclass(frozen=True)
class Unit:
    """A function is held as its excess over `offset`, in multiples of `step`, so that doubles lose none of it."""

    offset: arb
    step: arb


class Expansion:
    """It holds on any part of `box`. `rows` is indexed by function, then 1 or an unknown, then 1 or a statistic."""

    def __init__(self, problem: Problem, box: Box, units: Sequence[Unit] | None = None) -> None:
        self.box = box
        centre = [arb(x) for x in box.centre.tolist()]
        values = problem.functions(centre, 0)
        slopes = problem.functions(box.balls(), 1)
        self.statistics = problem.statistics(centre)
        self.units = units or [_unit(jet, equation=i < problem.size) for i, jet in enumerate(slopes)]
        sizes = np.append(1.0, self.statistics.sizes)
        self.rows = np.zeros((len(values), 1 + problem.size, len(sizes)))
        self.errors = np.zeros(self.rows.shape[:2])  # the most that each row's radii come to
        for index, (value, slope, unit) in enumerate(zip(values, slopes, self.units, strict=True)):
            check_time()
            rows = _rows(value.value, slope, unit, problem.size)
            self.rows[index] = rows.mid
            self.errors[index] = above(rows.rad @ sizes)
        if not np.isfinite(self.errors).all():
            raise too_wide("a function is unbounded on a box")

    def upper(self, weights: FloatArray, box: Box, ascend: Ascent) -> FloatArray:
        """Returns for each row of `weights` an upper bound on that sum of functions, over `box` and every series."""
        rows = self._sums(weights)
        steps = self._steps(box)
        halves = (Doubles.of(steps.ends) - steps.centre).magnitude.max(axis=0)
        sways = self._sways(rows)
        apart = self._bounded_apart(rows[-1], sways[-1] * halves)
        choices = [
            [middle] if alone else ends for alone, middle, ends in zip(apart, steps.centre, steps.ends.T, strict=True)
        ]
        corners = np.array([(1.0, *z) for z in product(*choices)])
        there = corners @ rows
        flat = there[:, :, 1:].moved(lambda x: x.reshape(len(rows.mid) * len(corners), -1))
        changes = self.statistics.upper(flat, ascend).reshape(len(rows.mid), -1)
        highest = (there[:, :, 0] + changes).upper.max(axis=1)
        slopes = rows[:, 1:, 0].magnitude + sways
        rest = above(slopes[:, apart] @ halves[apart] + self.error(weights, box).sum(axis=1))
        return (Doubles.of(highest) + rest).upper

    def error(self, weights: FloatArray, box: Box) -> FloatArray:
        """Returns a bound on what the rows leave out, at the centre and for each unknown."""
        reach = np.abs(self._steps(box).ends).max(axis=0)
        return above(above(np.abs(weights) @ self.errors) * np.append(1.0, reach))

    def loosest(self, weights: FloatArray, box: Box) -> int:
        """Returns the unknown whose width seems to cost one sum of the functions most."""
        costs = (self._sways(self._sums(weights[None]))[0] / 2 + np.abs(weights) @ self.errors[:, 1:]) * box.widths
        return int(np.argmax(costs)) if len(costs) else 0

    def _sums(self, weights: FloatArray) -> Doubles:
        flat = Doubles.of(weights) @ self.rows.reshape(len(self.rows), -1)
        return flat.moved(lambda x: x.reshape(len(weights), *self.rows.shape[1:]))

    def _steps(self, box: Box) -> Box:
        """Returns a box that holds every step from the centre of the expansion to a point of `box`."""
        steps = Doubles.of(box.ends) - self.box.centre
        return Box(steps.lower[0], steps.upper[1])

    def _sways(self, rows: Doubles) -> FloatArray:
        """Returns the most that the errors can change each slope."""
        slopes = rows[:, 1:, 1:]
        count, size, statistics = slopes.mid.shape
        return self.statistics.spread(slopes.moved(lambda x: x.reshape(count * size, statistics))).reshape(count, size)

    def _bounded_apart(self, rows: Doubles, costs: FloatArray) -> NDArray[np.bool_]:
        """Chooses the unknowns whose corners are not worth trying one by one."""
        negligible = 0.01 * self.statistics.spread(rows[:1, 1:])[0]
        apart = np.ones(len(costs), dtype=bool)
        apart[[j for j in np.argsort(-costs)[:_CORNERED].tolist() if costs[j] > negligible]] = False
        return apart


class Atlas:
    """A problem's expansions, each made once. `origin` is the one at z = 0, and sets the units of all."""

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.origin = Expansion(problem, Box(np.zeros(problem.size), np.zeros(problem.size)))
        self._made: dict[bytes, Expansion | None] = {}

    @property
    def exhausted(self) -> bool:
        """Whether a search has cost more than it is worth."""
        return len(self._made) > _SPARE_EXPANSIONS + 2 * self.problem.patience

    def over(self, box: Box) -> Expansion | None:
        """None where the box is too wide for balls."""
        key = box.ends.tobytes()
        if key not in self._made:
            self._made[key] = unless_too_wide(lambda: Expansion(self.problem, box, self.origin.units))
        return self._made[key]


def _rows(value: arb_mat, slope: Jet[arb_mat], unit: Unit, size: int) -> Doubles:
    """Returns a function's row at the centre, and then its slope along each unknown, in its unit."""
    entries = (value / unit.step).entries()
    entries[0] = (value[0, 0] - unit.offset) / unit.step
    for axis in range(size):
        part = slope.parts.get((axis,))
        entries += [arb(0)] * value.ncols() if part is None else (part / unit.step).entries()
    return Doubles.holding(entries).moved(lambda x: x.reshape(1 + size, -1))


def _unit(jet: Jet[arb_mat], equation: bool) -> Unit:
    if equation:
        return Unit(arb(0), arb(1))
    sizes = [abs(x).mid() for key, part in jet.parts.items() for x in part.entries()[0 if key else 1 :]]
    return Unit(jet.value[0, 0].mid(), max(sizes) if any(x > 0 for x in sizes) else arb(1))


def patience(unknowns: int, values: int) -> int:
    """Splitting helps little in many dimensions, and costs much on a long series."""
    return 200 * 1000 // max(values, 1000) if unknowns <= 6 else 0


def written_jacobian(equations: Sequence[Jet[arb_mat]]) -> FloatArray:
    """In doubles, for the data as written."""
    slopes = jacobian([equation.map(lambda row: row[0, 0]) for equation in equations], len(equations))
    return Doubles.holding(slopes.entries()).mid.reshape(len(equations), len(equations))


def as_row(value: Jet[arb], count: int) -> Jet[arb_mat]:
    """A function that depends on none of the `count` statistics."""
    return value.map(lambda part: arb_mat([[part] + [0] * count]))
