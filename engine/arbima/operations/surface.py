"""The log-likelihood or the sum of squares over a grid of one or two parameters, as Box and Jenkins plot it."""

import math
from dataclasses import replace

import numpy as np

from arbima.answers.fit import natural_covariance
from arbima.answers.profiles.grid import Grid
from arbima.answers.profiles.held import Point, Profile, coefficient_range, factor_of
from arbima.answers.profiles.limits import first_step
from arbima.estimators.optimising import criterion_of, optimise, term_count
from arbima.estimators.perfect_fit import perfect_estimate
from arbima.forecasting.doubles import DOUBLES
from arbima.model.errors import invalid, require
from arbima.model.inputs.numbers import FloatArray, Values, as_decimal
from arbima.model.inputs.series import Series
from arbima.model.inputs.spec import Model
from arbima.model.inputs.surfaces import SurfaceOptions
from arbima.model.results.parts import Notice
from arbima.model.results.surfaces import Surface, SurfaceAxis, SurfaceOptimum
from arbima.operations.clock import start_clock
from arbima.preparation.layout import Layout, Slot
from arbima.preparation.prepare import checked, prepare

_ERRORS = 4  # how many standard errors a default range reaches on each side
_AR_REACH = 0.99  # of the edge of the stationary region, where there is no likelihood
_BETTER = 1e-3  # of the log-likelihood
_OF_THE_SEARCH = ("search_cut_short", "not_converged", "cancelling_roots")


def surface(series: "Series | Values", model: Model, options: SurfaceOptions) -> Surface:
    """The other parameters are fitted at each point. Raises ArbimaError for a request that cannot be served."""
    fitting = options.for_fit()
    deadline = start_clock(options.time_limit)
    design = prepare(checked(series), model)
    slots = [_slot(design.layout, name, f"/parameters/{i}") for i, name in enumerate(options.parameters)]
    found = perfect_estimate(design, fitting) or optimise(design, criterion_of(fitting), fitting, deadline, rivals=True)
    if any(notice.code == "perfect_fit" for notice in found.warnings):
        raise invalid("The model explains this series exactly, so there is no surface to draw.", "/series/values")
    profile = Profile(design.at(found.delta), found, fitting, deadline)
    optima = profile.optima()
    axes = {slot: _axis(profile, slot, optima[0], options) for slot in slots}
    grid = Grid(profile, {slot: slot.sign * values for slot, values in axes.items()})
    warnings = _grid_warnings(grid, grid.fill(optima))
    best = max([*optima, *filter(None, grid.cells.values())], key=lambda point: point.height)
    if best.height > optima[0].height + _BETTER:  # the grid is a finer search than the fit's own
        parts = [design.layout.parts(point.values.tolist()) for point in (best, *optima)]
        seeds = [np.array([*arma, *delta] if design.drives else arma) for arma, _, delta in parts]
        found = optimise(design, criterion_of(fitting), fitting, deadline, seeds, rivals=True)
        profile = replace(profile, design=design.at(found.delta), found=found)
    return _described(profile, axes, grid, options, warnings)


def _slot(layout: Layout, name: str, pointer: str) -> Slot:
    names = ", ".join(slot.name for slot in layout.free[:20]) or "none"
    slot = next((slot for slot in layout.slots if slot.name == name), None)
    if slot is None:
        raise invalid(f"The model has no parameter {name!r}. Those that it estimates are: {names}.", pointer)
    require(slot.fixed is None, f"{name!r} is fixed, so it cannot vary over a grid. Leave it out of fixed.", pointer)
    return slot


def _axis(profile: Profile, slot: Slot, best: Point, options: SurfaceOptions) -> FloatArray:
    """In the user's sign."""
    ends = options.ranges.get(slot.name) or sorted(slot.sign * end for end in _default_range(profile, slot, best))
    values = np.linspace(ends[0], ends[1], options.axis_points)
    # Rounded, so that a grid through 0.3 does not have 0.30000000000000004.
    places = 12 - math.floor(math.log10(ends[1] - ends[0] or 1))
    return np.array([round(value, places) + 0.0 for value in values.tolist()])


def _default_range(profile: Profile, slot: Slot, best: Point) -> tuple[float, float]:
    """All the room of a coefficient in a factor of order 1 or 2, and otherwise a few standard errors."""
    layout = profile.design.layout
    centre = float(best.values[slot.index])
    low, high = coefficient_range(layout, slot)
    if slot in layout.delta_slots or (slot.index < layout.arma_size and "ar" in slot.name):
        low = min(low * _AR_REACH, centre)
        high = max(high * _AR_REACH, centre)
    if slot not in layout.beta_slots and (high - low <= 2 or len(best.values[factor_of(layout, slot)]) <= 2):
        return low, high
    reach = _ERRORS * (_std_error(profile, slot) or first_step(profile, slot, None))
    return max(low, centre - reach), min(high, centre + reach)


def _std_error(profile: Profile, slot: Slot) -> float | None:
    table = natural_covariance(profile.design, profile.found)
    place = profile.design.layout.slots.index(slot)
    variance = table[place][place] if table else None
    return variance and math.sqrt(variance)


def _grid_warnings(grid: Grid, finished: bool) -> list[Notice]:
    if not finished:
        message = (
            "Time ran out, so some values are null and others may not be the best for their point. Raise time_limit, "
            "or ask for fewer points."
        )
        return [Notice("surface_cut_short", message)]
    message = "No stationary and invertible model lies on this grid, so every value is null. Change the ranges."
    return [] if any(grid.cells.values()) else [Notice("surface_empty", message)]


def _described(
    profile: Profile, axes: dict[Slot, FloatArray], grid: Grid, options: SurfaceOptions, warnings: list[Notice]
) -> Surface:
    def value(point: Point) -> float:
        return point.height if options.quantity == "log_likelihood" else point.sum_of_squares

    def named(point: Point) -> dict[str, float]:
        return {slot.name: slot.sign * float(point.values[slot.index]) + 0.0 for slot in profile.design.layout.slots}

    optima = profile.optima()
    table = np.full((options.axis_points,) * len(axes), None)
    for cell, point in grid.cells.items():
        table[cell] = point and value(point)
    pairs = zip(optima, profile.found.optima, strict=True)
    return Surface(
        quantity=options.quantity,
        axes=[SurfaceAxis(slot.name, values.tolist()) for slot, values in axes.items()],
        values=table.reshape(options.axis_points, -1).tolist(),
        optima=[SurfaceOptimum(named(point), value(point), listed.on_unit_circle) for point, listed in pairs],
        confidence=float(options.confidence),
        contour=_contour(profile, optima[0], options),
        warnings=warnings + [notice for notice in profile.found.warnings if notice.code in _OF_THE_SEARCH],
    )


def _contour(profile: Profile, best: Point, options: SurfaceOptions) -> float:
    """Half the chi-squared quantile below the best height."""
    one = len(options.parameters) == 1
    fall = DOUBLES.quantile(options.confidence) ** 2 / 2 if one else -math.log(1 - as_decimal(options.confidence))
    if options.quantity == "log_likelihood":
        return best.height - fall
    return best.sum_of_squares * math.exp(2 * fall / term_count(profile.design, criterion_of(profile.options)))
