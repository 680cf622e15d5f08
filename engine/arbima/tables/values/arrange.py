"""From rows to a series: in time order, with one value for each period."""

from decimal import Decimal
from itertools import pairwise

import numpy as np

from arbima.model.inputs.numbers import IntArray
from arbima.preparation.merging import Absent, Merge, merged
from arbima.tables.grid import Texts, as_texts
from arbima.tables.values.literals import GAP


def arrange(literals: Texts, positions: IntArray, length: int, merge: Merge | None, absent: Absent) -> Texts:
    """Of the rows that share a position, the earlier comes first."""
    if merge is not None:
        order = np.argsort(positions, kind="stable")
        positions, starts = np.unique(positions[order], return_index=True)
        ordered = literals[order]
        edges = pairwise([*starts.tolist(), len(order)])
        literals = as_texts(_merged(ordered[start:end].tolist(), merge) for start, end in edges)
    if len(positions) == length and (positions[1:] > positions[:-1]).all():
        return literals
    series = np.full(length, "0" if absent == "zero" else GAP, literals.dtype)
    series[positions] = literals
    return series


def _merged(literals: list[str], merge: Merge) -> str:
    value = merged([None if literal == GAP else Decimal(literal) for literal in literals], merge)
    return GAP if value is None else str(value)
