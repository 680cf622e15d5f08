"""What the search needs for the denominators of transfer functions.

Given the denominators, the numerators are regression coefficients. So a denominator is one more factor of the chart,
after those of the noise, and a point of the search is arma followed by delta. The criterion often has several valleys
along a denominator, which a scan over a grid finds.
"""

from dataclasses import replace
from functools import cache

import numpy as np

from arbima.floating.likelihood.arrays import NOISE_FACTORS, Problem
from arbima.floating.roots import radius
from arbima.floating.search.chart import PLAIN, SINES, WALLED, Chart
from arbima.floating.search.descent import ARMA, VALUE, descend
from arbima.floating.search.finish import Optimum
from arbima.floating.search.region import FIRST_BARRIER, ROOMY, drawn_inside
from arbima.model.errors import require
from arbima.model.inputs.numbers import FloatArray
from arbima.preparation.design import Design
from arbima.preparation.transfers import is_stable

# The first two partial autocorrelations of the denominators that are scanned. Valleys narrow toward the circle.
_FIRST_PARTIALS = np.sin(np.linspace(-1.55, 1.55, 41))
_SECOND_PARTIALS = np.array([-0.995, -0.95, -0.85, -0.6, -0.3, 0.0, 0.4, 0.75, 0.95])
_VALLEYS = 6  # how many of a scan's are followed


def with_denominators(chart: Chart, design: Design) -> Chart:
    """The chart of the noise, with a factor for each filter. They are anchored at the design's denominators."""
    layout = design.layout
    anchor = design.delta.copy()
    modes = []
    for filter_ in layout.filters:
        slots = [layout.delta_slots[place] for place in filter_.deltas]
        free = np.flatnonzero([slot.fixed is None for slot in slots])
        part = anchor[filter_.deltas.start : filter_.deltas.stop]
        if len(free) == len(slots):
            modes.append(SINES)
            _make_room(part)
            continue
        modes.append(WALLED if len(free) else PLAIN)
        part[:] = [value if slot.fixed is None else float(slot.fixed) for slot, value in zip(slots, part, strict=True)]
        part[:] = drawn_inside(part, free)
        detail = f"No response of {filter_.name!r} that dies out was found with its fixed delta. Change them."
        require(is_stable(part), detail, "/model/fixed")
    return chart._replace(
        anchor=np.append(chart.anchor, anchor),
        free=np.append(chart.free, layout.arma_size + np.array(layout.free_delta, dtype=np.int64)),
        modes=np.append(chart.modes, modes),
        barrier=FIRST_BARRIER if WALLED in modes else chart.barrier,
    )


def anchored_at(problem: Problem, chart: Chart, point: FloatArray) -> Chart:
    """The chart with its wholly free denominators anchored at those of the point, where starts then begin."""
    anchor = chart.anchor.copy()
    for factor in range(NOISE_FACTORS, len(chart.modes)):
        if chart.modes[factor] == SINES:
            part = slice(problem.bounds[factor], problem.bounds[factor + 1])
            anchor[part] = point[part]
            _make_room(anchor[part])
    return chart._replace(anchor=anchor)


def _make_room(denominator: FloatArray) -> None:
    """Draws the roots in from the circle, in place."""
    size = radius(denominator.tolist())
    if size > ROOMY:
        denominator *= (ROOMY / size) ** np.arange(1, len(denominator) + 1)


def scanned_starts(problem: Problem, chart: Chart, point: FloatArray) -> FloatArray:
    """Runs that start in the deepest valleys along each denominator in turn, with the rest of the point kept."""
    tables = []
    for factor in range(NOISE_FACTORS, len(chart.modes)):
        low, high = problem.bounds[factor : factor + 2].tolist()
        if chart.modes[factor] == PLAIN or low == high:
            continue
        grid = _grid(high - low)
        runs = np.zeros((grid.shape[0] * grid.shape[1], ARMA + len(point)))
        runs[:, ARMA:] = point
        runs[:, ARMA + low : ARMA + high] = grid.reshape(-1, high - low)
        descend(problem, chart, runs, 0, 0, 0.0, 0)  # without an iteration, this only evaluates
        tables.append(runs[_valleys(runs[:, VALUE].reshape(grid.shape[:2]))])
    return np.concatenate(tables)


@cache
def _grid(degree: int) -> FloatArray:
    """Denominators, as [first partial, second partial, lag]."""
    second = _SECOND_PARTIALS if degree > 1 else np.zeros(1)
    grid = np.zeros((len(_FIRST_PARTIALS), len(second), degree))
    grid[:, :, 0] = np.outer(_FIRST_PARTIALS, 1 - second)
    if degree > 1:
        grid[:, :, 1] = second
    return grid


def _valleys(values: FloatArray) -> list[int]:
    """The flat places of the lowest cells among those that no neighbour is below."""
    padded = np.pad(values, 1, constant_values=np.inf)
    neighbours = np.min([padded[:-2, 1:-1], padded[2:, 1:-1], padded[1:-1, :-2], padded[1:-1, 2:]], axis=0)
    places = np.flatnonzero(values <= neighbours).tolist()
    return sorted(places, key=lambda place: values.flat[place])[:_VALLEYS]


def separated(optimum: Optimum, design: Design) -> Optimum:
    """An optimum of the search, with delta apart from arma, and its covariance in the layout's order."""
    layout = design.layout
    covariance = optimum.covariance
    if covariance is not None:
        first_delta = len(layout.free_arma)
        first_beta = first_delta + len(layout.free_delta)
        order = [*range(first_delta), *range(first_beta, len(covariance)), *range(first_delta, first_beta)]
        covariance = covariance[np.ix_(order, order)]
    point = optimum.arma
    return replace(optimum, arma=point[: layout.arma_size], delta=point[layout.arma_size :], covariance=covariance)
