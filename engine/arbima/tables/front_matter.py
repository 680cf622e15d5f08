"""The sheets that come before a workbook's data: a cover, notes, or a table of contents."""

import re

from arbima.model.errors import ArbimaError
from arbima.tables.assembly import find_roles
from arbima.tables.grid import Grid
from arbima.tables.layout.columns import Layout
from arbima.tables.options import TableOptions

_FEWEST_ROWS = 5
_LONGEST_CONTENTS = 2000  # cells
_CONTENTS = re.compile(
    r"(table[ _]of[ _])?contents?|toc|cover([ _]?sheet)?|notes?|read[ _]?me|about|inhalt(sverzeichnis)?|sommaire",
    re.IGNORECASE,
)


def is_front_matter(grid: Grid, layout: Layout, options: TableOptions) -> bool:
    if len(layout.columns[0]) < _FEWEST_ROWS or is_contents(grid):
        return True
    try:
        roles = find_roles(layout, options, [])
    except ArbimaError:
        return True
    # Numbers beside sentences, with no dates, number the tables or the notes.
    undated = roles.time is None or roles.time.counts is not None
    return undated and any(cells.mostly(lambda text: len(text.split()) > 2) for cells in roles.labels)


def is_contents(grid: Grid) -> bool:
    """Whether the sheet is named so, or lists most of the others."""
    if _CONTENTS.fullmatch(grid.sheet or ""):
        return True
    others = {name for name in grid.sheets or () if name != grid.sheet}
    if len(grid.rows.cells) > _LONGEST_CONTENTS or len(others) < 2:
        return False
    rows_naming = sum(1 for row in grid.rows if others.intersection(row.cells))
    return 2 * rows_naming > len(others) and 2 * rows_naming > len(grid.rows)
