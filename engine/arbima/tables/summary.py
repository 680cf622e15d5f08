"""How a file was read, in fields and in words."""

from arbima.tables.assembly import Plan
from arbima.tables.grid import Grid, listed, quote
from arbima.tables.layout.columns import Layout
from arbima.tables.options import WORKBOOKS
from arbima.tables.schema import TableReading

_DELIMITERS = {"none": "in one column", "spaces": "split at spaces"}
_SOURCES = {"parquet": "a Parquet file", "json": "JSON, with a line for each record"}


def describe(grid: Grid, layout: Layout, plan: Plan, has_comma: bool, padded: list[str]) -> TableReading:
    timeline = plan.timeline
    reading = TableReading(
        format=grid.format,
        archive=grid.archive,
        sheet=grid.sheet,
        sheets=grid.sheets,
        encoding=grid.encoding,
        delimiter=grid.delimiter,
        decimal="comma" if has_comma else "point",
        layout="wide" if layout.wide else "tall",
        header_line=layout.header_line or None,
        rows=len(plan.measures) if layout.wide else int((timeline.positions >= 0).sum()),
        time_column=plan.time.cells.name if plan.time and not layout.wide else None,
        split_by=layout.labels or [cells.name for cells in plan.groups.keys] or None,
        date_order=timeline.date_order,
        frequency=str(timeline.frequency) if timeline.frequency else None,
        row_order=timeline.row_order if plan.time else None,
        missing_dates=len(timeline.missing),
        ignored_columns=_ignored(layout, plan),
        summary="",
    )
    sentences = [_source(reading, int(plan.measures[0].lines[0])), _names(reading), layout.remark]
    sentences.append(_times(reading, plan.time is not None))
    if reading.split_by and not layout.wide:
        sentences.append(f"There is a series for each {listed(reading.split_by)}.")
    if reading.missing_dates:
        stand_ins = "Zeros" if plan.absent == "zero" else "Gaps"
        sentences.append(f"{stand_ins} stand for {_count(reading.missing_dates, 'missing row')}.")
    if padded:
        sentences.append(f"Gaps come before the first value, or after the last, of {listed(padded, 3)}.")
    if reading.ignored_columns:
        sentences.append(f"Not series, and left out: {listed(reading.ignored_columns)}.")
    return reading.model_copy(update={"summary": " ".join(filter(None, sentences))})


def _ignored(layout: Layout, plan: Plan) -> list[str]:
    if layout.wide:
        return layout.ignored
    used = {cells.name for cells in plan.measures + plan.groups.keys} | set(plan.time.sources if plan.time else ())
    unused = [cells for cells in layout.columns if cells.name not in used]
    # A delimiter at the end of each line makes a column with no name and nothing in it.
    return [cells.name for cells in unused if not cells.name.startswith("column ") or any(cells)]


def _source(reading: TableReading, first_line: int) -> str:
    if reading.delimiter is not None:
        split = _DELIMITERS.get(reading.delimiter, f"split at {reading.delimiter}s")
        source = f"{reading.encoding} text {split}, with a decimal {reading.decimal}"
    else:
        source = _SOURCES.get(reading.format) or f"sheet {quote(reading.sheet or '')}"
    member = f" {quote(reading.sheet)} of" if reading.sheet and reading.format not in WORKBOOKS else ""
    packed = f", out of{member} a {reading.archive} archive" if reading.archive else ""
    return f"Read {_count(reading.rows, 'row')} from line {first_line} of {source}{packed}."


def _names(reading: TableReading) -> str:
    if reading.layout == "wide":
        return "Each row is a series" + (f", named by {listed(reading.split_by)}." if reading.split_by else ".")
    if reading.format == "json":
        return ""
    return f"The names are on line {reading.header_line}." if reading.header_line else "There is no header."


def _times(reading: TableReading, timed: bool) -> str:
    if not timed:
        return f"The {'values' if reading.layout == 'wide' else 'rows'} are in the file's order, without dates."
    facts = [
        reading.frequency and f"every {reading.frequency}",
        reading.date_order and reading.date_order.replace("_", " "),
        reading.row_order and reading.row_order.replace("_", " "),
    ]
    where = f"is in {quote(reading.time_column)}" if reading.time_column else f"runs along line {reading.header_line}"
    return f"The time {where}: {', '.join(filter(None, facts))}."


def _count(number: int, noun: str) -> str:
    return f"1 {noun}" if number == 1 else f"{number:,} {noun}s"
