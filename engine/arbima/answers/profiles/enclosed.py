"""Enclosing the ends of profile intervals, where the optimum is proved to be global."""

from contextlib import suppress
from dataclasses import replace

from flint import arb

from arbima.answers.global_scope import spared
from arbima.answers.profiles.held import Profile, coefficient_range
from arbima.interval.bound.claim import attained
from arbima.interval.bound.profile import Guess, cut_level, enclose_end, in_region, with_profile_claim
from arbima.model.estimate import Estimate
from arbima.model.inputs.numbers import FloatArray
from arbima.model.inputs.options import Deadline, FitOptions
from arbima.model.results.fits import Fit
from arbima.model.results.parts import Enclosure, Notice, Parameter, Quantity, Unproved
from arbima.preparation.design import Design
from arbima.preparation.layout import Layout, Slot

# In the log-likelihood. The cut is known only within the gap of the global bound, and the inner model must clear that.
_INSIDE, _OUTSIDE = 1.3e-6, 3e-7
_STEP = 1e-4  # of the way back to the estimate, over which the slope is measured
_OFF_EDGE = 1e-7
_SHRINKS = (0.0, 1e-11, 1e-9)  # a root that is on the circle in doubles may be on either side of it


def enclose_profile_ends(fit: Fit, design: Design, found: Estimate, options: FitOptions, deadline: Deadline) -> Fit:
    """`fit` has its profile intervals as estimates. An end that cannot be enclosed stays so, with a warning."""
    bound = fit.certificate.log_likelihood_bound
    if fit.certificate.scope != "global" or bound is None or options.intervals != "profile":
        return fit
    if not options.wants("parameters"):
        return fit
    profile = Profile(design, found, options, spared(deadline))
    late = spared(profile.deadline)  # a cover stops a little before its deadline
    cut = cut_level(attained(fit, design, deadline), bound, options.confidence)
    rows = [_enclosed(profile, cut, slot, row) for slot, row in zip(design.layout.slots, fit.parameters, strict=True)]
    ends = [(row.name, end) for row in rows for end in _ends(row) if end is not None]
    if any(end.enclosure for _, end in ends):
        fit = with_profile_claim(replace(fit, parameters=rows), design)
    if missing := dict.fromkeys(name for name, end in ends if end.enclosure is None):
        why = "time ran out" if late.remaining <= 0 else "the interval reaches the AR margin, or may go on further"
        message = f"A profile limit of {', '.join(missing)} is an estimate with no enclosure: {why}."
        fit = replace(fit, warnings=[*fit.warnings, Notice("profile_not_enclosed", message)])
    return fit


def _ends(row: Parameter) -> tuple[Quantity | None, Quantity | None]:
    return (row.confidence_interval.lower, row.confidence_interval.upper) if row.confidence_interval else (None, None)


def _enclosed(profile: Profile, cut: arb, slot: Slot, row: Parameter) -> Parameter:
    def enclosed(end: Quantity | None, direction: int) -> Quantity | None:
        if end is not None and profile.deadline.remaining > 0:
            with suppress(Unproved):
                if guess := _guess(profile, slot, direction * slot.sign, slot.sign * end.estimate):
                    return _quantity(end, enclose_end(profile.design, cut, guess, profile.deadline))
        return end

    if row.confidence_interval is None:
        return row
    lower, upper = _ends(row)
    limits = replace(row.confidence_interval, lower=enclosed(lower, -1), upper=enclosed(upper, 1))
    return replace(row, confidence_interval=limits)


def _quantity(end: Quantity, ends: Enclosure | None) -> Quantity:
    return end if ends is None else Quantity(min(max(end.estimate, float(ends.lower)), float(ends.upper)), ends)


def _guess(profile: Profile, slot: Slot, direction: int, end: float) -> Guess | None:
    layout, best = profile.design.layout, profile.optima()[0]
    if end in coefficient_range(layout, slot):
        inner = profile.at({slot: end - direction * _OFF_EDGE}, best, thorough=True)
        return (
            None
            if inner is None
            else Guess(slot, direction, _drawn_in(layout, inner.values), end + direction * _OFF_EDGE, 0.0)
        )
    step = _STEP * (end - best.values[slot.index])
    near = profile.at({slot: end - step}, best, thorough=True)
    last = near and profile.at({slot: end}, near)
    if near is None or last is None or not near.height > last.height:
        return None
    slope = (near.height - last.height) / abs(step)
    inner = profile.at({slot: end - direction * _INSIDE / slope}, last)
    outer = end + direction * _OUTSIDE / slope
    return None if inner is None else Guess(slot, direction, _drawn_in(layout, inner.values), outer, 2 * slope)


def _drawn_in(layout: Layout, values: FloatArray) -> FloatArray:
    for shrink in _SHRINKS:
        moved = values.copy()
        for places in layout.split(range(layout.arma_size)):
            moved[list(places)] *= [(1 - shrink) ** lag for lag in range(1, len(places) + 1)]
        if in_region(layout, moved):
            return moved
    return values
