"""The rows of each series of a long table, and the fewest columns that tell them apart."""

from dataclasses import dataclass

import numpy as np

from arbima.model.inputs.numbers import IntArray
from arbima.tables.grid import Cells, Mask
from arbima.tables.time.spacing import distinct


@dataclass(frozen=True)
class Groups:
    keys: list[Cells]
    codes: IntArray  # the series of each row, numbered in the order of their first rows

    @classmethod
    def by(cls, keys: list[Cells], length: int) -> "Groups":
        codes = np.zeros(length, np.int64)
        for cells in keys:
            codes = _paired(codes, cells.codes)
        return cls(keys, codes)

    @property
    def count(self) -> int:
        return int(self.codes.max()) + 1

    def rows(self) -> list[IntArray]:
        return np.split(np.argsort(self.codes, kind="stable"), np.cumsum(np.bincount(self.codes))[:-1])

    def label(self, row: int) -> str:
        return ", ".join(cells.texts[row] or "(blank)" for cells in self.keys)

    def varies(self, cells: Cells, places: IntArray | None = None) -> bool:
        """Whether a column changes within some series, or within one of its `places`."""
        codes = self.codes if places is None else _joined(self.codes, places - places.min())
        some = np.empty(codes.max() + 1, np.int64)
        some[codes] = np.arange(len(codes))
        parts = (slice(1000), slice(None))  # most columns show it at once
        return any(bool((cells.texts[part] != cells.texts[some[codes[part]]]).any()) for part in parts)


def _paired(first: IntArray, second: IntArray) -> IntArray:
    """A number for each distinct pair, in the order of their first rows."""
    codes = _joined(first, second)
    firsts = np.full(codes.max() + 1, len(codes))
    np.minimum.at(firsts, codes, np.arange(len(codes)))
    return np.argsort(np.argsort(firsts))[codes]


def _joined(first: IntArray, second: IntArray) -> IntArray:
    return ranks(first * (second.max() + 1) + second)


def ranks(numbers: IntArray) -> IntArray:
    return np.searchsorted(distinct(numbers), numbers)


def first_repeat(places: IntArray) -> tuple[int, int] | None:
    """The first row that has the place of an earlier one, after that earlier one. A negative place is none."""
    if (places[1:] > places[:-1]).all():
        return None
    order = np.argsort(places, kind="stable")
    ordered = places[order]
    repeats = np.flatnonzero((ordered[1:] == ordered[:-1]) & (ordered[1:] >= 0))
    first = repeats[order[repeats + 1].argmin()] if len(repeats) else None
    return None if first is None else (int(order[first]), int(order[first + 1]))


def fewest(candidates: list[list[Cells]], places: IntArray, rows: Mask | slice) -> tuple[list[Cells], bool]:
    """Columns that tell apart each place's rows, from the earlier lists first, and whether they suffice."""

    def told(keys: list[Cells], codes: IntArray) -> int:
        for cells in keys[:-1]:
            codes = _joined(codes, cells.codes[rows])
        return len(distinct(codes * (keys[-1].codes.max() + 1) + keys[-1].codes[rows] if keys else codes))

    keys: list[Cells] = []
    codes = places = ranks(places[rows])
    for columns in candidates:
        while columns and codes.max() + 1 < len(codes):
            best = max(columns, key=lambda cells: (told([cells], codes), -cells.codes.max(), cells.integers is None))
            if told([best], codes) == codes.max() + 1:
                break
            keys = [*keys, best]
            codes = _joined(codes, best.codes[rows])
    for cells in list(keys):
        if told(rest := [key for key in keys if key is not cells], places) == codes.max() + 1:
            keys = rest
    order = [cells.name for columns in candidates for cells in columns]
    return sorted(keys, key=lambda cells: order.index(cells.name)), codes.max() + 1 == len(codes)
