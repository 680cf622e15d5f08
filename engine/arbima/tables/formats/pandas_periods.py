"""The periods that pandas stores in Arrow and Parquet, as counts from 1970."""

import re

import numpy as np
from numpy.typing import NDArray

from arbima.model.inputs.numbers import IntArray
from arbima.tables.grid import quote, unreadable

_NAME = re.compile(r"\d*([A-Za-z]+)(?:-([A-Z]{3}))?")
_MONTHS = ("JAN", "FEB", "MAR", "APR", "MAY", "JUN", "JUL", "AUG", "SEP", "OCT", "NOV", "DEC")
_WEEKDAYS = ("SUN", "MON", "TUE", "WED", "THU", "FRI", "SAT")
_MONTHS_IN = {"Y": 12, "A": 12, "Q": 3, "M": 1}
_NUMPY_UNITS = {"D": "D", "h": "h", "H": "h", "min": "m", "T": "m", "s": "s", "S": "s"}


def period_starts(ordinals: IntArray, frequency: str) -> NDArray[np.datetime64]:
    """Returns when each period begins. A frequency such as Q-MAR or W-SAT names the month or the day that ends it."""
    parts = _NAME.fullmatch(frequency)
    unit, end = parts.groups() if parts else ("", None)
    if unit in _MONTHS_IN:
        early = 11 - _MONTHS.index(end or "DEC")
        return (ordinals * _MONTHS_IN[unit] - early).astype("datetime64[M]").astype("datetime64[D]")
    if unit == "W":  # the week 1 of W-SUN begins on 29 December 1969
        return (7 * ordinals - 10 + _WEEKDAYS.index(end or "SUN")).astype("datetime64[D]")
    if unit == "B":
        return np.asarray(np.busday_offset(np.datetime64("1970-01-01"), ordinals))
    if unit not in _NUMPY_UNITS:
        raise unreadable(f"The file has periods of {quote(frequency)}, which cannot be read. Save them as times.")
    return ordinals.astype(f"datetime64[{_NUMPY_UNITS[unit]}]").astype(
        "datetime64[D]" if unit == "D" else "datetime64[s]"
    )
