"""Gives each column of a table its role, and each row its series and its time."""

from dataclasses import dataclass

import numpy as np

from arbima.model.errors import ArbimaError
from arbima.model.results.parts import Notice
from arbima.preparation.merging import Absent, settled
from arbima.tables.grid import Cells, Mask, unreadable
from arbima.tables.layout.columns import Layout
from arbima.tables.layout.kinds import column_kind
from arbima.tables.limits import TableLimits
from arbima.tables.options import TableOptions
from arbima.tables.roles import keys
from arbima.tables.roles.groups import Groups
from arbima.tables.roles.measures import sort_columns, without_attributes
from arbima.tables.roles.switches import with_switches
from arbima.tables.roles.time_column import as_time, find_time_column
from arbima.tables.roles.time_parts import TimeColumn
from arbima.tables.time.clock import find_clock, on_one_clock
from arbima.tables.time.extra_rows import regular_rows
from arbima.tables.time.moments import read_moments
from arbima.tables.time.part_periods import warn_of_part_periods
from arbima.tables.time.stacked import one_frequency, recent_years
from arbima.tables.time.timeline import Timeline, by_count, by_lines, by_time, given_frequency, warn_of_gaps


@dataclass(frozen=True)
class Roles:
    time: TimeColumn | None
    measures: list[Cells]
    labels: list[Cells]  # which may tell series apart
    keys: list[Cells]  # which the caller says do


@dataclass(frozen=True)
class Plan:
    """All that is needed to build the series."""

    time: TimeColumn | None
    measures: list[Cells]
    groups: Groups
    timeline: Timeline
    absent: Absent = "gap"


def find_roles(layout: Layout, options: TableOptions, warnings: list[Notice]) -> Roles:
    columns = layout.columns
    if layout.wide:
        return Roles(None if layout.times is None else as_time(layout.times, [layout.times], warnings), columns, [], [])
    given = [keys.named(columns, name, "split_by") for name in keys.names_in(options.split_by, columns)]
    columns = [cells for cells in columns if all(cells is not key for key in given)]
    kind = {cells.name: column_kind(cells) for cells in columns}
    time = find_time_column(columns, kind, options.time_column, warnings)
    if given and time is None:
        raise unreadable("split_by needs a column of dates. Name one with time_column.", "split_by")
    columns = [cells for cells in columns if time is None or cells.name not in time.sources]
    keep = set(kind if options.time_column == "none" else keys.names_in(options.keep, columns))
    measures, labels = sort_columns(columns, kind, time is not None and time.counts is None, keep)
    if options.repeated_dates == "count":
        measures = [_ones(time)]
    if not measures:
        advice = (
            "To read them all, set time_column to none. To count the rows of each period, set repeated_dates to count."
        )
        raise unreadable(f"The file has no column of numbers beside its dates, ids and flags. {advice}")
    return Roles(time, measures, labels, given)


def _ones(time: TimeColumn | None) -> Cells:
    if time is None:
        raise unreadable("Rows are counted by period, so they need dates. Name them with time_column.", "time_column")
    return Cells("count", np.full(len(time.cells), "1", time.cells.texts.dtype), time.cells.lines)


def make_plan(layout: Layout, options: TableOptions, limits: TableLimits, warnings: list[Notice]) -> Plan:
    roles = _at_one_frequency(find_roles(layout, options, warnings), options, warnings)
    try:
        return _plan(layout, roles, options, limits, warnings)
    except ArbimaError as error:
        if error.code != "irregular_dates" or (time := roles.time) is None:
            raise
        rows = regular_rows(
            time.cells, read_moments(time.cells, options.date_order, []).local, roles.measures, warnings
        )
        if rows is None:
            raise
    return _plan(layout, _only(rows, time, roles), options, limits, warnings)


def _plan(layout: Layout, roles: Roles, options: TableOptions, limits: TableLimits, warnings: list[Notice]) -> Plan:
    time = roles.time
    length = len(roles.measures[0])
    if time is None:
        lines = np.arange(length) if layout.wide else roles.measures[0].lines
        measures = roles.measures if layout.wide else with_switches(roles.measures, roles.labels, warnings)
        return Plan(None, measures, Groups.by([], length), by_lines(lines, options, limits, warnings))
    groups, timeline = _place_rows(time, roles, options, limits, warnings)
    labels = [cells for cells in roles.labels if all(cells is not key for key in groups.keys)]
    if options.repeated_dates is None:
        keys.refuse_repeats(time, groups, timeline.positions, str(timeline.frequency or "time"), labels)
    elif options.split_by != "none":
        groups = keys.kept_apart(groups, labels, timeline.positions, options.repeated_dates)
    if options.split_by != "none":
        keys.warn_of_mixing(groups, labels, timeline.positions, options.repeated_dates is not None, warnings)
    measures = without_attributes(roles.measures, groups, set(keys.names_in(options.keep, roles.measures)))
    if not layout.wide and options.repeated_dates not in ("sum", "count"):
        unused = [cells for cells in labels if all(cells is not key for key in groups.keys)]
        measures = with_switches(measures, unused, warnings)
    limits.check("max_series", len(measures) * groups.count, "The number of series")
    limits.check("max_cells", timeline.length * len(measures) * groups.count, "The number of values, gaps included,")
    keys.warn_of_twins(groups.keys, warnings)
    absent = settled(options.absent, options.repeated_dates)
    warn_of_gaps(time.cells.name, timeline, absent, warnings)
    warn_of_part_periods(timeline, options.repeated_dates, warnings)
    return Plan(time, measures, groups, timeline, absent)


def _at_one_frequency(roles: Roles, options: TableOptions, warnings: list[Notice]) -> Roles:
    time = roles.time
    if time is None or time.counts is not None:
        return roles
    rows = one_frequency(time.cells, roles.measures, given_frequency(options.frequency), warnings)
    rows = recent_years(time.cells, warnings) if rows is None else rows
    return roles if rows is None else _only(rows, time, roles)


def _only(rows: Mask, time: TimeColumn, roles: Roles) -> Roles:
    parts = ([cells.take(rows) for cells in columns] for columns in (roles.measures, roles.labels, roles.keys))
    return Roles(TimeColumn(time.cells.take(rows), time.sources), *parts)


def _place_rows(
    time: TimeColumn, roles: Roles, options: TableOptions, limits: TableLimits, warnings: list[Notice]
) -> tuple[Groups, Timeline]:
    frequency = given_frequency(options.frequency)
    length = len(time.cells)
    searching = options.split_by is None and options.repeated_dates is None and len(roles.measures + roles.labels) > 1
    groups = Groups.by(roles.keys, length)
    if time.counts is not None:
        if searching:
            groups = keys.find_keys(roles.labels, roles.measures, time.counts, np.ones(length, bool), warnings)
        return groups, by_count(time.counts, frequency, limits)
    moments = read_moments(time.cells, options.date_order, warnings)
    clock = find_clock(moments, options.time_zone, frequency, options.repeated_dates is not None)
    if searching:
        once = ~clock.twice(moments.local) if clock else np.ones(length, bool)
        groups = keys.find_keys(roles.labels, roles.measures, moments.local, once, warnings)
    if clock:
        moments = on_one_clock(time.cells, moments, clock, groups.codes, warnings)
    return groups, by_time(time.cells, moments, frequency, options.time_zone, limits, warnings)
