"""Confidence intervals and p values from the profile likelihood, in place of those from standard errors."""

import math
from dataclasses import dataclass, field, replace

from arbima.answers.profiles.held import Point, Profile
from arbima.answers.profiles.limits import OutOfTime, Side, first_step
from arbima.diagnostics.residual_tests import chi_squared_tail
from arbima.forecasting.doubles import DOUBLES
from arbima.model.results.fits import Fit
from arbima.model.results.parts import Limits, Notice, Parameter, Quantity
from arbima.preparation.layout import Slot

_BETTER = 1e-3  # of the log-likelihood


@dataclass
class Profiled:
    """By name. A parameter that time did not reach is missing."""

    limits: dict[str, Limits] = field(default_factory=dict)
    p_values: dict[str, float | None] = field(default_factory=dict)
    warnings: list[Notice] = field(default_factory=list)

    def applied(self, fit: Fit) -> Fit:
        parameters = [
            replace(row, confidence_interval=self.limits.get(row.name), p_value=self.p_values.get(row.name))
            for row in fit.parameters
        ]
        return replace(fit, parameters=parameters, warnings=[*fit.warnings, *self.warnings])


def profile_parameters(profile: Profile, parameters: list[Parameter]) -> Profiled:
    """The standard errors of `parameters` only size the first steps."""
    result = Profiled()
    layout = profile.design.layout
    if any(notice.code == "perfect_fit" for notice in profile.found.warnings):
        return result
    optima = profile.optima()
    highest = -math.inf
    try:
        for slot, row in zip(layout.slots, parameters, strict=True):
            if slot.fixed is None:
                result.limits[slot.name], met = _limits(profile, slot, row, optima)
                result.p_values[slot.name] = _p_value(profile, slot, optima[0])
                highest = max(highest, met)
    except OutOfTime:
        missing = ", ".join(slot.name for slot in layout.free if slot.name not in result.limits)
        message = f"Time ran out before the profile intervals of {missing}, which are null. Raise time_limit."
        result.warnings.append(Notice("profile_cut_short", message))
    if highest > optima[0].height + _BETTER:
        message = (
            f"Profiling met a model that is better by {highest - optima[0].height:.3g} on the scale of a "
            "log-likelihood, so this fit is not the best, and its intervals are too wide. Raise starts, or choose a "
            "smaller model."
        )
        result.warnings.append(Notice("better_optimum_exists", message))
    return result


def _limits(profile: Profile, slot: Slot, row: Parameter, optima: list[Point]) -> tuple[Limits, float]:
    """And the greatest height that was met."""
    level = profile.options.confidence
    z = max(DOUBLES.quantile(level), 1e-300)
    step = z * first_step(profile, slot, row.std_error.estimate if row.std_error else None)
    sides = [Side(profile, slot, direction * slot.sign, optima[0].height, z, step) for direction in (-1, 1)]
    ends = (side.limit(optima) for side in sides)
    lower, upper = (None if end is None else Quantity(slot.sign * end + 0.0) for end in ends)
    return Limits(float(level), lower, upper), max(side.highest for side in sides)


def _p_value(profile: Profile, slot: Slot, best: Point) -> float | None:
    """Of the likelihood ratio test that the parameter is zero."""
    without = profile.at({slot: 0.0}, best, thorough=True)
    return None if without is None else chi_squared_tail(2 * (best.height - without.height), 1)
