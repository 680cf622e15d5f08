"""The regressors of a model in doubles: those that were given, and those that it builds."""

from collections.abc import Collection
from dataclasses import replace
from fractions import Fraction

import numpy as np

from arbima.model.errors import require
from arbima.model.inputs.numbers import Column, FloatArray, Number
from arbima.model.inputs.series import Series
from arbima.model.inputs.spec import Model
from arbima.model.inputs.terms import USUAL_DECAY, Event, effect_names
from arbima.preparation.calendars import calendar_columns, dated
from arbima.preparation.drives import steady_quotient
from arbima.preparation.effects import timeline_of, total_effect
from arbima.preparation.filters import Filter, filters_of
from arbima.preparation.origins import steps_since, wave_times

VALUES_FOR_A_DECAY = 2  # from an event on: one for its size, and one for its decay
_LONGEST_LEAD = 1_000_000


def regression_columns(series: Series, model: Model, delta: FloatArray | None = None) -> list[Column]:
    """What each entry of beta but the mean multiplies, not differenced. A model with filters needs its `delta`."""
    columns = list(series.regressors.values())
    if not (model.has_terms or model.transfers):
        return columns
    if model.has_terms:
        columns += [Column(values) for values in term_columns(series, model)]
    for filter_ in reversed(filters_of(model, list(series.regressors))):
        if delta is None:
            raise TypeError("The columns of a model with filters depend on delta.")
        columns[filter_.source : filter_.source + 1] = _filtered(series, model, filter_, delta[filter_.deltas])
    return columns


def filter_input(series: Series, model: Model, filter_: Filter) -> tuple[Column, int]:
    """A filter's input, exactly, from `lead` steps before the series; and that lead, which covers every lag.

    Before its first value here, the input has always had that value.
    """
    if filter_.event is None:
        lead = filter_.lags[-1]
        return series.regressors[filter_.name].take(np.maximum(np.arange(-lead, len(series)), 0)), lead
    position = event_positions(series, model)[filter_.event]
    lead = max(1 - position, 0)
    advice = f"An event with an estimated decay may lie at most {_LONGEST_LEAD:,} steps before the series."
    require(lead <= _LONGEST_LEAD, advice, f"/model/events/{filter_.event}/time")
    return Column(event_column(model.events[filter_.event], position + lead, len(series) + lead)), lead


def _filtered(series: Series, model: Model, filter_: Filter, denominator: FloatArray) -> list[Column]:
    """The input over δ(B), at each of the filter's lags."""
    values, lead = filter_input(series, model, filter_)
    if denominator.any():
        values = Column(steady_quotient(values.doubles, denominator))
    return [values[lead - lag : lead - lag + len(series)] for lag in filter_.lags]


def term_columns(series: Series, model: Model) -> list[FloatArray]:
    """One for each of `model.term_names`. An event with an estimated decay is as yet unfiltered."""
    length = len(series)
    waves = _wave_columns(series, model) if model.waves else []
    places = zip(event_positions(series, model), model.events, strict=True)
    events = [event_column(event, position, length) for position, event in places]
    columns = waves + events + calendar_columns(series, model)
    if model.adjustment is not None:
        columns.append(total_effect(model.adjustment.terms, timeline_of(series, model.adjustment)))
    return columns


def _wave_columns(series: Series, model: Model) -> list[FloatArray]:
    """By the wall clock."""
    columns: list[FloatArray] = []
    for elapsed, where in wave_times(model.origin, series):
        waves = [wave(turns, sine, len(series), elapsed) for _, turns, sine in model.waves]
        if columns and where is not None:
            waves = [np.where(where, new, old) for new, old in zip(waves, columns, strict=True)]
        columns = waves
    return columns


def event_column(event: Event, position: int, length: int) -> FloatArray:
    if event.kind == "ramp":
        return np.maximum(np.arange(1.0, length + 1) - min(position, length), 0.0)
    return shock(position, float(event.rate), length)


def wave(turns: Fraction, sine: bool, length: int, elapsed: Fraction | int = 0) -> FloatArray:
    """From the time `elapsed` + 1. Phases are reduced exactly, so a wave that differencing removes leaves zeros."""
    times = np.arange(1, min(length, turns.denominator) + 1, dtype=np.int64 if turns.denominator < 2**31 else object)
    whole_steps, part_step = divmod(elapsed, 1)
    times += whole_steps % turns.denominator
    angles = 2 * np.pi * np.asarray(times * turns.numerator % turns.denominator / turns.denominator, dtype=np.float64)
    if part_step:
        angles += 2 * np.pi * float(turns * part_step)
    return np.resize(np.sin(angles) if sine else np.cos(angles), length)


def shock(position: int, rate: float, length: int) -> FloatArray:
    """1 at the position, and then each step `rate` times the last."""
    ages = np.arange(length) - float(min(position, length))
    values = np.where(ages >= 0, rate ** np.maximum(ages, 0), 0.0)
    return np.where(values < 1e-100, 0.0, values)  # the tail would only slow the kernels with subnormal numbers


def event_positions(series: Series, model: Model) -> list[int]:
    positions = []
    for index, event in enumerate(model.events):
        if event.time is None:
            positions.append(int(event.index or 0) - steps_since(model.origin, series))
        else:
            pointer = f"/model/events/{index}/time"
            positions.append(dated(series, "An event at a time", pointer).position(event.time, pointer))
    return positions


def without_unseen(series: Series, model: Model, names: Collection[str]) -> Model:
    """Holds at zero each of the named terms that is zero wherever the series has a value.

    A decay that too few values show is held at its start.
    """
    seen = ~np.isnan(series.values.doubles)
    bare = replace(model, fourier=())
    fading = {event.name: event for event in model.events if event.estimate_decay}
    held: dict[str, Number] = {}
    for name, values in zip(bare.term_names, term_columns(series, bare), strict=True):
        if name not in names:
            continue
        reach = np.maximum.accumulate(values) if name in fading else values
        count = np.count_nonzero(reach[seen])
        if not count:
            held[name] = 0
        if name in fading and count < VALUES_FOR_A_DECAY:
            held[f"{name}_delta1"] = fading[name].decay or USUAL_DECAY
    return replace(model, fixed={**held, **model.fixed}) if held else model


def term_pointer(model: Model, name: str) -> str:
    """The field of the model that built this term."""
    places = {event.name: f"events/{index}" for index, event in enumerate(model.events)}
    places |= {term: f"calendar/{i}" for i, effect in enumerate(model.calendar) for term in effect_names(effect)}
    places |= {occasion.name: f"occasions/{index}" for index, occasion in enumerate(model.occasions)}
    return "/model/" + places.get(name, "holidays" if name == "holidays" else "fourier")
