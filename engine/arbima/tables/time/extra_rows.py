"""Part-filled rows between the regular ones, as a price feed adds on the day of a dividend."""

import numpy as np

from arbima.model.inputs.numbers import IntArray
from arbima.model.results.parts import Notice
from arbima.preparation.frequency import Frequency
from arbima.tables.grid import Cells, Mask
from arbima.tables.time.spacing import distinct, filled_frequency, period_number
from arbima.tables.values.numbers import is_gap


def regular_rows(times: Cells, moments: IntArray, values: list[Cells], warnings: list[Notice]) -> Mask | None:
    """The rows to keep. None unless the others are few, and no series loses its only value of a period."""
    if len(distinct(moments)) < len(moments):
        return None
    held = [~np.fromiter(map(is_gap, cells), bool, len(cells)) for cells in values]
    counts = np.sum(held, axis=0)
    frequency = _frequency_of_full_rows(moments, counts)
    if frequency is None:
        return None
    periods = np.unique(period_number(moments, frequency), return_inverse=True)[1]
    fullest = np.ones(periods.max() + 1, np.int64)
    np.maximum.at(fullest, periods, counts)
    rows: Mask = counts == fullest[periods]
    dropped = ~rows & (counts > 0)
    if rows.all() or 4 * dropped.sum() > len(rows):
        return None
    if not all(np.isin(periods[has & dropped], periods[has & rows]).all() for has in held):
        return None
    message = (
        f"{times.describe(rows.argmin())}, a row with few values or none, among rows that come every {frequency}. "
        f"Such rows ({np.count_nonzero(~rows):,}, of which {dropped.sum():,} with values) were left out. "
        f"To use them, set frequency to {frequency} and repeated_dates to last."
    )
    warnings.append(Notice("rows_ignored", message))
    return rows


def _frequency_of_full_rows(moments: IntArray, counts: IntArray) -> Frequency | None:
    """Series start and end at different times, so a row is full unless fuller ones come both before and after it."""
    order = np.argsort(moments)
    counts = counts[order]
    usual = np.minimum(np.maximum.accumulate(counts), np.maximum.accumulate(counts[::-1])[::-1])
    # Nothing lies beyond the two ends to judge them by.
    full = moments[order][counts >= np.maximum(usual, 1)][1:-1]
    return filled_frequency(full) if len(full) > 3 else None
