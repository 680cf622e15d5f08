"""Series that are to be added up, brought to one calendar and one last date."""

from collections import Counter
from collections.abc import Mapping
from copy import copy
from dataclasses import replace
from typing import Any

import numpy as np

from arbima.calls.series import Series, origin_of
from arbima.frames.inputs.alignment import time_text
from arbima.frames.inputs.past import past_terms
from arbima.frames.inputs.reading import Origin
from arbima.model.errors import ArbimaError, invalid
from arbima.model.inputs.numbers import Column, FloatArray
from arbima.model.inputs.series import observed_at, regressor_columns
from arbima.model.results.parts import Notice

_MOST_ZEROS = 100  # times the longest item; more can only come of a wrong date
_FEWEST_TO_AGREE = 3  # items, for one of them to be the odd one out


def ending_together(items: Mapping[int, Series], zeros: set[int]) -> dict[int, Series | ArbimaError]:
    """Returns each series carried on to the last date of any, or the reason why it cannot be.

    It gains gaps, or zeros if it is among `zeros`. Series without times are taken to end together as they are.
    """
    if not items:
        return {}
    spacings = {number: _spacing(series) for number, series in items.items()}
    ((usual, _),) = Counter(spacings.values()).most_common(1)
    reference = next(items[number] for number in items if spacings[number] == usual)
    outcomes: dict[int, Series | ArbimaError] = {}
    ends = {}
    for number, series in items.items():
        try:
            if spacings[number] != usual:
                detail = f"It has {spacings[number]}, and most items have {usual}. Only like series can be added up."
                raise invalid(detail, "/series/frequency")
            ends[number] = _start(series, reference) + len(series)
        except ArbimaError as error:
            outcomes[number] = error
    if stray := _stray(items, ends):
        number, refusal = stray
        outcomes[number] = refusal
        del ends[number]
    last = max(ends.values())
    most_zeros = _MOST_ZEROS * max(map(len, items.values()))
    for number, end in ends.items():
        try:
            outcomes[number] = _carried_on(items[number], last - end, number in zeros, most_zeros)
        except ArbimaError as error:
            outcomes[number] = error
    return outcomes


def dated_like(template: Series, values: FloatArray, name: str) -> Series:
    """Returns bare values with the dates of a series that is as long."""
    made = copy(template)
    made.values = Column.of(values, "/series/values")
    made.regressors = {}
    made.uncertainties = None
    origin = origin_of(template)
    made._origin = Origin(origin.axis, name, origin.library)
    return made


def _stray(items: Mapping[int, Series], ends: Mapping[int, int]) -> tuple[int, ArbimaError] | None:
    """Returns the item, if any, whose one stray last date would move every forecast, and its refusal."""
    if len(ends) < _FEWEST_TO_AGREE:
        return None
    *_, second, latest = sorted(ends, key=ends.__getitem__)
    beyond = ends[latest] - ends[second]
    series = items[latest]
    strays = [notice for notice in origin_of(series).warnings if notice.code == "stray_date"]
    if not strays or beyond < 2 or np.nan_to_num(series.values.doubles[-beyond:-1]).any():
        return None
    end = time_text(origin_of(items[second]).axis, len(items[second]) - 1)
    detail = f"{strays[0].message} The other items end by {end}, and would all be forecast from that row's date."
    return latest, ArbimaError("irregular_dates", detail, "/series/times")


def _spacing(series: Series) -> str:
    axis = origin_of(series).axis
    if axis.calendar is not None:
        frequency = axis.calendar.frequency
        return f"a value every {frequency}"
    return "no dates" if axis.stamps is None else f"times that step by {axis.step}"


def _start(series: Series, reference: Series) -> int:
    """Returns the position of its first value on the axis of the reference."""
    own = origin_of(series).axis
    axis = origin_of(reference).axis
    first = np.zeros(1, dtype=np.int64)
    if own.calendar is not None and axis.calendar is not None:
        if own.calendar == axis.calendar:
            return 0
        start = axis.calendar.position(own.calendar.time(0), "/series/start")
        if own.calendar.months:
            in_step = own.calendar.days(1)[0] == axis.calendar.days(1, start)[0]
        else:
            in_step = own.calendar.wall_clock(first) == axis.calendar.wall_clock(first + start)
    elif own.stamps is not None:
        distance: Any = own.times(first).values[0] - axis.times(first).values[0]
        start = round(float(distance / axis.step))
        in_step = axis.times(first + start).values == own.times(first).values
    else:
        return -len(series)
    if not in_step.all():
        detail = f"Its times fall between the other items': {time_text(own, 0)} against {time_text(axis, start)}."
        raise invalid(f"{detail} Give all the items the same periods, and the same time zone.", "/series")
    return start


def _carried_on(series: Series, steps: int, with_zeros: bool, most_zeros: int) -> Series:
    if not steps:
        return series
    origin = origin_of(series)
    own_end = time_text(origin.axis, len(series) - 1)
    end = time_text(origin.axis, len(series) + steps - 1)
    if steps > (most_zeros if with_zeros else len(observed_at(series))):
        detail = f"It ends at {own_end}, too long before the other items' {end} to be forecast beside them."
        advice = "Check the dates." if with_zeros else "If it has been 0 since, set absent to zero."
        raise ArbimaError("too_few_observations", f"{detail} {advice}", "/series")
    gaps = Column(np.full(steps, np.nan))
    made = copy(series)
    made.values = series.values + (Column(np.zeros(steps)) if with_zeros else gaps)
    if origin.drivers:
        columns = past_terms(origin.drivers, origin.categories, origin.axis, made.values)
    else:
        columns = {name: column + gaps for name, column in series.regressors.items()}
    made.regressors = regressor_columns(columns, made.values, "/series/regressors")
    if series.uncertainties is not None:
        made.uncertainties = series.uncertainties + Column(np.zeros(steps))
    added = "zeros" if with_zeros else "gaps"
    message = (
        f"It ends at {own_end}. It was carried on with {added} to {end}, and is forecast from there like the others."
    )
    warnings = [notice for notice in origin.warnings if notice.code != "series_trimmed"]
    made._origin = replace(
        origin, labels=None, ends_in_gaps=False, warnings=[*warnings, Notice("item_ends_early", message)]
    )
    return made
