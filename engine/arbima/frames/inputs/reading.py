"""From a caller's data to one series: in time order, with its gaps, cut to its own span, its regressors lined up."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

import numpy as np

from arbima.frames.axis import Axis
from arbima.frames.inputs.alignment import time_text
from arbima.frames.inputs.categories import Category
from arbima.frames.inputs.drivers import Driver, column_driver, read_driver, read_drivers
from arbima.frames.inputs.frame import Frame, listed
from arbima.frames.inputs.opening import as_column, open_frame, with_times
from arbima.frames.inputs.options import ReadingOptions
from arbima.frames.inputs.past import Rows, categories_of, past_terms
from arbima.frames.inputs.placing import Placing, arranged
from arbima.frames.inputs.rows import placed
from arbima.frames.stamps import Stamps
from arbima.model.errors import invalid, require
from arbima.model.inputs.numbers import Column
from arbima.model.results.parts import Notice

_RADII = "/series/uncertainties"
_SORTED = Notice("rows_sorted", "The rows were not in time order, and were sorted. Results run oldest first.")


@dataclass(frozen=True)
class Origin:
    """What a series came from, so that its results can go back in kind."""

    axis: Axis
    name: str | None = None
    library: str | None = None
    labels: Any = None  # the pandas index, if its rows are the series' positions
    drivers: Sequence[Driver] = ()  # which may reach into the future
    warnings: Sequence[Notice] = ()
    categories: Mapping[str, Category] = field(default_factory=dict)
    ends_in_gaps: bool = False  # which were cut off, and held no regressor's future


class Reading(NamedTuple):
    values: Column
    regressors: dict[str, Column]
    uncertainties: Column | None
    placing: Placing
    origin: Origin | None  # None for data that needed no reading


def read_series(data: Any, regressors: Any, uncertainties: Any, options: ReadingOptions) -> Reading:
    # A column of exact numbers is kept as it is, since its decimals may never be needed.
    frame = open_frame(data.doubles if isinstance(data, Column) else data, "series")
    own = column_names(regressors)
    if options.times is None:
        time = _time_name(frame, options, own)
    else:
        time = "times"
        frame = with_times(frame, options.times, time, "/series/times")
    stamps, placing = placed(frame, time, options)
    name, column = _values(frame, options, [time, *frame.parts_of(time), *own])
    whole = arranged(data if isinstance(data, Column) else column, placing, options.repeated_dates, options.absent)
    # A bare column has nothing but its order, and positions in it must keep their meaning.
    span = _own_span(whole) if stamps is not None or not frame.is_column else slice(0, len(whole))
    values = whole if span == slice(0, len(whole)) else whole[span]
    moved = _from_position(span.start, placing)
    axis = _axis(span.start, stamps, moved, time)

    rows = Rows(axis, stamps, placing, span.start, options)
    given = _drivers(frame, regressors, own, time)
    drivers = [rows.lined_up(driver) for driver in given]
    categories = categories_of(drivers, axis, values)
    columns = past_terms(drivers, categories, axis, values)
    radii = None if uncertainties is None else _radii(uncertainties, rows, len(values))

    warnings = [*placing.warnings, *_order_warnings(placing), *cut_warnings(span, len(whole), axis)]
    warnings += rows.merge_warnings(given) + _constant_warnings(categories)
    in_order = np.array_equal(placing.positions, np.arange(len(frame)))
    is_named = name and (frame.library or frame.levels or not frame.is_column)
    labels = frame.labels if in_order else None
    origin = Origin(axis, name if is_named else None, frame.library, labels, drivers, warnings, categories)
    if span.stop < len(whole) and not drivers:
        origin = replace(origin, ends_in_gaps=True)
    return Reading(values, columns, radii, moved, origin)


def column_names(regressors: Any) -> list[str]:
    """The regressors, if they are given as the names of a frame's own columns."""
    names = [regressors] if isinstance(regressors, str) else regressors
    return list(names) if isinstance(names, list | tuple) and all(isinstance(name, str) for name in names) else []


def _time_name(frame: Frame, options: ReadingOptions, regressors: list[str]) -> str | None:
    if options.time is False:
        return None
    if options.time is None:
        return frame.time_column("series", [*regressors, str(options.value)])
    frame.named(options.time, "time")
    return str(options.time)


def _values(frame: Frame, options: ReadingOptions, taken: list[str | None]) -> tuple[str, Column]:
    """The name of the column of values, and its numbers. Rows that are only counted need none."""
    if options.repeated_dates == "count":
        return "count", Column(np.ones(len(frame)))
    name = _value_name(frame, options.value, taken)
    return name, as_column(frame.columns[name], "series", "/series/values")


def _value_name(frame: Frame, given: Any, taken: list[str | None]) -> str:
    if given is not None:
        frame.named(given, "value")
        require(str(given) in frame.columns, f"value names {given!r}, which is the index and no column.")
        require(str(given) not in taken, f"The column {given!r} cannot be both the value and a time or a regressor.")
        return str(given)
    free = [name for name in frame.columns if name not in taken or frame.is_column]
    names = frame.numeric(taken) if len(free) > 1 and frame.library else free
    require(names, "series has no column of numbers. Pass one, or name it with value=.", "/series/values")
    if len(names) > 1:
        advice = "Name one with value=, and any others with regressors=[...]."
        if frame.library is None and not frame.levels:
            advice = "Pass one of them, and any others as regressors=."
        raise invalid(f"series has {len(names)} columns of numbers: {listed(names)}. {advice}", "/series/values")
    return names[0]


def _own_span(values: Column) -> slice:
    present = np.flatnonzero(~np.isnan(values.doubles))
    return slice(int(present[0]), int(present[-1]) + 1) if len(present) else slice(0, len(values))


def _from_position(first: int, placing: Placing) -> Placing:
    """With the start of a series that begins at the position `first`."""
    calendar = placing.calendar
    if calendar is None or not first:
        return placing
    on_wall_clock = calendar.zone is not None and not calendar.elapsed
    return replace(placing, start=calendar.time(first), on_wall_clock=on_wall_clock)


def _axis(first: int, stamps: Stamps | None, placing: Placing, name: str | None) -> Axis:
    kept = np.flatnonzero(placing.positions >= 0)
    positions = placing.positions[kept] - first
    return Axis(
        placing.calendar, stamps and stamps[kept], positions, name, placing.step, placing.warns_of("dates_moved")
    )


def _drivers(frame: Frame, given: Any, own: list[str], time: str | None) -> list[Driver]:
    if given is None or (isinstance(given, Mapping | list | tuple) and not given):
        return []
    if not own:
        return read_drivers(given, "regressors", time)
    return [
        column_driver(name, frame.named(name, "regressors"), f"The regressor {name!r}", f"/series/regressors/{index}")
        for index, name in enumerate(own)
    ]


def _radii(uncertainties: Any, rows: Rows, length: int) -> Column:
    given = read_driver("uncertainties", uncertainties, "uncertainties", rows.axis.name, _RADII)
    require(given.labels is None, "uncertainties are numbers.", _RADII)
    count = len(given.values)
    fits = given.is_dated_like(rows.axis) or count == len(rows)
    require(fits, f"There are {count} uncertainties for {len(rows)} values.", _RADII)
    # A zero that stands for an absent row is exact.
    return rows.lined_up(given, rows.options.absent).at(rows.axis, np.arange(length))


def _order_warnings(placing: Placing) -> list[Notice]:
    return [_SORTED] if (np.diff(placing.positions[placing.positions >= 0]) < 0).any() else []


def _constant_warnings(categories: Mapping[str, Category]) -> list[Notice]:
    return [
        Notice("single_label", f"The regressor {name!r} is always {category.base!r}, so it has no term.")
        for name, category in categories.items()
        if not category.others
    ]


def cut_warnings(span: slice, length: int, axis: Axis) -> list[Notice]:
    if span == slice(0, length):
        return []
    sentences = []
    if span.start:
        sentences.append(
            f"The {span.start:,} gaps before the first value, at {time_text(axis, 0)}, were cut off, and positions "
            "count from it."
        )
    if span.stop < length:
        kept = span.stop - span.start
        sentences.append(
            f"The rows run to {time_text(axis, length - span.start - 1)}, but the last {length - span.stop:,} have no "
            f"value. A forecast follows the last value, at {time_text(axis, kept - 1)}, so it begins with those rows."
        )
    return [Notice("series_trimmed", " ".join(sentences))]
