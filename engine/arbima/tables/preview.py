"""Refuses a file with too many rows from a sample of them, before they are all read."""

from contextlib import suppress

import numpy as np

from arbima.model.errors import ArbimaError
from arbima.tables.assembly import Roles, find_roles
from arbima.tables.grid import Grid
from arbima.tables.layout.table import find_table
from arbima.tables.limits import TableLimits
from arbima.tables.options import TableOptions
from arbima.tables.time.moments import read_moments


def check_rows(sample: Grid, options: TableOptions, limits: TableLimits) -> None:
    """For a file with more rows than a series may have values. It can pass only if its rows share their times.

    The sample has the first rows, then rows from all through the file, in order.
    """
    wide = False
    shared = True
    with suppress(ArbimaError):  # which the whole file will raise again, with the right line
        layout = find_table(sample, options, TableLimits(), [])
        wide = layout.wide
        shared = not wide and _may_share_times(find_roles(layout, options, []), options)
    if wide and limits.max_series <= limits.max_values:
        raise limits.exceeded("max_series", f"The file has more than {limits.max_values:,} rows, each a series")
    if not wide and not shared:
        raise limits.exceeded("max_values", f"The file has more than {limits.max_values:,} rows, each a value")


def _may_share_times(roles: Roles, options: TableOptions) -> bool:
    if roles.time is None:
        return False
    if options.repeated_dates or options.split_by:
        return True
    times = roles.time.counts
    if times is None:
        times = read_moments(roles.time.cells, options.date_order, []).local
    steps = np.diff(times)
    return len(roles.measures + roles.labels) > 1 and not ((steps > 0).all() or (steps < 0).all())
