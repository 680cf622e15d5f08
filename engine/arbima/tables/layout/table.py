"""From a grid to columns that run with time, whichever way the file has them."""

import re
from dataclasses import replace

import numpy as np

from arbima.model.errors import invalid
from arbima.model.results.parts import Notice
from arbima.tables.grid import Cells, Grid, Rows, as_texts, quote, unreadable
from arbima.tables.layout.block import find_block
from arbima.tables.layout.columns import Layout
from arbima.tables.layout.folded import unfold
from arbima.tables.layout.kinds import MONTH, QUARTER, cell_kind, is_timely
from arbima.tables.layout.wide import find_wide, is_part_of_year
from arbima.tables.limits import TableLimits
from arbima.tables.options import TableOptions
from arbima.tables.time.dates import is_year


def find_table(grid: Grid, options: TableOptions, limits: TableLimits, warnings: list[Notice]) -> Layout:
    skipped = np.searchsorted(grid.rows.lines, min(options.skip_rows, 2**62), "right") if options.skip_rows else 0
    rows = grid.rows.take(slice(int(skipped), None))
    if not len(rows):
        raise unreadable("The file is empty.")
    for old, new in _replacements(options):
        rows.cells[rows.cells == old] = new
    if len(rows) == 1 and all(cell_kind(cell) in ("number", "gap") for cell in rows[0].cells):
        rows = _along_one_line(rows)
    as_it_stands = options.time_column is not None or options.split_by is not None
    may_be_wide = options.layout == "wide" or not (
        options.time_column or options.layout or options.repeated_dates == "count"
    )
    if may_be_wide and (wide := find_wide(rows, options, limits, warnings)):
        return wide
    layout = find_block(replace(grid, rows=rows), options, limits, warnings)
    if options.time_column != "none":
        columns = [_whole(cells) if is_timely(cells.name) else cells for cells in layout.columns]
        layout = replace(layout, columns=[*map(_filled_down, columns, columns[1:]), columns[-1]])
    return layout if as_it_stands else unfold(layout, limits, warnings)


def _replacements(options: TableOptions) -> list[tuple[str, str]]:
    pairs = [(text, "NA") for text in options.missing]
    for correction in options.corrections:
        old, equals, new = correction.rpartition("=")
        if not (old.strip() and equals):
            raise invalid(f"A correction is written OLD=NEW, as 1O24=1024 is; not {quote(correction)}.", "/corrections")
        pairs.append((old.strip(), new.strip() or "NA"))
    return [(old.encode(errors="replace").decode(), new.encode(errors="replace").decode()) for old, new in pairs]


def _whole(cells: Cells) -> Cells:
    """pandas writes a year or a date as 2010.0 once its column has held a gap."""
    if not all(re.fullmatch(r"(\d{1,4}|\d{6}|\d{8})\.0", text) for text in cells.sample):
        return cells
    return replace(cells, texts=as_texts(text.removesuffix(".0") for text in cells))


def _filled_down(years: Cells, parts: Cells) -> Cells:
    """A year that is written once, beside the first of its months or quarters."""
    if not is_year(years.sample[0]) or "" not in years.sample or not all(map(is_year, filter(None, years.sample))):
        return years
    if not (MONTH.match(parts.name) or QUARTER.match(parts.name) or parts.mostly(is_part_of_year)):
        return years
    rows = np.maximum.accumulate(np.where(years.texts != "", np.arange(len(years)), 0))
    return replace(years, texts=years.texts[rows])


def _along_one_line(rows: Rows) -> Rows:
    count = max(index for index, cell in enumerate(rows[0].cells, 1) if cell)
    starts = rows.starts[0] + np.arange(count)
    return replace(rows, starts=starts, widths=np.ones(count, np.int64), lines=np.full(count, rows.lines[0]))
