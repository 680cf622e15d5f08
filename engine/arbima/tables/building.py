"""From a plan to the series themselves."""

from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from arbima.model.results.parts import Notice
from arbima.tables.assembly import Plan
from arbima.tables.grid import Index, Texts, listed, unreadable
from arbima.tables.layout.columns import Layout
from arbima.tables.layout.header import unique_names
from arbima.tables.limits import TableLimits
from arbima.tables.options import DecimalMark, TableOptions
from arbima.tables.roles.parents import parents
from arbima.tables.time.timeline import LEFT_OUT
from arbima.tables.values.arrange import arrange
from arbima.tables.values.column import read_values
from arbima.tables.values.literals import Literals
from arbima.tables.values.sentinels import remove_sentinels

_OF_A_KIND = 20


class Built(NamedTuple):
    values: Literals
    keys: dict[str, str]  # its label in each column that tells the series apart or groups them
    measure: str | None  # in a long table, the column of its values


def build_series(
    layout: Layout,
    plan: Plan,
    marks: list[DecimalMark],
    options: TableOptions,
    limits: TableLimits,
    warnings: list[Notice],
) -> dict[str, Built]:
    """Each series is read by itself, since the next may be in another unit or of another size."""
    groups = list(_groups(plan))
    labelling = [*parents(layout.columns, plan.groups), *plan.groups.keys]
    names = []
    series = []
    for place, (column, mark) in enumerate(zip(plan.measures, marks, strict=True)):
        for first_row, rows in groups:
            cells = column.take(rows)
            literals = read_values(cells, mark, options, limits, warnings)
            if options.sentinels == "gaps":
                remove_sentinels(literals, cells, warnings)
            values = _in_order(literals, rows, plan, options)
            if first_row is None:
                names.append(column.name)
                series.append(Built(values, layout.keys[place] if layout.keys else {}, None))
                continue
            label = plan.groups.label(first_row)
            names.append(label if len(marks) == 1 else f"{column.name} [{label!r}]")
            series.append(Built(values, {key.name: key.texts[first_row] for key in labelling}, column.name))
    found = dict(zip(unique_names(names), series, strict=True))
    return found if options.split_by else _without_empty(found, warnings)


def _groups(plan: Plan) -> Iterator[tuple[int | None, Index]]:
    """The rows of each series, after the first of them if the table is a long one."""
    kept = plan.timeline.positions != LEFT_OUT
    if not plan.groups.keys:
        yield None, slice(None) if kept.all() else kept
        return
    for rows in plan.groups.rows():
        if kept[rows].any():
            yield int(rows[0]), rows[kept[rows]]


def _in_order(literals: Texts, rows: Index, plan: Plan, options: TableOptions) -> Literals:
    timeline = plan.timeline
    positions = timeline.positions[rows]
    if options.repeated_dates and timeline.row_order == "newest_first":
        literals = literals[::-1]
        positions = positions[::-1]
    return Literals(arrange(literals, positions, timeline.length, options.repeated_dates, plan.absent))


def _without_empty(series: dict[str, Built], warnings: list[Notice]) -> dict[str, Built]:
    filled = {name: built for name, built in series.items() if built.values.gaps < len(built.values)}
    if not filled:
        causes = " ".join(notice.message for notice in warnings[-1:])
        raise unreadable(f"Every value of the table is a gap. {causes}".strip())
    if empty := [name for name in series if name not in filled]:
        warnings.append(Notice("empty_series", f"With no values, and left out: {listed(empty)}."))
    return filled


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
        if seen[notice.code] <= _OF_A_KIND:
            kept.append(notice)
    more = {code: count - _OF_A_KIND for code, count in seen.items() if count > _OF_A_KIND}
    return kept + [Notice(code, f"And {count:,} more warnings of this kind.") for code, count in more.items()]
