"""Numbers as written. A Python float stands for the decimal that `repr` prints, so 17.1 is 171/10."""

import math
from collections.abc import Callable, Iterable
from decimal import Decimal, InvalidOperation
from functools import partial
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from arbima.model.errors import invalid, require

Number: TypeAlias = Decimal | float | int | str
FloatArray: TypeAlias = NDArray[np.float64]
IntArray: TypeAlias = NDArray[np.int64]
Values: TypeAlias = "Column | FloatArray | Iterable[Number | None]"
_Decimals: TypeAlias = list[Decimal | None]

# Sums of squares of values up to this size still fit in a double.
LARGEST = 1e140


def as_decimal(number: Number, pointer: str | None = None) -> Decimal:
    try:
        value = number if isinstance(number, Decimal) else Decimal(str(number))
    except InvalidOperation:
        raise invalid(f"{number!r} is not a number.", pointer) from None
    require(value.is_finite(), f"{number!r} is not a finite number.", pointer)
    return value


class Column:
    """Exact decimals and gaps, beside their nearest doubles (NaN at a gap)."""

    __slots__ = ("_decimals", "doubles", "filled")
    LARGEST = LARGEST

    def __init__(self, doubles: FloatArray, decimals: _Decimals | Callable[[], _Decimals] | None = None) -> None:
        """A function for `decimals` is called on first use, since a long series may never need them."""
        self.doubles = doubles
        self._decimals = decimals
        # Where gaps after its first value were filled, which will not do for a transfer.
        self.filled: NDArray[np.bool_] | None = None

    @classmethod
    def of(cls, values: Values, pointer: str | None = None) -> "Column":
        """None and NaN are gaps, and so is a masked double."""
        if isinstance(values, Column):
            return values
        if isinstance(values, np.ndarray) and values.dtype == np.float64:
            require(values.ndim == 1, "Give the values as one column.", pointer)
            column = cls(np.array(values if type(values) is np.ndarray else np.ma.filled(values, np.nan)))
        else:
            decimals = [_cell(value, pointer) for value in values]
            column = cls(np.array([math.nan if d is None else float(d) for d in decimals]), decimals)
        if np.count_nonzero(np.abs(column.doubles) > LARGEST):
            raise invalid(f"A value is larger than {LARGEST:g}. Use a larger unit.", pointer)
        return column

    def decimals(self) -> list[Decimal | None]:
        if self._decimals is None:
            self._decimals = [None if x != x else Decimal(repr(x)) for x in self.doubles.tolist()]
        elif callable(self._decimals):
            self._decimals = self._decimals()
        return self._decimals

    def __len__(self) -> int:
        return len(self.doubles)

    def __getitem__(self, part: slice) -> "Column":
        column = Column(self.doubles[part], None if self._decimals is None else self.decimals()[part])
        column.filled = None if self.filled is None else self.filled[part]
        return column

    def take(self, places: IntArray) -> "Column":
        if self._decimals is None:
            return Column(self.doubles[places])
        decimals = self.decimals()
        return Column(self.doubles[places], [decimals[place] for place in places.tolist()])

    def replaced(self, marks: NDArray[np.bool_], value: int | None) -> "Column":
        """With this value, or a gap, at the marked places."""
        doubles = np.where(marks, np.nan if value is None else value, self.doubles)
        if self._decimals is None:
            return Column(doubles)
        decimal = None if value is None else Decimal(value)
        pairs = zip(marks.tolist(), self.decimals(), strict=True)
        return Column(doubles, [decimal if marked else own for marked, own in pairs])

    def __add__(self, later: "Column") -> "Column":
        doubles = np.concatenate([self.doubles, later.doubles])
        if self._decimals is None and later._decimals is None:
            return Column(doubles)
        return Column(doubles, partial(_joined, self, later))


def _joined(first: Column, second: Column) -> _Decimals:
    return first.decimals() + second.decimals()


def _cell(value: Number | None, pointer: str | None) -> Decimal | None:
    if type(value) is Decimal and value.is_finite():
        return value
    if value is None or (isinstance(value, float | np.floating) and math.isnan(value)):
        return None
    return as_decimal(value, pointer)
