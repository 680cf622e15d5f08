"""A table with its times along the header, labels before them, and a row for each series."""

from dataclasses import replace
from itertools import takewhile

import numpy as np

from arbima.model.inputs.numbers import IntArray
from arbima.model.results.parts import Notice
from arbima.tables.grid import Cells, Row, Rows, as_texts, listed, quote, spread, unreadable
from arbima.tables.layout.block import warn_of_notes
from arbima.tables.layout.columns import Layout
from arbima.tables.layout.folded import fold_out
from arbima.tables.layout.header import unique_names
from arbima.tables.layout.kinds import UNNAMED, cell_kind, column_kind, is_timely, kind_of
from arbima.tables.layout.months import months_of
from arbima.tables.layout.periods import Periods, find_periods
from arbima.tables.layout.weeks import week_suffixes, without_spare_weeks
from arbima.tables.limits import TableLimits
from arbima.tables.options import TableOptions
from arbima.tables.roles.groups import Groups
from arbima.tables.roles.keys import label_rows
from arbima.tables.roles.parents import parents
from arbima.tables.roles.weeks import NAME as WEEK_WORD
from arbima.tables.time.dates import is_clock, is_date, is_year, month_number
from arbima.tables.values.numbers import is_gap, is_number

_REACH = 60


def find_wide(rows: Rows, options: TableOptions, limits: TableLimits, warnings: list[Notice]) -> Layout | None:
    forced = options.layout == "wide"
    found = _find_header(rows, forced, options.header) or _without_times(rows, forced)
    if found is None:
        return None
    start, header, periods = found
    body = rows.take(slice(start, None))
    limits.check("max_series", len(body), "The number of rows in a wide table")
    limits.check("max_cells", len(body) * len(periods.names), "The number of values, gaps included,")
    columns = np.array(list(periods.names))
    body, values = _series_rows(body, header, columns, warnings)
    names = unique_names(header.cell(c) or f"column {c + 1}" for c in range(max(len(header.cells), columns[0])))
    others = {column: body.column(column, name) for column, name in enumerate(names) if column not in periods.names}
    after = [cells for column, cells in others.items() if column > columns[0]]
    labels = [others[column] for column in range(columns[0])] or [c for c in after if column_kind(c) == "text"]
    if numeric := [cells.name for cells in after if column_kind(cells) == "number"]:
        warnings.append(
            Notice("columns_ignored", f"Not among the times of the header, and left out: {listed(numeric)}.")
        )
    times = Cells("header", as_texts(periods.names.values()), np.full(len(columns), header.line), noun="the")
    if periods.dated and not forced and (grid := _on_its_side(times, labels, values, warnings)):
        return grid
    keys, series = label_rows(labels, options.split_by, body.lines)
    key_columns = [cells for cells in labels if cells.name in keys]
    labelling = [*parents(labels, Groups.by(key_columns, len(body))), *key_columns]
    if not forced and not (periods.dated and (periods.certain or len(columns) > 3)):
        span = f", from {quote(times.texts[0])} to {quote(times.texts[-1])}" if header.line else ""
        message = f"Each row was read as a series{span}{'' if periods.dated else ', without dates'}."
        warnings.append(Notice("rows_as_series", f"{message} If each column is one, set layout to tall."))
    return Layout(
        [replace(cells, name=name) for cells, name in zip(values, unique_names(series), strict=True)],
        header.line or None,
        wide=True,
        times=times if periods.dated and options.time_column != "none" else None,
        labels=keys,
        keys=[{cells.name: cells.texts[row] for cells in labelling} for row in range(len(body))],
        ignored=[n for c, n in enumerate(names) if c not in periods.names and n not in keys and header.cell(c)],
    )


def _find_header(rows: Rows, forced: bool, wanted: bool | None) -> tuple[int, Row, Periods] | None:
    """The index of the first series, the row of times, and those times."""
    numeric = 0
    for index, row in enumerate(rows.take(slice(min(_REACH, len(rows) - 1) if wanted is not False else 0))):
        above = rows[index - 1] if index and rows.lines[index - 1] == row.line - 1 else Row(0, [])
        below = rows.take(slice(index + 1, None))
        if not row.cells[0].startswith("#") and (periods := find_periods(_with_years(row, above))):
            sample = [*below.take(slice(5)), *below.take(slice(5, None)).take(spread(len(below), 30))]
            periods = _over_numbers(periods, sample)
            if periods.names and (forced or _heads_weeks(periods, below) or _heads_series(periods, row, above, sample)):
                return index + 1, row, periods
        numeric = numeric + 1 if any(map(is_number, row.cells[:50])) else 0
        if numeric > 5:
            break
    return None


def _with_years(row: Row, above: Row) -> Row:
    """Months or quarters under their years, each of which is written once, as full dates."""
    cells = list(row.cells)
    year = ""
    for column, cell in enumerate(cells if any(map(is_year, above.cells)) else []):
        year = above.cell(column) or year
        if is_year(year) and is_part_of_year(cell):
            cells[column] = f"{year} {cell}"
    return Row(row.line, cells)


def is_part_of_year(text: str) -> bool:
    return bool(month_number(text)) or text.upper() in ("Q1", "Q2", "Q3", "Q4")


def _over_numbers(periods: Periods, sample: list[Row]) -> Periods:
    """Ids may be numbered with the values, as V1, and a column of flags may repeat the year that it follows."""
    firsts = {name: column for column, name in reversed(periods.names.items())}
    doubtful = {column for column, name in periods.names.items() if firsts[name] != column}
    doubtful |= set() if periods.dated else {min(periods.names)} & {0}
    wordy = {column for column in doubtful if kind_of(row.cell(column) for row in sample) != "number"}
    return replace(periods, names={column: name for column, name in periods.names.items() if column not in wordy})


def _heads_weeks(periods: Periods, below: Rows) -> bool:
    """Whether these are years, over a row for each week."""
    if min(periods.names) != 1 or len(below) > _REACH or not all(map(is_year, periods.names.values())):
        return False
    return bool(week_suffixes(list(below.column(0))))


def _heads_series(periods: Periods, header: Row, above: Row, sample: list[Row]) -> bool:
    """Whether the rows below are series, and not the times of a table that runs downwards."""
    columns = list(periods.names)[spread(len(periods.names), 20)]
    cells = [cell for row in sample for column in columns if not is_gap(cell := row.cell(column))]
    over = [above.cell(column) for column in columns]
    if all(map(is_part_of_year, (sample[0].cell(column) for column in columns))):
        return False  # the header's second line
    if kind_of(cells) != "number" or (any(map(is_number, over)) and not any(map(is_year, over))):
        return False
    sample = [row for row in sample if any(is_number(row.cell(column)) for column in columns)]
    labels = [[row.cell(column) for row in sample] for column in range(min(periods.names))]
    if any(_tells_time(header.cell(column), texts, column, periods) for column, texts in enumerate(labels)):
        return False
    if periods.dated and 0 in periods.names and all(is_date(row.cell(0)) for row in sample):
        return False
    if periods.certain:
        return True
    if not periods.dated:
        return any(kind_of(texts) == "text" for texts in labels) and not is_number(header.cell(0)) and not all(over)
    # Values may look like years. Then those below them do too, or the names stand above.
    named = all(over) and len(set(over)) == len(over)
    alike = 5 * sum(map(is_year, cells)) >= 4 * len(cells)
    return not named and (not alike or (len(columns) > 3 and any(kind_of(texts) == "text" for texts in labels)))


def _tells_time(name: str, texts: list[str], column: int, periods: Periods) -> bool:
    """Whether a column before the supposed times is itself the time."""
    if periods.dated and (months_of(texts) or all(map(month_number, texts[:4]))):
        return False  # a grid of years, on its side
    if not periods.dated and name.lower().startswith(("start", "first")):
        return False  # when each series begins
    kind = kind_of(texts)
    varied = 2 * len(set(texts)) > len(texts)
    holds_times = kind == "date" or all(map(is_clock, texts)) or all(map(is_year, texts))
    if not periods.dated:
        return holds_times or (is_timely(name) and varied)
    # A wide table's labels may have a day of launch, but not first. Its corner may say TIME, over words.
    return varied and (column == 0 or is_timely(name)) and (holds_times or (is_timely(name) and kind == "number"))


def _without_times(rows: Rows, forced: bool) -> tuple[int, Row, Periods] | None:
    """Rows of a name and many numbers, with no header. If the caller says so, any rows."""
    first = rows[0]
    width = int(rows.widths.max())
    if not forced and (width < max(13, len(rows)) or len(first.cells) < 8 or is_timely(first.cells[0])):
        return None
    start = next((index for index, row in enumerate(rows) if any(map(is_number, row.cells[1:]))), None)
    if start is None or (start and not forced):
        return None
    kinds = list(takewhile("number".__ne__, map(cell_kind, rows[start].cells)))
    labels = max((column + 1 for column, kind in enumerate(kinds) if kind != "gap"), default=0)
    leads = rows.column(0)
    if not forced and (not labels or "date" in kinds or column_kind(leads) != "text" or leads.mostly(month_number)):
        return None
    return (
        (start, Row(0, []), Periods(dict.fromkeys(range(labels, width), ""), False, False)) if labels < width else None
    )


def _series_rows(body: Rows, header: Row, columns: IntArray, warnings: list[Notice]) -> tuple[Rows, list[Cells]]:
    """The rows that have a number, and their cells under the times."""
    values = []
    kept = np.zeros(len(body), bool)
    for index, row in enumerate(body):
        cells = body.across(index, columns, "")
        kept[index] = row.cells != header.cells and any(map(is_number, filter(None, cells)))
        if kept[index] and header.line and any(row.cells[len(header.cells) :]):
            raise unreadable(
                f"Line {row.line} has {len(row.cells)} cells where line {header.line} has {len(header.cells)}. "
                "Put quotes round a cell that holds the delimiter, or set delimiter.",
                "delimiter",
            )
        if kept[index]:
            values.append(cells)
    if not values:
        raise unreadable("The file has no row of numbers.", "layout")
    warn_of_notes(body.take(~kept), warnings)
    return body.take(kept), values


def _on_its_side(years: Cells, labels: list[Cells], values: list[Cells], warnings: list[Notice]) -> Layout | None:
    """A grid with a column for each year, and a row for each month or week."""
    if len(labels) != 1 or not years.mostly(is_year):
        return None
    weeks = week_suffixes(list(labels[0]))
    suffixes = weeks or _month_suffixes(labels[0])
    name = labels[0].name
    # Under another name, numbers are ids.
    names_parts = is_timely(name) or (weeks and (WEEK_WORD.search(name) or UNNAMED.match(name)))
    if not suffixes or (labels[0].sample[0].isdecimal() and not names_parts):
        return None
    columns = fold_out(years, [values[row] for row in suffixes], list(suffixes.values()), [])
    if columns is None:
        return None
    remark = f"The rows of {quote(name)} were read as one series, year after year."
    warnings.append(Notice("years_unfolded", f"{remark} To keep the years apart, set layout to tall."))
    return Layout(without_spare_weeks(columns) if weeks else columns, int(years.lines[0]), remark=remark)


def _month_suffixes(labels: Cells) -> dict[int, str]:
    if len(labels) > 20:
        return {}
    named = {row: month for row, label in enumerate(labels) if (month := month_number(label))}
    months = months_of(list(labels)) or (named if len(named) > 3 else {})
    return {row: f"-{month:02}" for row, month in months.items()}
