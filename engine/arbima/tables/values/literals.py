"""The values of a series as one text, which takes a fifteenth of the memory of their Decimals."""

from collections.abc import Iterator, Sequence
from decimal import Decimal
from functools import cached_property
from typing import overload

import numpy as np

from arbima.tables.grid import Texts, as_texts, chunks

GAP = "nan"


class Literals(Sequence[Decimal | None]):
    """Reads like a list of Decimals and Nones, which are made on first use."""

    def __init__(self, literals: Texts) -> None:
        filled = np.flatnonzero(literals != GAP)
        self.text = ",".join(map(",".join, chunks(literals))).replace(GAP, "null")
        self.span = slice(int(filled[0]), int(filled[-1]) + 1) if len(filled) else slice(0, 0)
        self.gaps = len(literals) - len(filled)
        self._length = len(literals)

    @classmethod
    def of(cls, values: Sequence[Decimal | None]) -> "Literals":
        return values if isinstance(values, cls) else cls(as_texts(GAP if v is None else str(v) for v in values))

    @cached_property
    def _decimals(self) -> list[Decimal | None]:
        return [None if text == "null" else Decimal(text) for text in self.text.split(",") if text]

    @overload
    def __getitem__(self, index: int) -> Decimal | None: ...
    @overload
    def __getitem__(self, index: slice) -> list[Decimal | None]: ...
    def __getitem__(self, index: int | slice) -> Decimal | list[Decimal | None] | None:
        return self._decimals[index]

    def __iter__(self) -> Iterator[Decimal | None]:
        return iter(self._decimals)

    def __len__(self) -> int:
        return self._length

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Sequence) and self._decimals == list(other)

    def __repr__(self) -> str:
        shown = self.text.split(",", 8)
        if len(shown) > 8:
            shown[8] = "..."
        return f"[{', '.join(shown).replace('null', 'None')}]"
