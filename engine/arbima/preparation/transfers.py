"""Preparing a model's transfer functions and estimated decays: what is refused, and where the search starts."""

import math
from dataclasses import replace
from decimal import Decimal

import numpy as np

from arbima.model.errors import ArbimaError, invalid, require
from arbima.model.inputs.numbers import Column, FloatArray
from arbima.model.inputs.series import Series
from arbima.model.inputs.spec import Model
from arbima.preparation.dates import future_times
from arbima.preparation.design import Design
from arbima.preparation.drives import TAP, Drives
from arbima.preparation.filters import Filter
from arbima.preparation.layout import Layout
from arbima.preparation.polynomials import difference, difference_lags, lag_polynomial
from arbima.preparation.terms import VALUES_FOR_A_DECAY, event_positions, filter_input

_FIRST_DELTA = 0.5
_SETTLED = 0.02  # the share of a response that is left when it no longer shows
_STABLE = 1 - 1e-12  # the largest inverse root of a denominator, which leaves room for the round-off in finding it


def check_inputs(series: Series, model: Model, fitting: bool) -> None:
    """Refuses a transfer that the series is too short for, and a regressor that cannot drive one."""
    for index, transfer in enumerate(model.transfers):
        name = transfer.regressor
        pointer = f"/model/transfers/{index}"
        coefficients = transfer.numerator + 1 + transfer.denominator
        needed = transfer.delay + coefficients + (2 if fitting else 0)
        if len(series) < needed:
            raise ArbimaError(
                "too_few_observations",
                f"The transfer of {name!r}, with a delay of {transfer.delay} and degrees of {transfer.numerator} and "
                f"{transfer.denominator}, needs at least {needed} values. The series has {len(series)}. "
                "Give more values, or shorten the transfer.",
                pointer,
            )
        if name not in series.regressors:
            continue  # the layout refuses it
        filled = series.regressors[name].filled
        if filled is not None and filled.any():
            first = int(filled.argmax())
            time = future_times(series, first, 1)[0] or f"value {first + 1}"
            advice = (
                "A transfer carries each value on to later ones, so give a value there, even where the series has none."
            )
            raise invalid(f"Regressor {name!r} has a gap at {time}. {advice}", f"{pointer}/regressor")
        if fitting and _is_constant(series.regressors[name][: len(series) - transfer.delay]):
            changes_late = not _is_constant(series.regressors[name])
            when = " but for values whose effect is yet to come" if changes_late else ""
            detail = (
                f"The regressor {name!r} is constant{when}, so nothing shows how the series responds to it. Remove it."
            )
            raise ArbimaError("collinear_regressors", detail, f"{pointer}/regressor")


def check_decays(series: Series, model: Model, layout: Layout) -> None:
    """Refuses to estimate the decay of an event that too few values follow."""
    for filter_ in layout.filters:
        if filter_.event is None or filter_.deltas.start not in layout.free_delta:
            continue
        position = event_positions(series, model)[filter_.event]
        count = np.count_nonzero(~np.isnan(series.values.doubles[max(position, 0) :]))
        if count < VALUES_FOR_A_DECAY:
            detail = (
                f"The decay of {filter_.name} needs at least {VALUES_FOR_A_DECAY} values from the event on, and the "
                f"series has {count}. Give more values, or leave out estimate_decay."
            )
            raise ArbimaError("too_few_observations", detail, f"/model/events/{filter_.event}")


def _is_constant(values: Column) -> bool:
    return not np.ptp(values.doubles) and len(set(values.decimals())) == 1


def first_delta(model: Model, layout: Layout) -> FloatArray:
    """The fixed denominators, which must be stable, and a start for the others."""
    delta = np.array([float(slot.fixed or 0) for slot in layout.delta_slots])
    for filter_ in layout.filters:
        free = [place for place in filter_.deltas if place in layout.free_delta]
        stable = is_stable(delta[filter_.deltas])
        if not free:
            detail = (
                f"The denominator of {filter_.name!r} has a root on or inside the unit circle, so its response never "
                "dies out. Check the signs: the polynomial is 1 - delta1 B - delta2 B^2 - ... For an effect that adds "
                "up, give the regressor's running total."
            )
            require(stable, detail, "/model/fixed" if model.coefficients is None else "/model/coefficients")
        elif len(free) == len(filter_.deltas):
            given = None if filter_.event is None else model.events[filter_.event].decay
            delta[free[0]] = _FIRST_DELTA if given is None else float(given)
        elif not stable:
            delta[filter_.deltas] = 0.0  # the search finds room for the fixed ones
    return delta


def is_stable(denominator: FloatArray) -> bool:
    if np.abs(denominator).sum() < _STABLE:
        return True
    return bool(np.abs(np.roots(lag_polynomial(denominator))).max() < _STABLE)


def settling_steps(design: Design) -> int:
    """Returns how many first values still feel a regressor's values before the series, which can only be assumed."""
    steps = 0
    for filter_ in design.layout.filters:
        if filter_.event is not None:
            continue
        radius = np.abs(np.roots(lag_polynomial(design.delta[filter_.deltas]))).max(initial=0.0)
        fading = math.log(_SETTLED) / math.log(min(radius, _STABLE)) if radius else 0
        steps = max(steps, filter_.lags[-1] + math.ceil(fading))
    # Later errors must still be judged, however slow the response.
    return min(steps, len(design.series) // 2)


def with_drives(design: Design) -> Design:
    """A design that was made with every denominator at zero, and what it needs in order to move them."""
    layout = design.layout
    rows = np.vstack([design.columns, design.response])
    scales = np.append(design.column_scales, design.scale)
    free = [slot for slot in layout.beta_slots if slot.fixed is None]
    inputs = []
    levels = []
    taps = []
    for place, filter_ in enumerate(layout.filters):
        values, level, first = _differenced_input(design, filter_)
        inputs.append(values)
        levels.append(level)
        for omega, lag in zip(filter_.omegas, filter_.lags, strict=True):
            slot = layout.beta_slots[omega]
            row = free.index(slot) - len(rows) if slot.fixed is None else -1
            factor = 1.0 if slot.fixed is None else -float(slot.fixed)
            taps.append((place, row, first - lag, factor / scales[row]))
    padded = np.zeros((len(inputs), max(map(len, inputs))))
    for target, values in zip(padded, inputs, strict=True):
        target[: len(values)] = values
    centres = (*design.column_centres, design.centre)
    drives = Drives(layout.filters, padded, np.array(taps, dtype=TAP), np.array(levels), rows, centres, scales)
    return replace(design, drives=drives)


def _differenced_input(design: Design, filter_: Filter) -> tuple[FloatArray, float, int]:
    """The input, the constant that was taken from it for the mean, and where in it the response starts.

    It starts early enough for the gradient, which reads the output as many steps earlier again as δ(B) has lags.
    """
    column, lead = filter_input(design.series, design.model, filter_)
    earlier = len(filter_.deltas)
    level = column.doubles[0] if design.free_mean and not design.model.lost else 0.0
    values = np.concatenate([np.full(earlier + design.model.lost, column.doubles[0]), column.doubles]) - level
    return difference(values, difference_lags(design.model)), level, earlier + lead + design.model.lost


def with_decays(model: Model, coefficients: dict[str, float]) -> Model:
    """The model with each estimated decay written into its event."""
    events = [
        replace(event, decay=coefficients[f"{event.name}_delta1"]) if event.estimate_decay else event
        for event in model.events
    ]
    return replace(model, events=events) if any(event.estimate_decay for event in events) else model


def stored_decays(model: Model) -> dict[str, Decimal]:
    """The decays that the events of a model with coefficients state, by the names of their parameters."""
    decays = {}
    for index, event in enumerate(model.events):
        if event.estimate_decay and event.decay is not None:
            name = f"{event.name}_delta1"
            decays[name] = Decimal(str(event.decay))
            listed = (model.coefficients or {}).get(name, event.decay)
            detail = f"The event {event.name} has one decay, and {name} in coefficients another. Make them agree."
            require(Decimal(str(listed)) == decays[name], detail, f"/model/events/{index}/decay")
    return decays
