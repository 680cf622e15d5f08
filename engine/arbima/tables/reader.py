"""The steps from a file to its series: find the block and its orientation, give each column a role, build."""

from functools import partial
from typing import Any

from arbima.model.errors import ArbimaError
from arbima.model.results.parts import Notice
from arbima.tables.assembly import make_plan
from arbima.tables.building import Built, abridged, build_series, padded
from arbima.tables.formats.grids import grids
from arbima.tables.front_matter import is_contents, is_front_matter
from arbima.tables.grid import Grid, unreadable
from arbima.tables.layout.columns import Layout
from arbima.tables.layout.table import find_table
from arbima.tables.limits import TableLimits
from arbima.tables.options import WORKBOOKS, TableOptions
from arbima.tables.preview import check_rows
from arbima.tables.roles.measures import warn_of_ignored
from arbima.tables.schema import Table, TableColumn, TableReading, TableSeries
from arbima.tables.source import File, read_bytes, read_options
from arbima.tables.summary import describe
from arbima.tables.time.timeline import Timeline
from arbima.tables.values.marks import decimal_marks


def read_table(file: File, *, limits: TableLimits | None = None, **given: Any) -> Table:
    """Reads a file, given by its path, as its bytes or open. The keywords are the fields of `TableOptions`."""
    warnings: list[Notice] = []
    series, timeline, reading = _read(file, read_options(given), limits or TableLimits(), warnings)
    # The cells are freed by now, which leaves room for the times.
    times = timeline.times(0, timeline.length)
    dated = {"start": times[0] if times else None, "frequency": reading.frequency}
    if timeline.offset and timeline.frequency and timeline.frequency.within_day:
        dated["time_zone"] = timeline.time_zone
    columns = [
        TableColumn(
            name=name,
            series=TableSeries.model_construct(None, values=built.values, **dated),
            gaps=built.values.gaps,
            keys=built.keys or None,
            measure=built.measure,
        )
        for name, built in series.items()
    ]
    period = timeline.frequency.period if timeline.frequency else 1
    return Table.model_construct(
        columns=columns,
        times=times or None,
        period=period if period > 1 else None,
        reading=reading,
        warnings=abridged(warnings),
    )


def _read(
    file: File, options: TableOptions, limits: TableLimits, warnings: list[Notice]
) -> tuple[dict[str, Built], Timeline, TableReading]:
    grid, layout = _first_table(read_bytes(file), options, limits, warnings)
    plan = make_plan(layout, options, limits, warnings)
    given = [options.decimal] * len(plan.measures) if options.decimal else None
    marks = given or decimal_marks(plan.measures, grid.delimiter, warnings)
    series = build_series(layout, plan, marks, options, limits, warnings)
    short = padded({name: built.values for name, built in series.items()}, warnings)
    reading = describe(grid, layout, plan, "comma" in marks, short)
    if not layout.wide:
        warn_of_ignored([cells for cells in layout.columns if cells.name in reading.ignored_columns], warnings)
    return series, plan.timeline, reading


def _first_table(
    data: bytes, options: TableOptions, limits: TableLimits, warnings: list[Notice]
) -> tuple[Grid, Layout]:
    """A workbook's cover or its list of contents may have some numbers, so such a sheet is only a last resort."""
    found = None
    for grid in grids(data, options, limits, partial(check_rows, options=options, limits=limits), warnings):
        notices: list[Notice] = []
        try:
            layout = find_table(grid, options, limits, notices)
        except ArbimaError as error:
            if grid.format not in WORKBOOKS or options.sheet or error.code == "too_large":
                raise
            continue
        if grid.format not in WORKBOOKS or not is_front_matter(grid, layout, options):
            warnings.extend(notices)
            return grid, layout
        if found is None or is_contents(found[0]):
            found = grid, layout, notices
    if found is None:
        raise unreadable("No visible sheet of the workbook has a column of numbers.", "sheet")
    warnings.extend(found[2])
    return found[:2]
