"""Times that are written as plain numbers: 20240131, 1949.083, spreadsheet serials and Unix times."""

import re
from calendar import isleap
from collections.abc import Callable
from dataclasses import replace
from datetime import UTC, date, datetime, timedelta
from functools import partial

import numpy as np

from arbima.tables.grid import Cells, as_texts, chunks
from arbima.tables.time.dates import is_date, is_year
from arbima.tables.time.spacing import distinct

Converter = Callable[[str], str | None]
_SERIAL_ZERO = datetime(1899, 12, 30)
_DECIMAL_YEAR = re.compile(r"[12]\d{3}([.,]\d+)?")


def is_decimal_year(text: str) -> bool:
    return _DECIMAL_YEAR.fullmatch(text) is not None


def as_dates(cells: Cells, is_timely: bool) -> Cells | None:
    """Without a name that says so, numbers are times only where they advance as nothing else would."""
    fractions = [partial(_fraction_of_year, months, shift) for months, shift in ((1, 0), (3, 0.5), (1, 0.5))]
    if is_timely:
        converters: list[Converter] = [_compact, fractions[0], _year_dot_month, _year_dot_quarter]
        converters += [*fractions[1:], _serial, _epoch]
    else:
        converters = [_compact] if _are_months_or_days(cells) else [*fractions] if advances_by(cells, (1, 3)) else []
    if all(map(_mid_year, cells.sample)) and (is_timely or advances_by(cells, (12,))):
        converters = [_mid_year]
    elif advances_by(cells, (12 / 365,)):
        converters = [partial(_day_of_fraction, 0.5), partial(_day_of_fraction, 0)]
    for convert in converters:
        if all(_is_time(convert(text) or "") for text in cells.sample[:12]) and cells.mostly(convert):
            return converted(cells, convert)
    return None


def _is_time(text: str) -> bool:
    return is_date(text) or is_year(text)


def converted(cells: Cells, convert: Converter) -> Cells:
    parts = [as_texts(convert(text) or text for text in texts) for texts in chunks(cells.texts)]
    return replace(cells, texts=np.concatenate(parts))


def goes_in_ones(cells: Cells) -> bool:
    numbers = cells.integers
    if len(cells) < 3 or numbers is None or numbers.max() >= 10**9:
        return False
    ordered = distinct(numbers)
    turns = np.sign(np.diff(numbers))
    backwards = min(np.count_nonzero(turns > 0), np.count_nonzero(turns < 0))
    in_ones = 5 * np.count_nonzero(np.diff(ordered) == 1) >= 3 * len(ordered)
    return bool(in_ones and backwards * 20 < len(cells) < 1.2 * len(ordered))


def _are_months_or_days(cells: Cells) -> bool:
    """Such as 202401, or 20240131 at any spacing."""
    if not all(is_year(text) or _is_time(_compact(text) or "") for text in cells.sample) or cells.integers is None:
        return False
    cells = cells.take(cells.integers > 9999)  # the years may follow their months
    if cells.integers is None:
        return False
    steps = np.diff(cells.integers)
    return goes_in_ones(cells) or (len(steps) > 5 and bool((steps > 0).all() or (steps < 0).all()))


def advances_by(cells: Cells, months: tuple[float, ...]) -> bool:
    """Whether these are decimal years that advance by one of these numbers of months."""
    if len(cells) < 6 or not all(map(is_decimal_year, cells.sample)):
        return False
    steps = 12 * np.diff([float(text.replace(",", ".")) for text in cells.sample[:20]])
    one_way = (steps > 0).all() or (steps < 0).all()
    steps = np.abs(steps)
    # Some rows may be missing.
    fitting = (np.count_nonzero(np.abs(steps - step) < min(0.15, step / 2)) for step in months)
    return bool(one_way and 5 * max(fitting) >= 4 * len(steps))


def _compact(text: str) -> str | None:
    found = re.fullmatch(r"((?:1[6-9]|2[01])\d\d)(\d\d)(?:(\d\d)(?:(\d\d)(\d\d)?(\d\d)?)?)?", text)
    if found and found[2] == "13" and not found[3]:
        return found[1]  # a thirteenth month is the year as a whole
    return found and "{}-{}-{}T{}:{}:{}".format(*found.groups("01")[:3], *found.groups("00")[3:])


def _fraction_of_year(months: int, shift: float, text: str) -> str | None:
    """R's time() prints February as 1949.083, its start. Observatories print its middle, 1949.125."""
    if not is_decimal_year(text):
        return None
    periods = 12 / months * float(text.replace(",", ".")) - shift
    year, month = divmod(months * round(periods), 12)
    return f"{year}-{month + 1:02}" if abs(periods - round(periods)) < (0.15 if shift else 0.061) else None


def _day_of_fraction(shift: float, text: str) -> str | None:
    if not is_decimal_year(text):
        return None
    start = date(int(text[:4]), 1, 1)
    days = float(text.replace(",", ".")) % 1 * (365 + isleap(start.year)) - shift
    return str(start + timedelta(round(days))) if abs(days - round(days)) < 0.25 else None


def _year_dot_month(text: str) -> str | None:
    if text[4:] == ".1":  # a spreadsheet drops October's zero
        text += "0"
    return text.replace(".", "-") if re.fullmatch(r"\d{4}\.\d\d|\d\d?\.\d{4}", text) else None


def _year_dot_quarter(text: str) -> str | None:
    return text.replace(".", "Q") if re.fullmatch(r"[12]\d{3}\.[1-4]", text) else None


def _mid_year(text: str) -> str | None:
    return f"{text[:4]}-01" if re.fullmatch(r"[12]\d{3}[.,]50*", text) else None


def _serial(text: str) -> str | None:
    """A spreadsheet's count of days, from 1927 to 2118."""
    if not re.fullmatch(r"[1-7]\d{4}([.,]\d+)?", text):
        return None
    return (_SERIAL_ZERO + timedelta(seconds=round(86400 * float(text.replace(",", "."))))).isoformat()


def _epoch(text: str) -> str | None:
    """Seconds since 1970, or thousandths, millionths or billionths of one."""
    found = re.fullmatch(r"([1-9]\d{8}|[12]\d{9})(?:(?:000){1,3}|\.0+)?", text)
    return found and datetime.fromtimestamp(int(found[1]), UTC).isoformat()
