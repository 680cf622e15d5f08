"""Profile-likelihood limits: the least and the greatest value of a parameter among the models above a level."""

import math
from dataclasses import dataclass

import numpy as np

from arbima.answers.profiles.held import INSIDE_EDGE, Point, Profile, coefficient_range
from arbima.floating.roots import radius
from arbima.model.inputs.options import Method
from arbima.preparation.layout import Slot

_ACCURACY = 1e-9  # of a limit, in first steps
_ROUND_OFF = 1e-6  # of a height
_DOUBLINGS = 40  # of the step, after which a side counts as unbounded
_RESTARTS = 10
_MARGIN = 2e-6
# Where to look for a stretch beyond the limit that is above the level again, as shares of the way to the edge. The
# look ends in a valley this deep, since an optimum behind one would be distinct enough for the fit to have listed.
_SCAN = (0.0, 0.15, 0.3, 0.45, 0.6, 0.75, 0.9, 0.97, 1.0)
_HOPELESS = 25.0


class OutOfTime(Exception):
    pass


@dataclass
class Side:
    """One end of one parameter's interval."""

    profile: Profile
    slot: Slot
    direction: int  # −1 for the lower end, in the engine's sign
    top: float  # the fit's own height
    z: float  # the level is z²/2 below it
    step: float  # roughly the distance to the end
    highest: float = -math.inf  # of all that was met

    def limit(self, optima: list[Point]) -> float | None:
        """None where the level is not reached."""
        above = [point for point in optima if self._shortfall(point) < 0]
        inner = max(above, key=self._progress)
        end = None
        for _ in range(_RESTARTS):
            end, inner = self._crossing(inner)
            beyond = None if end is None or end == self._edge else self._beyond(end, inner)
            if beyond is None:
                break
            inner = beyond
        end = self._edge if end is None or self._only_margin_stops(end, inner) else end
        return self.direction * end if math.isfinite(end) else None

    @property
    def _edge(self) -> float:
        lowest, highest = coefficient_range(self.profile.design.layout, self.slot)
        return highest if self.direction > 0 else -lowest

    def _progress(self, point: Point) -> float:
        """The parameter, with the sign that makes it grow outward."""
        return self.direction * float(point.values[self.slot.index])

    def _shortfall(self, point: Point | None) -> float:
        """Negative above the level, and nearly linear in the parameter."""
        return self.z if point is None else math.sqrt(2 * max(self.top - point.height, 0.0)) - self.z

    def _at(self, progress: float, start: Point, thorough: bool = False) -> Point | None:
        if self.profile.deadline.remaining <= 0:
            raise OutOfTime
        point = self.profile.at({self.slot: self.direction * progress}, start, thorough)
        self.highest = max(self.highest, point.height if point else -math.inf)
        return point

    def _crossing(self, inner: Point) -> tuple[float | None, Point]:
        """Where the ridge through `inner` falls to the level or meets the edge, and its last point before there."""
        from scipy.optimize import brentq  # slow to import, and seldom needed

        known = {self._progress(inner): self._shortfall(inner)}

        def shortfall(progress: float) -> float:
            nonlocal inner
            if progress not in known:
                point = self._at(progress, inner)
                known[progress] = self._shortfall(point)
                inner = point if point and known[progress] < 0 else inner
            return known[progress]

        edge = self._edge
        for doubling in range(_DOUBLINGS):
            here = self._progress(inner)
            if here >= edge - 2 * INSIDE_EDGE:
                return edge, inner
            there = min(here + self.step * 2.0**doubling, edge - INSIDE_EDGE)
            if shortfall(there) >= 0:
                return float(brentq(shortfall, here, there, xtol=_ACCURACY * self.step, disp=False)), inner
        return None, inner

    def _beyond(self, end: float, inner: Point) -> Point | None:
        """A model at `end` or past it that is above the level, on another ridge than the one that was followed."""
        room = self._edge - INSIDE_EDGE - end
        level = self.top - self.z**2 / 2
        for progress in (end + room * share for share in _SCAN) if math.isfinite(room) else (end,):
            point = self._at(progress, inner, thorough=True)
            if point is None or point.height < level - _HOPELESS:
                break
            if point.height > level + _ROUND_OFF:
                return point
        return None

    def _only_margin_stops(self, end: float, inner: Point) -> bool:
        """The search keeps AR roots a margin from the circle. Two kinds of ridge run on to the edge within it.

        One is where an AR and an MA root meet on the circle. The other is the mean's, by least squares, since with an
        AR root at 1 every mean has the same sum.
        """
        ar, _, sar, _ = self.profile.design.layout.split(inner.values.tolist())
        if self.slot.name == "mean" and self.profile.options.method != Method.MAXIMUM_LIKELIHOOD:
            return bool((1 - sum(ar)) * (1 - sum(sar)) < _MARGIN)
        return self._edge - end < math.sqrt(_MARGIN) and max(radius(ar), radius(sar)) > 1 - _MARGIN


def first_step(profile: Profile, slot: Slot, error: float | None) -> float:
    """The standard error, or without one that of a regression on white noise."""
    design = profile.design
    if slot not in design.layout.beta_slots:
        return min(error or 1 / math.sqrt(design.observations), 0.1)
    row = design.layout.free.index(slot) - len(design.layout.free_arma)
    return error or float(np.abs(design.beta_jacobian()[row]).sum()) / math.sqrt(design.observations)
