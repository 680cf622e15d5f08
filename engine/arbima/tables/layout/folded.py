"""A series folded into a grid: a row for each year and a column for each month or week, or a row for each day."""

import re
from dataclasses import replace
from typing import TypeAlias

import numpy as np

from arbima.model.results.parts import Notice
from arbima.tables.grid import Cells, as_texts, listed, quote
from arbima.tables.layout.clocks import numbered_clocks
from arbima.tables.layout.columns import Layout
from arbima.tables.layout.kinds import MONTH, UNNAMED, YEAR, column_kind
from arbima.tables.layout.months import fiscal_months, months_of
from arbima.tables.layout.weeks import week_suffixes, without_spare_weeks
from arbima.tables.limits import TableLimits
from arbima.tables.time.dates import is_clock, is_date, is_year, month_number, tidy
from arbima.tables.values.numbers import is_gap

Fold: TypeAlias = tuple[str, Cells, dict[int, str]]  # what a row spans, its start, and what each column adds to that
_DAY = re.compile(r"(?:d|day)?[ _]?(\d\d?)", re.IGNORECASE)
_YEAR = re.compile(r"[12]\d{3}([/–-]\d\d(\d\d)?)?")


def unfold(layout: Layout, limits: TableLimits, warnings: list[Notice]) -> Layout:
    """Such a grid as a column of dates and a column of values. Any other table as it is."""
    found = _years(layout) or _weeks(layout.columns) or _days(layout.columns) or _months(layout.columns)
    if found is None:
        return layout
    unit, leads, suffixes = found
    sources = leads.name.split(" + ") if unit == "month" else [leads.name]
    parts = [layout.columns[place] for place in suffixes]
    others = [
        cells for place, cells in enumerate(layout.columns) if place not in suffixes and cells.name not in sources
    ]
    # Where a year has several rows, the columns before the months say whose they are.
    repeats = leads.codes.max() + 1 < len(leads)
    labels = [cells for cells in layout.columns[: min(suffixes)] if cells.name not in sources and repeats]
    limits.check("max_cells", len(leads) * len(parts) * (2 + len(labels)), "The number of cells in the unfolded table")
    columns = fold_out(leads, parts, list(suffixes.values()), labels)
    if columns is None:
        return layout
    unused = [cells.name for cells in others if all(cells is not label for label in labels) and any(cells)]
    left_out = f", without {listed(unused, 20)}" if unused else ""
    remark = (
        f"The columns {quote(parts[0].name)} to {quote(parts[-1].name)} were read as one series, {unit} after {unit}"
    )
    columns, more = _on_the_calendar(columns, found, layout)
    remark += more
    advice = f"To keep them apart, name the column of {unit}s in time_column."
    warnings.append(Notice("years_unfolded" if unit == "year" else "days_unfolded", f"{remark}{left_out}. {advice}"))
    return replace(layout, columns=columns, remark=f"{remark}.")


def _on_the_calendar(columns: list[Cells], fold: Fold, layout: Layout) -> tuple[list[Cells], str]:
    """Without 30 February or a spare week 53, and with a fiscal year's months in their years. Also what was assumed."""
    unit, leads, suffixes = fold
    *labels, dates, values = columns
    first = next(iter(suffixes.values()))
    if unit == "month":
        real = np.fromiter(map(is_date, dates), bool)
        return [cells.take(real) for cells in columns], ""
    if first.startswith("-W"):
        return without_spare_weeks(columns), ""
    if unit == "day" or first == "-01":
        return columns, ""
    # A water year goes by the year in which it ends, and others by that in which they start.
    written = next(cells for cells in layout.columns if cells.name == leads.name)
    by_end = first == "-10" and is_year(written.sample[0])

    def in_calendar_year(text: str) -> str:
        starting_year = int(text[:4]) - 1 if by_end else int(text[:4])
        after_december = text[4:] < first
        return f"{starting_year + 1 if after_december else starting_year}{text[4:]}"

    texts = as_texts(map(in_calendar_year, dates))
    more = f", each {'ending' if by_end else 'starting'} in the year of its row"
    return [*labels, replace(dates, texts=texts), values], more


def fold_out(leads: Cells, parts: list[Cells], suffixes: list[str], labels: list[Cells]) -> list[Cells] | None:
    """Each cell of the parts on a row of its own, dated by its lead and its part's suffix."""
    count = len(parts)
    in_order = leads.integers is not None and not labels
    rows = np.repeat(np.argsort(leads.texts, kind="stable") if in_order else np.arange(len(leads)), count)
    cells = rows * count + np.tile(np.arange(count), len(leads))
    lines = np.stack([part.lines for part in parts], axis=1).ravel()
    stored = [part.stored for part in parts if part.stored is not None]
    texts = np.stack([part.texts for part in parts], axis=1).ravel()
    values = Cells("value", texts, lines, np.stack(stored, axis=1).ravel() if stored else None).take(cells)
    # The first year and the last are seldom whole.
    filled = np.flatnonzero(~np.fromiter(map(is_gap, values), bool, len(values)))
    if not len(filled):
        return None
    starts = as_texts(text.removesuffix("T00:00:00") for text in leads)
    dates = Cells("date", np.strings.add(starts[rows], np.tile(as_texts(suffixes), len(leads))), values.lines)
    span = slice(filled[0], filled[-1] + 1)
    return [cells.take(span) for cells in (*(label.take(rows) for label in labels), dates, values)]


def _years(layout: Layout) -> Fold | None:
    columns = layout.columns
    names = [cells.name for cells in columns]
    months = months_of(names) or fiscal_months(names)
    bare = len(columns) in (13, 14) and all(UNNAMED.match(cells.name) for cells in columns[1:])
    if not months and bare and columns[0].codes.max() + 1 == len(columns[0]):
        months = {month: month for month in range(1, 13)}
    for cells in columns[: min(months, default=0)]:
        if all(is_year(text) or (months[min(months)] > 1 and _YEAR.fullmatch(text)) for text in map(tidy, cells)):
            return (
                "year",
                replace(cells, texts=as_texts(text[:4] for text in cells)),
                {place: f"-{month:02}" for place, month in months.items()},
            )
    return None


def _weeks(columns: list[Cells]) -> Fold | None:
    suffixes = week_suffixes([cells.name for cells in columns])
    for cells in columns[: min(suffixes, default=0)]:
        if all(map(is_year, map(tidy, cells))):
            return "year", replace(cells, texts=as_texts(text[:4] for text in cells)), suffixes
    return None


def _days(columns: list[Cells]) -> Fold | None:
    """A meter's export, with a column for each time of day."""
    written = {place: f" {tidy(cells.name)}" for place, cells in enumerate(columns) if is_clock(tidy(cells.name))}
    clocks = numbered_clocks([cells.name for cells in columns]) or written
    if len(clocks) < 12:
        return None
    last = max(clocks)
    if re.fullmatch(r" 0?0:00(:00)?", clocks[last]):
        clocks[last] = " 24:00"
    return next((("day", cells, clocks) for cells in columns[: min(clocks)] if column_kind(cells) == "date"), None)


def _months(columns: list[Cells]) -> Fold | None:
    """A station's record, with a row for each month and a column for each of its days."""
    days = _counted(columns, _DAY)
    years, months = (next((cells for cells in columns if name.match(cells.name)), None) for name in (YEAR, MONTH))
    if list(days.values()) != list(range(1, 32)) or not years or not months or not all(map(is_year, years)):
        return None
    texts = as_texts(f"{year}-{month_number(month) or month:0>2}" for year, month in zip(years, months, strict=True))
    if not all(map(is_date, texts.tolist())):
        return None
    return "month", Cells(f"{years.name} + {months.name}", texts, years.lines), {p: f"-{d:02}" for p, d in days.items()}


def _counted(columns: list[Cells], pattern: re.Pattern[str]) -> dict[int, int]:
    return {place: int(found[1]) for place, cells in enumerate(columns) if (found := pattern.fullmatch(cells.name))}
