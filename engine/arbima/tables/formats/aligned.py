"""Text in fixed widths, where a blank is a gap and splitting at spaces would shift the cells after it."""

import re
from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from arbima.tables.grid import Rows, as_texts
from arbima.tables.limits import TableLimits
from arbima.tables.time.dates import is_year

_WORD = re.compile(r"\S+")


def realigned(rows: Rows, lines: Iterable[str], limits: TableLimits) -> Rows:
    """Each cell of a short row goes under the cell of a full row that ends where it does."""
    width = int(np.bincount(rows.widths, minlength=1).argmax())
    full = np.flatnonzero(rows.widths == width)
    short = np.flatnonzero((rows.widths > 1) & (rows.widths < width))
    if len(full) < 2 or not len(short):
        return rows
    limits.check("max_cells", width * len(short), "The number of cells, blanks included,")
    models = rows.lines[full[len(full) // 2 - 1 :][:2]].tolist()
    wanted = {*models, *rows.lines[short].tolist()}
    ends = {n: [word.end() for word in _WORD.finditer(line)] for n, line in enumerate(lines, 1) if n in wanted}
    if ends[models[0]] != ends[models[1]] or len(ends[models[0]]) != width:
        return rows
    columns = set(ends[models[0]])
    starts = rows.starts.copy()
    widths = rows.widths.copy()
    added: list[str] = []
    for index in short.tolist():
        line, cells = rows[index]
        fits = len(ends[line]) == len(cells) and columns.issuperset(ends[line]) and ends[line][0] == min(columns)
        # Only a blank between two cells shows which is missing. The first and last years may stand above a grid.
        if (
            fits
            and ends[line] != ends[models[0]][: len(cells)]
            and cells[0][:1].isdigit()
            and not all(map(is_year, cells))
        ):
            placed = dict(zip(ends[line], cells, strict=True))
            starts[index] = len(rows.cells) + len(added)
            widths[index] = width
            added += [placed.get(end, "") for end in ends[models[0]]]
    if not added:
        return rows
    return replace(rows, cells=np.concatenate([rows.cells, as_texts(added)]), starts=starts, widths=widths)
