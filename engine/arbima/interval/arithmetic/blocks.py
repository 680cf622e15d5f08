"""Dot products of sequences, many at a time as one matrix product."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

from flint import arb, arb_mat

from arbima.interval.arithmetic.balls import column, within
from arbima.interval.arithmetic.ladder import check_time
from arbima.interval.arithmetic.sequences import Bounds, Terms


@dataclass(frozen=True)
class Block:
    """Sequences as the rows of a matrix, for dot products. `bounds` holds for each row."""

    rows: arb_mat
    bounds: Bounds
    sliding: bool  # whether each row is the one above it a step later, and they are enough for that to save time

    @classmethod
    def of(cls, shifted: Sequence[tuple[Terms, int]], width: int) -> "Block":
        """Each sequence after its own number of leading zeros, cut to `width`.

        Only heads are cut: a dot product is right if one of its two sides loses no term of its head.
        """
        check_time()
        entries: list[arb] = []
        zeros = [arb(0)] * width
        for terms, delay in shifted:
            entries += (zeros[:delay] + terms.kept[:width] + zeros)[:width]
        distinct = {id(terms): terms.bounds for terms, _ in shifted}.values()
        sliding = len(shifted) > 3 and all(a is b and j == i + 1 for (a, i), (b, j) in pairwise(shifted))
        return cls(arb_mat(len(shifted), width, entries), sum(distinct, Bounds(arb(0), arb(0))), sliding and width > 0)

    @cached_property
    def columns(self) -> arb_mat:
        return self.rows.transpose()

    def dots(self, other: "Block") -> arb_mat:
        """Each row of `self` by each row of `other`."""
        heads = self._sliding_dots(other) if self.sliding and other.sliding else self.rows * other.columns
        return _widened(heads, (self.bounds * other.bounds).rest)

    def _sliding_dots(self, other: "Block") -> arb_mat:
        """A step later, two rows have the same products but for that of their last entries, which leave the block."""
        bottom, last = self._edges
        other_bottom, other_last = other._edges
        table = [(other.rows * bottom).entries()]
        ends = (self.rows * other_bottom).entries()
        for i in reversed(range(len(last) - 1)):
            table.append([dot + last[i] * x for dot, x in zip(table[-1][1:], other_last, strict=False)] + [ends[i]])
        return arb_mat(table[::-1])

    @cached_property
    def _edges(self) -> tuple[arb_mat, list[arb]]:
        """The bottom row, as a column, and the last entry of each row."""
        count = self.rows.nrows()
        width = self.rows.ncols()
        return column([self.rows[count - 1, t] for t in range(width)]), [self.rows[i, width - 1] for i in range(count)]

    def balls(self) -> arb_mat:
        """The rows, remainders included."""
        return _widened(self.rows, self.bounds.rest)


class Rows:
    """Sequences with zeros after their ends, for dot products that each have their own bound on the remainders."""

    def __init__(self, sequences: Sequence[Terms]) -> None:
        self.sequences = sequences
        self.width = max(terms.head.length() for terms in sequences)
        self.heads = _heads(sequences, self.width)

    def dots(self, others: Sequence[Terms] | None = None) -> arb_mat:
        """Each of these by each of `others`, or of themselves. Cutting their heads at `width` drops only zeros."""
        products = self.heads * (self.heads if others is None else _heads(others, self.width)).transpose()
        left, right = ([terms.bounds for terms in side] for side in (self.sequences, others or self.sequences))
        if all(bounds.rest.is_zero() for bounds in left + right):
            return products
        sizes = arb_mat([[bounds.size, within(bounds.rest)] for bounds in left])
        return products + sizes * arb_mat([[within(b.rest) for b in right], [b.size + b.rest for b in right]])


def _heads(sequences: Sequence[Terms], width: int) -> arb_mat:
    check_time()
    entries: list[arb] = []
    for terms in sequences:
        kept = terms.kept
        entries += kept[:width] + [arb(0)] * (width - len(kept))
    return arb_mat(len(sequences), width, entries)


def _widened(matrix: arb_mat, rest: arb) -> arb_mat:
    rows = matrix.nrows()
    columns = matrix.ncols()
    return matrix + arb_mat(rows, 1, [within(rest)] * rows) * arb_mat(1, columns, [1] * columns)
