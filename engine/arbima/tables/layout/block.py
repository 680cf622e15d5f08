"""A table whose series run down its columns: its header, its rows of data and its footnotes."""

import numpy as np

from arbima.model.results.parts import Notice
from arbima.tables.grid import Grid, Row, Rows, quote, unreadable
from arbima.tables.layout.columns import Layout
from arbima.tables.layout.header import find_header, unique_names
from arbima.tables.layout.kinds import cell_kind, is_timely
from arbima.tables.layout.periods import find_periods
from arbima.tables.layout.shape import Shape
from arbima.tables.limits import TableLimits
from arbima.tables.options import TableOptions
from arbima.tables.time.dates import is_year
from arbima.tables.values.numbers import is_number


def find_block(grid: Grid, options: TableOptions, limits: TableLimits, warnings: list[Notice]) -> Layout:
    rows = grid.rows
    limits.check("max_series", int(rows.widths.max()), "The number of columns")
    shape = Shape(rows, grid.delimiter == "spaces", counting=options.repeated_dates == "count")
    start = shape.first_data(rows) if shape.numbers else None
    if start is None:
        advice = (
            "" if shape.date is None else " To count its rows by period, set frequency, and repeated_dates to count."
        )
        raise unreadable(f"The file has no column of numbers.{advice}")
    header = None
    if options.header is not False:
        header, start = find_header(grid, start, shape)
    # Years above the columns are numbers too.
    years = options.header is None and options.layout == "tall" and find_periods(rows[start]) is not None
    # So are the names that pandas gives, from 0, beside an index that has none.
    counted = rows[start].cells == ["", *map(str, range(rows.widths[start] - 1))] and shape.led_by_years
    wanted = counted if options.header is None else options.header
    if years or (header is None and wanted):
        header = rows[start]
        start = start + 1
    body = _without_notes(rows, start, shape, warnings)
    if not len(body):
        raise unreadable("The file has no rows of data.")
    width = int(body.widths.max())
    if grid.delimiter:
        header = _fitted(header, body, shape, grid.delimiter == "comma", warnings)
        width = _check_widths(body, header, shape, warnings)
    limits.check("max_cells", width * len(body), "The number of cells in the table")
    written = [header.cell(column) if header else "" for column in range(width)]
    written[0] = written[0].removeprefix("# ")
    names = unique_names(name or f"column {place}" for place, name in enumerate(written, 1))
    return Layout([body.column(column, name) for column, name in enumerate(names)], header and header.line)


def warn_of_notes(notes: Rows, warnings: list[Notice]) -> None:
    if len(notes):
        text = quote(" ".join(filter(None, notes[0].cells)))
        others = f", as were {len(notes) - 1} more" if len(notes) > 1 else ""
        warnings.append(Notice("rows_ignored", f"Line {notes[0].line}, {text}, is not data and was left out{others}."))


def _without_notes(rows: Rows, start: int, shape: Shape, warnings: list[Notice]) -> Rows:
    body = rows.take(slice(start, None))
    end = len(body)
    while end and shape.is_note(body[end - 1]):
        end -= 1
    leads = body.column(0).texts
    notes = np.strings.startswith(leads, "# ") | (leads == "#") | (np.arange(len(body)) >= end)
    if shape.date is not None:
        notes |= np.strings.startswith(body.column(shape.date).texts, "Total ")  # of a year, among its months
    # A long table may repeat its header, as a printer would on each page.
    for row in rows.take(slice(max(start - 3, 0), start)):
        same = body.widths == len(row.cells)
        for column, cell in enumerate(row.cells):
            if same.any():
                same &= body.column(column).texts == cell
        same &= not shape.is_data(row)
        # So may a second table, under a title of its own.
        titles = [n for n in np.flatnonzero(same[1:]).tolist() if len(row.cells) > 1 == body.widths[n]]
        notes[[n for n in titles if cell_kind(body[n].cells[0]) == "text"]] = True
        notes |= same
    warn_of_notes(body.take(notes), warnings)
    return body.take(slice(end) if not notes[:end].any() else ~notes)


def _fitted(header: Row | None, body: Rows, shape: Shape, by_commas: bool, warnings: list[Notice]) -> Row | None:
    """The header, with a place for row names, which R leaves unnamed. None for a title that only looks like one."""
    if header is None or len(header.cells) == body.widths[0]:
        return header
    if (body.widths == len(header.cells) + 1).all():
        leads = body.column(0)
        first = int(leads.sample[0]) if shape.by_spaces and is_year(leads.sample[0]) else 1
        counted = leads.integers is not None and (leads.integers == first + np.arange(len(body))).all()
        named = not by_commas and not is_timely(header.cells[0]) and cell_kind(leads.sample[0]) == "date"
        if counted or (named and not shape.by_spaces):
            return Row(header.line, ["", *header.cells])
    unfit = shape.by_spaces and not shape.numbers[-1] < len(header.cells) <= body.widths.max()
    if (unfit and shape.led_by_time) or (len(header.cells) < body.widths[0] and ":" in header.cells[0]):
        message = f"Line {header.line} does not have one name for each column, and was taken as a title."
        warnings.append(Notice("names_not_read", f"{message} If a number holds the delimiter, set delimiter."))
        return None
    return header


def _check_widths(body: Rows, header: Row | None, shape: Shape, warnings: list[Notice]) -> int:
    """Refuses a row whose cells may have slipped into the wrong columns. Gives the table's width."""
    model = header or body[int(np.argmax(body.widths == shape.width)) if shape.by_spaces else 0]
    width = len(model.cells)
    wrong = np.zeros(len(body), bool)
    remarks = []
    for index in np.flatnonzero(body.widths > width).tolist():
        extra = body.cells[body.starts[index] + width : body.starts[index] + body.widths[index]].tolist()
        # Where spaces set the cells apart, words after the last are a remark, such as "Provisional".
        if any(map(is_number, extra) if shape.by_spaces else extra):
            wrong[index] = True
            break
        if any(extra):
            remarks.append(index)
    if shape.by_spaces:
        short = (body.widths > 1) & (body.widths <= min(shape.numbers[-1], width - 1))
        short |= (body.widths > 1) & (body.widths < width) & (body.widths.max() < width)
        # A grid's last year is seldom whole.
        short[-1] &= not (shape.led_by_years and width > 12)
        wrong |= short
    if wrong.any():
        row = body[int(wrong.argmax())]
        raise unreadable(
            f"Line {row.line} has {len(row.cells)} cells where line {model.line} has {width}. "
            "Put quotes round a cell that holds the delimiter, write NA for a gap, or set delimiter.",
            "delimiter",
        )
    if remarks:
        row = body[remarks[0]]
        message = f"Line {row.line} ends in {quote(' '.join(row.cells[width:]))}. Such remarks ({len(remarks):,})"
        warnings.append(Notice("flags_removed", f"{message} were left out, and their rows were read."))
    return min(width, int(body.widths.max()))
