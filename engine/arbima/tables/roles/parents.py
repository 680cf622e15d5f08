"""Columns such as a shop's region, which are not needed to tell the series apart but serve to group them."""

import numpy as np

from arbima.tables.grid import Cells
from arbima.tables.layout.kinds import column_kind
from arbima.tables.roles.groups import Groups


def parents(columns: list[Cells], groups: Groups) -> list[Cells]:
    """Returns the columns of words that have one label for each series, and give several series the same."""
    if not groups.keys:
        return []
    key_names = {key.name for key in groups.keys}
    lines = groups.keys[0].lines
    found = []
    for cells in columns:
        if cells.name in key_names or column_kind(cells) != "text":
            continue
        if len(cells) != len(lines):  # some rows were left out
            cells = cells.take(np.isin(cells.lines, lines))
        if len(cells) == len(lines) and not groups.varies(cells) and 1 < cells.codes.max() + 1 < groups.count:
            found.append(cells)
    return found
