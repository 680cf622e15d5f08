"""Power series in the backshift B, filtered whole.

A recursion run step by step in balls blows up, so filters are series products. The weights of 1/θ(B) are
cut where they have died out, which keeps long series cheap; what the cut leaves out is bounded and carried along.
"""

import sys
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from flint import arb, arb_mat, arb_poly, arb_series, ctx

from arbima.interval.arithmetic.balls import too_wide, total, within
from arbima.interval.arithmetic.jets import Jet, gather, quotient
from arbima.interval.arithmetic.ladder import check_time

ENDLESS = sys.maxsize
_ZERO = arb(0)
_FEW_LAGS = 4  # up to here, a dot product for each lag is quicker than one product of series


@dataclass(slots=True)
class Bounds:
    """Bounds on sums of absolute values: `size` of the part that is kept, `rest` of the part that is not."""

    size: arb
    rest: arb

    def __mul__(self, other: "Bounds") -> "Bounds":
        """Holds for a convolution and for a dot product alike, since |xy|₁ ≤ |x|₁|y|₁."""
        return Bounds(self.size * other.size, self.size * other.rest + self.rest * (other.size + other.rest))

    def __add__(self, other: "Bounds") -> "Bounds":
        return Bounds(self.size + other.size, self.rest + other.rest)


class Terms:
    """The first `length` terms of a series: a member of `head`, plus a remainder that `bounds.rest` bounds."""

    __slots__ = ("_kept", "_mirror", "bounds", "head", "length")

    def __init__(self, head: arb_poly, length: int, bounds: Bounds, kept: list[arb] | None = None) -> None:
        self.head = head
        self.length = length
        self.bounds = bounds
        self._kept = kept
        self._mirror: arb_poly | None = None

    @classmethod
    def of(cls, terms: Sequence[arb], length: int = ENDLESS) -> "Terms":
        """Zeros follow `terms`."""
        kept = list(terms[:length])
        head = arb_poly(kept)
        return cls(head, length, Bounds(_norm(kept), arb(0)), kept[: head.length()])

    def __add__(self, other: "Terms") -> "Terms":
        length = min(self.length, other.length)
        return Terms(_cut(self.head + other.head, length), length, self.bounds + other.bounds)

    def __neg__(self) -> "Terms":
        return Terms(-self.head, self.length, self.bounds)

    def __mul__(self, other: "Terms | arb") -> "Terms":
        factor = other if isinstance(other, Terms) else Terms.of([other])
        left = self.head
        right = factor.head
        length = self.length
        if length < factor.length:
            right = right.truncate(length)
        elif length > factor.length:
            left = left.truncate(factor.length)
            length = factor.length
        return Terms(_cut(left * right, length), length, self.bounds * factor.bounds)

    def against(self, other: "Terms", count: int) -> "Terms":
        """Σ self[t]·other[t + d] for each d below `count`, with zeros after the end of both."""
        bounds = self.bounds * other.bounds
        width = self.head.length()
        if count <= _FEW_LAGS and width:
            later = other.kept[: width + count] + [_ZERO] * (width + count - len(other.kept))
            own = arb_mat(1, width, self.kept)
            sums = [(own * arb_mat(width, 1, later[lag : lag + width]))[0, 0] for lag in range(count)]
            return Terms(arb_poly(sums), count, bounds)
        last = max(width - 1, 0)
        if self._mirror is None:
            self._mirror = arb_poly(self.kept[::-1])
        head = (self._mirror * _cut(other.head, last + count)).right_shift(last)
        return Terms(_cut(head, count), count, bounds)

    def first(self, length: int) -> "Terms":
        if length >= self.length:
            return self
        return Terms(_cut(self.head, length), min(length, self.length), self.bounds)

    def mirrored(self) -> "Terms":
        """The `length` terms backwards."""
        terms = [_ZERO] * (self.length - len(self.kept)) + self.kept[::-1]
        head = arb_poly(terms)
        return Terms(head, self.length, self.bounds, terms[: head.length()])

    def padded(self, count: int) -> "Terms":
        """With `count` zeros at the end."""
        return Terms(self.head, self.length + count, self.bounds, self._kept)

    def after(self, count: int) -> "Terms":
        """Without the first `count` terms."""
        return Terms(self.head.right_shift(count), self.length - count, self.bounds)

    def delayed(self, count: int) -> "Terms":
        """With `count` zeros in front."""
        return Terms(self.head.left_shift(count), min(ENDLESS, self.length + count), self.bounds)

    @property
    def kept(self) -> list[arb]:
        """The terms of the head. They leave out the remainder; `balls` and `at` do not."""
        if self._kept is None:
            self._kept = self.head.coeffs()
        return self._kept

    def at(self, places: Iterable[int]) -> list[arb]:
        """A ball for the term at each place below `length`. There are zeros at negative places."""
        head = self.head
        if self.bounds.rest.is_zero():
            return [head[place] if place >= 0 else _ZERO for place in places]
        rest = within(self.bounds.rest)
        return [head[place] + rest if place >= 0 else _ZERO for place in places]

    def balls(self) -> list[arb]:
        """A ball for each of the `length` terms."""
        rest = within(self.bounds.rest)
        return [term + rest for term in self.kept] + [rest] * (self.length - len(self.kept))

    def reciprocal(self, length: int) -> "Terms":
        """1/θ, for every θ in `self`.

        Any guess u serves: if θu = 1 − e with |e|₁ < 1, then |1/θ − u|₁ ≤ |u|₁|e|₁/(1 − |e|₁).
        """
        guess = Terms.of(_guess_reciprocal(self.kept, length), length)
        residual = self * guess + Terms.of([arb(-1)])
        error = _norm(residual.kept) + residual.bounds.rest
        if not error < 1:
            raise too_wide("the weights of an inverse filter could not be bounded")
        size = guess.bounds.size
        return Terms(guess.head, residual.length, Bounds(size, (size * error / (1 - error)).upper()))


def polynomial(coefficients: Sequence[Jet[arb]], period: int = 1) -> Jet[Terms]:
    """1 − c₁Bˢ − c₂B²ˢ − …"""

    def spread(parts: list[arb]) -> Terms:
        terms = [arb(0)] * (len(parts) * period + 1)
        terms[period::period] = [-part for part in parts]
        return Terms.of(terms)

    return gather(coefficients).map(spread) + Terms.of([arb(1)])


def divided(top: Jet[Terms], bottom: Jet[Terms]) -> Jet[Terms]:
    """top/bottom, to the length of `top`."""
    return quotient(top, bottom, bottom.value.reciprocal(top.value.length))


def _cut(head: arb_poly, length: int) -> arb_poly:
    return head.truncate(length) if head.length() > length else head


def _norm(terms: Sequence[arb]) -> arb:
    return total(map(abs, terms)).upper()


def _guess_reciprocal(terms: Sequence[arb], length: int) -> list[arb]:
    """Exact numbers near the terms of the reciprocal, up to where they fall below the working precision."""
    if len(terms) == 1:
        return [(1 / terms[0]).mid()]
    negligible = arb(2) ** -ctx.prec
    count = 128 + 4 * len(terms)
    while True:
        check_time()
        count = min(2 * count, length)
        cap = ctx.cap
        ctx.cap = count
        try:
            weights = [weight.mid() for weight in arb_series([term.mid() for term in terms]).inv().coeffs()]
        finally:
            ctx.cap = cap
        weights = [weight if abs(weight) > negligible else _ZERO for weight in weights]
        if count == length or all(weight.is_zero() for weight in weights[count - len(terms) :]):
            return weights
