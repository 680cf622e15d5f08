"""Columns as the text of a CSV file."""

import csv
import io
import re
from collections.abc import Mapping
from typing import Any

import numpy as np

from arbima.frames.stamps import Stamps

_FORMULA = re.compile(r"[=@\t\r]|[+-](?![\d.]+\Z)")  # what a spreadsheet would run


def write_csv(columns: Mapping[str, Any]) -> str:
    """Each column is an array, a list of texts, or `Stamps`. A gap is an empty cell."""
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(map(_cell, columns))
    cells = [_times(each) if isinstance(each, Stamps) else _cells(each) for each in columns.values()]
    writer.writerows(zip(*cells, strict=True))
    return text.getvalue()


def _cells(column: Any) -> list[Any]:
    return list(map(_cell, column.tolist() if isinstance(column, np.ndarray) else column))


def _cell(value: Any) -> Any:
    if isinstance(value, str):
        return f"'{value}" if _FORMULA.match(value) else value
    return None if value != value else value


def _times(stamps: Stamps) -> list[Any]:
    if not stamps.are_moments:
        return _cells(stamps.values)
    if stamps.zone:
        return [moment.isoformat() for moment in stamps.aware()]
    are_days = (stamps.values == stamps.values.astype("datetime64[D]")).all()
    return [(moment.date() if are_days else moment).isoformat() for moment in stamps.values.tolist()]
