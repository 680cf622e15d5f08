"""From a plan to the series themselves."""

from collections import Counter
from collections.abc import Iterator

import numpy as np

from arbima.model.results.parts import Notice
from arbima.tables.assembly import Plan
from arbima.tables.grid import Index, listed, unreadable
from arbima.tables.layout.header import unique_names
from arbima.tables.limits import TableLimits
from arbima.tables.options import DecimalMark, TableOptions
from arbima.tables.time.timeline import LEFT_OUT
from arbima.tables.values.arrange import arrange
from arbima.tables.values.column import read_values
from arbima.tables.values.literals import Literals
from arbima.tables.values.sentinels import remove_sentinels

_OF_A_KIND = 20


def build_series(
    plan: Plan, marks: list[DecimalMark], options: TableOptions, limits: TableLimits, warnings: list[Notice]
) -> dict[str, Literals]:
    """Each series is read by itself, since the next may be in another unit or of another size."""
    timeline, groups, names, series = plan.timeline, list(_groups(plan)), [], []
    for column, mark in zip(plan.measures, marks, strict=True):
        for label, rows in groups:
            cells, positions = column.take(rows), timeline.positions[rows]
            literals = read_values(cells, mark, options.bounds, limits, warnings)
            if options.sentinels == "gaps":
                remove_sentinels(literals, cells, warnings)
            if options.repeated_dates and timeline.row_order == "newest_first":
                literals, positions = literals[::-1], positions[::-1]
            series.append(
                Literals(arrange(literals, positions, timeline.length, options.repeated_dates, options.absent))
            )
            names.append(column.name if label is None else label if len(marks) == 1 else f"{column.name} [{label!r}]")
    found = dict(zip(unique_names(names), series, strict=True))
    return found if options.split_by else _without_empty(found, warnings)


def _groups(plan: Plan) -> Iterator[tuple[str | None, Index]]:
    kept = plan.timeline.positions != LEFT_OUT
    if not plan.groups.keys:
        yield None, slice(None) if kept.all() else kept
        return
    for rows in plan.groups.rows():
        if kept[rows].any():
            yield plan.groups.label(rows[0]), rows[kept[rows]]


def _without_empty(series: dict[str, Literals], warnings: list[Notice]) -> dict[str, Literals]:
    empty = [name for name, values in series.items() if values.gaps == len(values)]
    if len(empty) == len(series):
        causes = " ".join(notice.message for notice in warnings[-1:])
        raise unreadable(f"Every value of the table is a gap. {causes}".strip())
    if empty:
        warnings.append(Notice("empty_series", f"With no values, and left out: {listed(empty)}."))
    return {name: values for name, values in series.items() if values.gaps < len(values)}


def padded(series: dict[str, Literals], warnings: list[Notice]) -> list[str]:
    """The series that start later or end earlier than the table."""
    short = [name for name, values in series.items() if values.span != slice(0, len(values))]
    if len(np.unique([(values.span.start, values.span.stop) for values in series.values()], axis=0)) > 1:
        message = (
            f"Some series start later or end earlier than the table, and are padded with gaps: {listed(short)}. "
            "A forecast should start from a series' own last value, so cut off the gaps after it."
        )
        warnings.append(Notice("unequal_spans", message))
    return short


def abridged(warnings: list[Notice]) -> list[Notice]:
    """Of a thousand series that each earn a warning, the first few say it all."""
    seen: Counter[str] = Counter()
    kept = []
    for notice in dict.fromkeys(warnings):
        seen[notice.code] += 1
        kept += [notice] * (seen[notice.code] <= _OF_A_KIND)
    more = {code: count - _OF_A_KIND for code, count in seen.items() if count > _OF_A_KIND}
    return kept + [Notice(code, f"And {count:,} more warnings of this kind.") for code, count in more.items()]
