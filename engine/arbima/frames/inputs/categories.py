"""Regressors that are labels. Each label but the commonest has a term, which is 1 on its steps and 0 on others."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from arbima.frames.inputs.frame import Cells, is_numeral, listed
from arbima.frames.stamps import Stamps
from arbima.model.errors import invalid, require
from arbima.model.inputs.numbers import Column, FloatArray

_MOST_LABELS = 500


@dataclass(frozen=True)
class Category:
    name: str
    base: str | None  # the label that the others are measured from; None if a model's own is not in the series
    others: Sequence[str]

    @staticmethod
    def of(name: str, labels: Sequence[str], codes: FloatArray, pointer: str) -> "Category":
        """From the codes of the steps at which the series has a value."""
        counts = np.bincount(codes.astype(np.int64), minlength=len(labels))
        seen = [label for label, count in zip(labels, counts.tolist(), strict=True) if count]
        detail = f"The regressor {name!r} has {len(seen):,} labels. A category may have {_MOST_LABELS}: group some."
        require(len(seen) <= _MOST_LABELS, detail, pointer)
        base = labels[int(counts.argmax())] if seen else None
        return Category(name, base, [label for label in seen if label != base])

    @property
    def labels(self) -> list[str]:
        return list(self.others) if self.base is None else [self.base, *self.others]

    @property
    def terms(self) -> list[str]:
        return [self.term(label) for label in self.others]

    def term(self, label: str) -> str:
        return f"{self.name}={label}"

    def as_in(self, terms: Collection[str]) -> "Category":
        """Returns it with the terms that a fitted model has, though another label may be the commonest by now."""
        prefix = self.term("")
        others = [term.removeprefix(prefix) for term in terms if term.startswith(prefix)]
        rest = [label for label in self.labels if label not in others]
        if len(rest) > 1:
            detail = f"The model has no term for the labels {listed(rest)} of {self.name!r}, and only one may lack it."
            raise invalid(f"{detail} Fit it again.", "/series/regressors")
        return Category(self.name, rest[0] if rest else None, others)

    def knows(self, labels: Sequence[str], codes: FloatArray) -> NDArray[np.bool_]:
        known = set(self.labels)
        return np.isin(codes, [code for code, label in enumerate(labels) if label in known])

    def columns(self, labels: Sequence[str], codes: FloatArray) -> dict[str, Column]:
        """Returns its terms, each with a gap where the label is none of its own."""
        code_of = {label: code for code, label in enumerate(labels)}
        zeros = np.where(self.knows(labels, codes), 0.0, np.nan)
        return {
            self.term(label): Column(np.where(codes == code_of.get(label, -1), 1.0, zeros)) for label in self.others
        }


def are_labels(cells: Cells) -> bool:
    """Whether the cells are texts, and not numbers that are written as texts or have a slip among them."""
    if isinstance(cells, Stamps) or cells.dtype.kind not in "OU":
        return False
    present = [cell for cell in cells.tolist() if not _is_gap(cell)]
    if not present or not all(isinstance(cell, str) for cell in present):
        return False
    texts = set(present)
    return 2 * sum(is_numeral(text) for text in texts) < len(texts)


def coded(cells: NDArray[Any]) -> tuple[list[str], Column]:
    """Returns the labels in alphabetical order, and the place among them of each cell's."""
    texts = [None if _is_gap(cell) else str(cell) for cell in cells.tolist()]
    labels = sorted({text for text in texts if text is not None})
    codes: dict[str | None, int] = {label: code for code, label in enumerate(labels)}
    return labels, Column(np.array([codes.get(text, np.nan) for text in texts], np.float64))


def _is_gap(cell: Any) -> bool:
    return cell is None or (isinstance(cell, float) and cell != cell)
