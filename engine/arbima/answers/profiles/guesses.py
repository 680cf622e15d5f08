"""Guessing a model just inside each end of a profile interval and a value just outside it, for the proof to check."""

from dataclasses import replace
from functools import partial

import numpy as np
from numpy.typing import NDArray

from arbima.answers.global_scope import spared
from arbima.answers.profiles.held import Profile, coefficient_range
from arbima.hints.scout import Scout
from arbima.interval.bound.cover import Cover
from arbima.interval.bound.profile import End, Guess, in_space, with_enclosed_limits
from arbima.model.estimate import Estimate
from arbima.model.inputs.numbers import FloatArray
from arbima.model.inputs.options import Deadline, FitOptions
from arbima.model.results.fits import Fit
from arbima.model.results.parts import Notice, Parameter
from arbima.preparation.design import Design
from arbima.preparation.layout import Layout

# In the log-likelihood. The cut is known only within the gap of the global bound, and the inner model must clear that.
_INSIDE = 1.3e-6
_OUTSIDE = 3e-7
_STEP = 1e-4  # of the way back to the estimate, over which the slope is measured
_OFF_EDGE = 1e-7
_SHRINKS = (0.0, 1e-11, 1e-9)  # a root that is on the circle in doubles may be on either side of it


def enclose_profile_ends(fit: Fit, design: Design, found: Estimate, options: FitOptions, deadline: Deadline) -> Fit:
    """`fit` has its profile intervals as estimates. An end that cannot be enclosed stays so, with a warning."""
    if fit.certificate.scope != "global" or options.intervals != "profile" or not options.wants("parameters"):
        return fit
    profile = Profile(design, found, options, spared(deadline))
    late = spared(profile.deadline)  # a cover stops a little before its deadline
    fit = with_enclosed_limits(fit, design, options.confidence, partial(_guess, profile), profile.deadline)
    missing = [row.name for row in fit.parameters if _lacks_enclosure(row)]
    if not missing:
        return fit
    why = "time ran out" if late.remaining <= 0 else "the interval reaches the AR margin, or may go on further"
    message = f"A profile limit of {', '.join(missing)} is an estimate with no enclosure: {why}."
    return replace(fit, warnings=[*fit.warnings, Notice("profile_not_enclosed", message)])


def search_beyond(end: End, outer: float, deadline: Deadline, cover: Cover, level: float) -> None:
    """Refines the cover of the models whose parameter is at `outer`, or further out."""

    def is_beyond(arma: FloatArray) -> NDArray[np.bool_]:
        return end.direction * (arma[:, end.slot.index] - outer) >= 0

    is_regression = bool(cover.problem.side)  # its problem holds no other models
    Scout(cover, None if is_regression else is_beyond).raise_to(level, deadline)


def _lacks_enclosure(row: Parameter) -> bool:
    limits = row.confidence_interval
    return limits is not None and any(end and end.enclosure is None for end in (limits.lower, limits.upper))


def _guess(profile: Profile, end: End, limit: float) -> Guess | None:
    layout = profile.design.layout
    slot, direction = end
    best = profile.optima()[0]
    if limit in coefficient_range(layout, slot):
        slope = 0.0
        inner = profile.at({slot: limit - direction * _OFF_EDGE}, best, thorough=True)
        outer = limit + direction * _OFF_EDGE
    else:
        step = _STEP * (limit - best.values[slot.index])
        near = profile.at({slot: limit - step}, best, thorough=True)
        last = near and profile.at({slot: limit}, near)
        if near is None or last is None or not near.height > last.height:
            return None
        slope = (near.height - last.height) / abs(step)
        inner = profile.at({slot: limit - direction * _INSIDE / slope}, last)
        outer = limit + direction * _OUTSIDE / slope
    if inner is None:
        return None
    search = partial(search_beyond, end, outer, profile.deadline)
    return Guess(_drawn_in(layout, inner.values), outer, 2 * slope, search)


def _drawn_in(layout: Layout, values: FloatArray) -> FloatArray:
    for shrink in _SHRINKS:
        moved = values.copy()
        for places in layout.split(range(layout.arma_size)):
            moved[list(places)] *= [(1 - shrink) ** lag for lag in range(1, len(places) + 1)]
        if in_space(layout, moved):
            return moved
    return values
