"""Which columns say what series a row belongs to."""

import re
import unicodedata

import numpy as np

from arbima.model.errors import ArbimaError
from arbima.model.inputs.numbers import IntArray
from arbima.model.results.parts import Notice
from arbima.preparation.merging import Merge
from arbima.tables.grid import Cells, Mask, listed, quote, unreadable
from arbima.tables.layout.kinds import IDENTIFIER, column_kind
from arbima.tables.roles.groups import Groups, fewest, first_repeat, ranks
from arbima.tables.roles.time_parts import TimeColumn
from arbima.tables.time.spacing import distinct

_UNIT = re.compile(r"unit|currenc|ccy|uom|measure|indicator|variable|parameter|element|metric|series|einheit", re.I)
_CURRENCY = re.compile(r"USD|EUR|GBP|JPY|CHF|CAD|AUD|CNY|SEK|NOK|DKK|PLN|CZK|HUF|INR|BRL|MXN|NZD|KRW|ZAR|[$€£¥]")
_SUBJECT = re.compile(r"entity|country|geo|area|region|location|symbol|ticker|key$|unique_id|station|series", re.I)


def named(columns: list[Cells], name: str, option: str) -> Cells:
    for cells in columns:
        if cells.name == name:
            return cells
    raise unreadable(f"There is no column {quote(name)}, only {listed([cells.name for cells in columns], 20)}.", option)


def names_in(option: str | None, columns: list[Cells]) -> list[str]:
    """An option's list of names, any of which may itself hold a comma."""
    known = {cells.name for cells in columns}
    found = []
    parts = option.split(",") if option is not None else []
    while parts:
        count = next((n for n in range(min(len(parts), 20), 1, -1) if ",".join(parts[:n]).strip() in known), 1)
        found.append(",".join(parts[:count]).strip())
        del parts[:count]
    return [] if found == ["none"] and "none" not in known else found


def label_rows(labels: list[Cells], split_by: str | None, lines: IntArray) -> tuple[list[str], list[str]]:
    """The columns that name the rows of a wide table, and those names."""
    words = [cells for cells in labels if column_kind(cells) == "text"]
    others = [cells for cells in labels if column_kind(cells) in ("number", "date")]
    keys = [named(labels, name, "split_by") for name in names_in(split_by, labels)]
    keys = keys or fewest([words, others], np.zeros(len(lines), np.int64), slice(None))[0] or (words or others)[:1]
    groups = Groups(keys, lines)

    def name(row: int) -> str:
        if any(cells.texts[row] for cells in keys):
            return groups.label(row)
        return next((cells.texts[row] for cells in labels if cells.texts[row]), f"row {lines[row]}")

    return [cells.name for cells in keys], list(map(name, range(len(lines))))


def find_keys(labels: list[Cells], numbers: list[Cells], times: IntArray, rows: Mask, warnings: list[Notice]) -> Groups:
    """The keys of a long table, judged by `rows`. None, unless they leave each series one row for each time."""
    none = Groups.by([], len(times))
    repeats = np.count_nonzero(rows) - len(distinct(times[rows])) if rows.any() else 0
    if not repeats:
        return none
    labels = [cells for cells in labels if not cells.is_constant and 2 * cells.codes.max() < len(cells)]
    keys, complete = fewest([labels], times, rows)
    counted = not complete and len(numbers) > 1
    if counted:
        whole = [cells for cells in numbers[:-1] if cells.integers is not None and 4 * cells.codes.max() < len(cells)]
        keys, complete = fewest([labels, whole], times, rows)
    groups = Groups.by(keys, len(times))
    # A row that was entered twice, with another remark, does not make a second series.
    usual = 10 * repeats >= len(times) or all(_names_a_series(cells) for cells in keys)
    if not (complete and usual and 2 * groups.count <= len(times)) or (counted and not _is_dense(groups, times)):
        return none
    if counted:
        names = listed([cells.name for cells in keys])
        message = f"The numbers in {names} were taken as labels of series. If they are values, set split_by to none."
        warnings.append(Notice("labels_assumed", message))
    return groups


def _names_a_series(cells: Cells) -> bool:
    return any(pattern.search(cells.name) for pattern in (_SUBJECT, IDENTIFIER)) or _is_unit(cells)


def _is_unit(cells: Cells) -> bool:
    return _UNIT.search(cells.name) is not None or any(map(_CURRENCY.fullmatch, cells.sample))


def _is_dense(groups: Groups, times: IntArray) -> bool:
    places = ranks(times)
    return bool(4 * sum(np.ptp(places[rows]) + 1 for rows in groups.rows()) <= 5 * len(times))


def kept_apart(groups: Groups, labels: list[Cells], places: IntArray, merge: Merge) -> Groups:
    """Rows in different units are never merged. Shops may be summed, but none is dropped for another."""
    test = _names_a_series if merge in ("first", "last") else _is_unit
    apart = [cells for cells in labels if test(cells) and _is_label(cells) and groups.varies(cells, places)]
    return Groups.by(groups.keys + fewest([apart], groups.codes, slice(None))[0], len(places)) if apart else groups


def warn_of_mixing(groups: Groups, labels: list[Cells], places: IntArray, merged: bool, warnings: list[Notice]) -> None:
    for cells in labels:
        in_blocks = _names_a_series(cells) and 4 * np.count_nonzero(cells.texts[1:] != cells.texts[:-1]) < len(cells)
        # A row with no value may have no unit either.
        mixed = in_blocks and groups.varies(cells) and len(set(cells) - {""}) > 1
        if mixed or (merged and _is_label(cells) and groups.varies(cells, places)):
            message = f"Rows with different labels in {quote(cells.name)} went into one series."
            warnings.append(Notice("labels_merged", f"{message} To keep them apart, name it in split_by."))
            return


def warn_of_twins(keys: list[Cells], warnings: list[Notice]) -> None:
    """North and north are more likely one label, once mistyped, than two."""
    for cells in keys:
        seen: dict[str, str] = {}
        for label in dict.fromkeys(cells):
            twin = seen.setdefault(unicodedata.normalize("NFKC", label).casefold().rstrip("."), label)
            if twin != label:
                message = f"Column {quote(cells.name)} has both {quote(twin)} and {quote(label)}, read as two series."
                warnings.append(Notice("labels_alike", f"{message} If they are one, spell them alike."))
                break


def _is_label(cells: Cells) -> bool:
    return bool(2 * (cells.codes.max() + 1) <= len(cells))


def refuse_repeats(time: TimeColumn, groups: Groups, places: IntArray, period: str, labels: list[Cells]) -> None:
    repeat = first_repeat(np.where(places < 0, -1, groups.codes * (places.max() + 1) + places))
    if repeat is None:
        return
    earlier, row = repeat
    times = time.cells
    advice = f"Remove one, or set repeated_dates to first, last, sum, mean or count.{time.advice}"
    if keys := fewest([list(filter(_is_label, labels))], groups.codes * (places.max() + 2) + places, slice(None))[0]:
        names = ",".join(cells.name for cells in groups.keys + keys)
        advice += f" For one series for each label, also set split_by to {quote(names)}."
    elif earlier == 0 and row > 3 and np.array_equal(places[row : row + 4], places[:4]):
        advice = "The dates start again. If another table begins there, put it in a file of its own, or label its rows."
    if period.rstrip("s").endswith(("hour", "minute", "second")) and re.search(
        r"[ T](0?[0-3]|2[23])[:.]", times.texts[row]
    ):
        advice += " If the clocks went back, set time_zone instead."
    same = "date" if times.texts[earlier] == times.texts[row] else period
    detail = f"{times.describe(row)}, which repeats the {same} of line {times.lines[earlier]}. {advice}"
    raise ArbimaError("repeated_dates", detail, "/repeated_dates")
