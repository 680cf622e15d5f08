"""N and its log determinant when the unknowns are the presample alone.

N[i, j] sums sign·G(u, u)[i, j] over the sides, where u is the side's filter and

    G(a, b)[i, j] = Σ a[t − i]·b[t − j] over t < length = G(a, b)[i − 1, j − 1] − a[length − i]·b[length − j].

So N follows from its first row. Its second derivatives enter log det N only through tr(N⁻¹N″), and are never formed.
"""

import operator
from collections.abc import Sequence
from functools import cached_property

from flint import arb, arb_mat

from arbima.interval.arithmetic import jets
from arbima.interval.arithmetic.balls import inverse
from arbima.interval.arithmetic.jets import Jet, Monomial
from arbima.interval.arithmetic.ladder import check_time
from arbima.interval.arithmetic.sequences import Terms
from arbima.interval.forms.exact.filters import Side


class Presample:
    def __init__(self, sides: Sequence[Side], size: int) -> None:
        self.sides = sides
        self.size = size
        self.weights = sides[0].weights
        # The first row of G(u, u) is uᵀu. The linear parts of N are needed only for second derivatives.
        filters = [side.weights.up_to(self.weights.order // 2) for side in sides]
        first_rows = [
            side.pulled(u).map(lambda terms: terms.at(range(size))) for side, u in zip(sides, filters, strict=True)
        ]
        tails = [u.map(lambda terms: _tail(terms, size)) for u in filters]
        self.parts = {key: self._part(key, first_rows, tails) for key in filters[0].parts}

    @cached_property
    def reciprocal(self) -> arb_mat:
        return inverse(self.parts[()])

    def solve(self, right: arb_mat) -> arb_mat:
        return self.reciprocal * right

    @property
    def pivots(self) -> list[arb_mat]:
        """Matrices whose determinants multiply to that of N."""
        return [self.parts[()]]

    def log_det_change(self) -> Jet[arb]:
        """As `jets.log_det_change`: the parts of tr(N⁻¹D) are those of tr(MN), for M held at the value of N⁻¹."""
        nothing = jets.constant(arb(0))
        if len(self.weights.parts) == 1:
            return nothing
        sums = _diagonal_sums(self.reciprocal)
        result = sum((_trace(side, sums) for side in self.sides), nothing)
        linear = {key: part for key, part in self.parts.items() if key}
        return result - jets.half_trace_of_square(self.reciprocal, linear) if linear else result

    def _part(self, key: Monomial, first_rows: list[Jet[list[arb]]], tails: list[Jet[list[arb]]]) -> arb_mat:
        """The value of N, or a linear part: G(a, b) + G(b, a), with a that part of the filter and b its value."""
        rows = [first_rows[0].parts[key]]
        lefts = []
        rights = []
        for other in first_rows[1:]:
            rows[0] = [entry - less for entry, less in zip(rows[0], other.parts[key], strict=True)]
        for side, tail in zip(self.sides, tails, strict=True):
            pair = [tail.parts[key], tail.value] if key else [tail.value]
            lefts += pair if side.sign > 0 else [[-entry for entry in entries] for entries in pair]
            rights += pair[::-1]
        if self.size == 1:
            return arb_mat(rows)
        for i, steps in enumerate((arb_mat(lefts).transpose() * arb_mat(rights)).tolist(), 1):
            check_time()
            upper = list(map(operator.sub, rows[-1][i - 1 :], steps[i - 1 :]))
            rows.append([earlier[i] for earlier in rows] + upper)
        return arb_mat(rows)


def _tail(terms: Terms, size: int) -> list[arb]:
    """terms[length − i] for i = 1…size − 1"""
    return terms.at(range(terms.length - 1, terms.length - size, -1))


def _diagonal_sums(matrix: arb_mat) -> list[list[arb]]:
    """W[i, j] = Σ M[i + k, j + k] over k ≥ 0"""
    rows = matrix.tolist()
    for i in reversed(range(len(rows) - 1)):
        rows[i][:-1] = [entry + below for entry, below in zip(rows[i], rows[i + 1][1:], strict=False)]
    return rows


def _trace(side: Side, sums: list[list[arb]]) -> Jet[arb]:
    """sign·tr(M·G(u, u)) for a symmetric M with diagonal sums W. It is the quadratic form uᵀTu, where

    aᵀTb = Σ W[0, |s − t|]·a[s]·b[t] − Σ W[i, j]·a[length − i]·b[length − j] over i, j ≥ 1.
    """
    weights = side.weights
    sign = side.sign
    size = len(sums)
    parts = list(weights.parts.values())
    band = Terms.of(sums[0][:0:-1] + sums[0])
    right = [(), *weights.linear] if weights.order == 2 else [()]
    banded = [(band * weights.parts[key].padded(size)).after(size - 1) for key in right]
    forms = side.rows.dots(banded)
    if size > 1:
        tails = [[_tail(terms, size) for terms in group] for group in (parts, [weights.parts[key] for key in right])]
        forms -= arb_mat(tails[0]) * (arb_mat([row[1:] for row in sums[1:]]) * arb_mat(tails[1]).transpose())
    rows = dict(zip(weights.parts, (forms * sign).tolist(), strict=True))
    result = Jet({key: 2 * row[0] for key, row in rows.items() if key}, weights.order)
    if len(right) > 1:
        result += jets.from_pairs(right[1:], arb_mat([rows[key][1:] for key in right[1:]]))
    return result
