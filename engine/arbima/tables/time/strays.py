"""One date that lies far from all the others, as a mistyped year does."""

from datetime import timedelta

import numpy as np

from arbima.model.errors import ArbimaError
from arbima.model.inputs.numbers import IntArray
from arbima.model.results.parts import Notice
from arbima.preparation.frequency import DAY
from arbima.tables.grid import Cells
from arbima.tables.time.spacing import SPARSEST, distinct

_FEWEST_DATES = 6
_FAR = 10  # times the longest other step
_APART = 3  # the same, for a row that also breaks the order of the rest
_LONG_PAUSE = 20 * DAY  # a shorter one may be a night or a weekend among rows that come by the minute


def check_strays(cells: Cells, moments: IntArray, warnings: list[Notice]) -> None:
    """Refuses a first or last date that is surely wrong, and warns of one that may be."""
    ordered = distinct(moments)
    if len(ordered) < _FEWEST_DATES:
        return
    steps = np.diff(ordered)
    longest_step = int(steps[1:-1].max())
    span = int(ordered[-2] - ordered[1])
    for end in (-1, 0):
        distance = int(steps[end])
        if distance < _APART * longest_step:
            continue
        rows = np.flatnonzero(moments == ordered[end])
        if len(rows) > 1 + np.count_nonzero(moments != ordered[end]) // len(ordered) // 2:
            continue  # every series of a long table has the date
        out_of_order = _breaks_the_order(moments, int(rows[0]))
        if not out_of_order and distance < max(_FAR * longest_step, _LONG_PAUSE):
            continue
        side = "after" if end else "before"
        fact = f"{cells.describe(rows[0])}, which is {span_in_words(distance)} {side} every other date."
        # A lone early value is common in records. A lone late one would decide where the forecast begins.
        if out_of_order or distance > (span if end else SPARSEST * span):
            raise ArbimaError("irregular_dates", f"{fact} Correct it, or remove the row.", "/time_column")
        warnings.append(Notice("stray_date", f"{fact} If it is mistyped, correct it."))


def span_in_words(seconds: int) -> str:
    return str(timedelta(seconds=seconds)).removesuffix(", 0:00:00")


def _breaks_the_order(moments: IntArray, row: int) -> bool:
    steps = np.diff(np.delete(moments, row))
    return 0 < row < len(moments) - 1 and bool((steps >= 0).all() or (steps <= 0).all())
