"""The best that a fit can do with some of its parameters held at other values. It is estimated, in doubles."""

import math
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from decimal import Decimal

import numpy as np

from arbima.estimators.optimising import criterion_of, term_count
from arbima.floating.criterion import Criterion
from arbima.floating.likelihood.evaluate import evaluate
from arbima.floating.roots import from_inverse_roots
from arbima.floating.search.backcast_search import BackcastSum
from arbima.floating.search.optima import Optimum, search
from arbima.floating.search.region import factor_slices
from arbima.forecasting.prediction import every_beta
from arbima.model.errors import ArbimaError, require
from arbima.model.estimate import Estimate
from arbima.model.inputs.numbers import FloatArray
from arbima.model.inputs.options import Deadline, FitOptions
from arbima.preparation.design import Design
from arbima.preparation.layout import Layout, Slot
from arbima.preparation.prepare import prepare

INSIDE_EDGE = 1e-7  # a value this near the edge of the region stands for the edge
_BACKCAST_STEPS = 200
_BACKCAST_DISTANCE = 1e-6


@dataclass(frozen=True)
class Point:
    """One model, in the data's units and the engine's sign."""

    values: FloatArray  # arma, beta and delta, so that a slot's index finds its value
    sum_of_squares: float
    height: float  # the log-likelihood; for least squares, −(m/2) log S, which stands in for it


@dataclass(frozen=True)
class Profile:
    design: Design
    found: Estimate
    options: FitOptions
    deadline: Deadline

    def __post_init__(self) -> None:
        detail = "Profiles and surfaces cannot take a fixed constant beside free AR terms. Fix the mean in its place."
        require(self.design.layout.constant is None, detail, "/model/fixed/constant")

    def optima(self) -> list[Point]:
        """Those that the fit found, its own first."""
        layout = self.design.layout
        found = self.found
        points: list[Point] = []
        for optimum in found.optima:
            values = np.concatenate([layout.fixed_arma, np.zeros(len(layout.beta_slots)), self.design.delta])
            for index, value in layout.read(optimum.coefficients, "").items():
                values[index] = float(value)
            arma = values[: layout.arma_size]
            design = self.design.at(values[layout.size - layout.delta_size :])
            best = evaluate(design, criterion_of(self.options), arma) if points else found
            height = optimum.log_likelihood
            height = self._squares_height(optimum.sum_of_squares) if height is None else height
            points.append(Point(_values(design, arma, best.beta), optimum.sum_of_squares, height))
        return points

    def at(self, held: Mapping[Slot, float], start: Point, thorough: bool = False) -> Point | None:
        """The optimum that `start` leads to, or if `thorough` the best one. None where no model has these values."""
        seed = start.values[: self.design.layout.arma_size].copy()
        delta = start.values[len(start.values) - self.design.layout.delta_size :]
        for values, near in _places_to_look(self.design.layout, held, seed):
            with suppress(ArbimaError):
                design = self._holding(values).at(delta)
                return self._point(design, self._best(design, seed, near, thorough))
        return None

    def _holding(self, held: Mapping[Slot, float]) -> Design:
        design = self.design
        regression = {slot.name: value for slot, value in held.items() if slot.index >= design.layout.arma_size}
        if regression:
            design = prepare(design.series, replace(design.model, fixed={**design.model.fixed, **regression}))
        slots = (replace(slot, fixed=Decimal(held[slot])) if slot in held else slot for slot in design.layout.slots)
        return replace(design, layout=replace(design.layout, slots=tuple(slots)))

    def _best(self, design: Design, seed: FloatArray, near: FloatArray, thorough: bool) -> Optimum:
        starts = None if thorough else 0
        criterion = criterion_of(self.options)
        best = search(design, criterion, starts=starts, seeds=[seed], near=near, deadline=self.deadline)[0]
        if self.found.backcasting is None:
            return best
        total = BackcastSum(design, self.found.backcasting.count)
        return total.descend(best.arma, _BACKCAST_STEPS, _BACKCAST_DISTANCE, self.deadline)

    def _point(self, design: Design, best: Optimum) -> Point | None:
        total = best.sum_of_squares * design.scale**2
        if not (total > 0 and math.isfinite(total + best.log_det)):
            return None
        if criterion_of(self.options) is Criterion.LIKELIHOOD:
            height = design.log_likelihood(best.sum_of_squares, best.log_det)
        else:
            height = self._squares_height(total)
        return Point(_values(design.at(best.delta), best.arma, best.beta), total, height)

    def _squares_height(self, total: float) -> float:
        return -term_count(self.design, criterion_of(self.options)) / 2 * math.log(total)


def _values(design: Design, arma: FloatArray, beta: FloatArray) -> FloatArray:
    return np.array([*arma, *every_beta(design, beta), *design.delta])


def coefficient_range(layout: Layout, slot: Slot) -> tuple[float, float]:
    """No stationary and invertible model has a value beyond these. Fixed or absent lags may leave less room."""
    if slot in layout.beta_slots:
        return -math.inf, math.inf
    part = factor_of(layout, slot)
    if sum(part.start <= other.index < part.stop for other in layout.slots) == 1:
        return -1.0, 1.0
    reached = _corners(part)[:, slot.index - part.start]
    return float(reached.min()), float(reached.max())


def factor_of(layout: Layout, slot: Slot) -> slice:
    first = layout.size - layout.delta_size
    denominators = [slice(first + filter_.deltas.start, first + filter_.deltas.stop) for filter_ in layout.filters]
    return next(part for part in [*factor_slices(layout), *denominators] if slot.index < part.stop)


def _corners(part: slice) -> FloatArray:
    """The factors whose roots are all at ±1. The region lies within their convex hull."""
    order = part.stop - part.start
    return np.array([from_inverse_roots([1.0] * ones + [-1.0] * (order - ones)) for ones in range(order + 1)])


def _places_to_look(
    layout: Layout, held: Mapping[Slot, float], seed: FloatArray
) -> Iterator[tuple[Mapping[Slot, float], FloatArray]]:
    """The values to hold, and a model near them.

    Near a corner the region is too narrow to find by trial, but that corner with its roots drawn in is inside. The
    search needs some room, so an MA coefficient on the very edge is drawn in too.
    """
    yield held, seed
    values = dict(held)
    near = seed.copy()
    for slot, value in held.items():
        if slot.index < layout.arma_size:
            part = factor_of(layout, slot)
            corners = _corners(part)
            place = slot.index - part.start
            corner = corners[np.argmax(corners[:, place] * math.copysign(1, value))]
            if value == corner[place] and "ma" in slot.name:
                values[slot] = value * (1 - INSIDE_EDGE)
            near[part] = corner * abs(values[slot] / corner[place]) ** (np.arange(1, len(corner) + 1) / (place + 1))
    yield values, near
