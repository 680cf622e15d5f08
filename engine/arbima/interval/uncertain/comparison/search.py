"""How much effort goes into a region, and where."""

from collections import deque

import numpy as np

from arbima.interval.uncertain.box import Box
from arbima.interval.uncertain.comparison.region import Node, TrappingRegion
from arbima.interval.uncertain.comparison.scouting import Comparison
from arbima.interval.uncertain.data import too_uncertain
from arbima.model.inputs.numbers import FloatArray

# In the units of `cost`.
EFFORT = 16.0  # to find a region
POLISH = 1.0  # to narrow it

_FEWEST_CELLS = 7  # that a region needs along each axis
_FRONT = 6  # times 4 for each axis: the cells in wait past which a region is spreading, and will not close
_FINE = 0.02  # of a coefficient's range: a cell that is not worth splitting
NO_REGION = "no region of stationary models was found that holds an optimum of every series"


def cost(rows: int, size: int) -> float:
    """Of looking at a cell, roughly in seconds. It is fixed, so that an answer does not depend on the machine."""
    return float(1.5e-3 + (1 + 2**size / 4) * (3e-4 + 2e-10 * rows**3))


def affordable(rows: int, size: int) -> bool:
    return bool(cost(rows, size) * 3 * _FEWEST_CELLS**size <= EFFORT)


def kept_cells(comparison: Comparison) -> tuple[list[Box], FloatArray]:
    """Returns the kept cells of a region, and an allowed model of that region near the estimate."""
    estimate = np.zeros(comparison.chart.size)
    boxes = [Box.at(estimate)]
    points = [estimate]
    if comparison.chart.size:
        region = _narrowed_region(comparison)
        boxes = [node.box for node in region.kept]
        points = region.points
    anchor = next(filter(comparison.allowed, sorted(points, key=lambda z: z @ z)), None)
    if anchor is None or not any(box.touches(Box.at(estimate)) for box in boxes):
        raise too_uncertain("the estimate is not the best model near it")
    return boxes, anchor


def _narrowed_region(comparison: Comparison) -> TrappingRegion:
    size = comparison.chart.size
    each = cost(comparison.frame.rows, size)
    most_cells = min(int(EFFORT / each), 40 * 12**size)
    region = TrappingRegion(comparison)
    if not region.settle(most_cells, _FRONT * 4**size):
        raise too_uncertain(NO_REGION)
    _narrow(region, int(POLISH / each / 2))
    return region


def _narrow(region: TrappingRegion, splits: int) -> None:
    """Splits the cells that reach furthest, for each end of each coefficient in turn."""
    chart = region.comparison.chart
    rows = chart.directions[chart.layout.free_arma]
    ways = deque([*rows, *-rows])
    for _ in range(splits):
        if not (ways and region.kept):
            return
        way = ways.popleft()
        node = _furthest(region, way)
        whole = _reach(node, way) + _reach(_furthest(region, -way), -way)
        if _reach(node, way) + _reach(node, -way) > _FINE * whole:
            region.refine(node)
            ways.append(way)


def _furthest(region: TrappingRegion, way: FloatArray) -> Node:
    return max(region.kept, key=lambda node: _reach(node, way))


def _reach(node: Node, way: FloatArray) -> float:
    return float(np.maximum(way * node.box.lower, way * node.box.upper).sum())
