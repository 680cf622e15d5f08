"""Coordinates in which an MA root on the unit circle is a coordinate at its bound.

A factor with roots on the circle is written as a product: 1 ∓ ρB for a real root, 1 − 2cρB + ρ²B² for a
pair, and a remainder whose roots are outside. The roots are on the circle at ρ = 1, and outside for ρ < 1.
"""

from collections.abc import Sequence
from dataclasses import dataclass

from flint import arb

from arbima.interval.arithmetic.jets import Jet, constant
from arbima.interval.arithmetic.roots import outside
from arbima.model.results.parts import Verdict
from arbima.preparation.layout import Layout


@dataclass(frozen=True)
class Factored:
    """One MA factor. Its coordinates are each ρ, then each c, then the coefficients of the remainder."""

    place: int  # of its first coefficient among the free parameters
    size: int  # its degree
    signs: list[int]  # of the real roots
    pairs: int

    @property
    def radii(self) -> range:
        return range(self.place, self.place + len(self.signs) + self.pairs)

    @property
    def places(self) -> slice:
        return slice(self.place, self.place + self.size)

    def is_ma_factor(self, layout: Layout) -> bool:
        """Whether it describes a whole MA factor with every coefficient free, as the proof assumes."""
        indices = [slot.index for slot in layout.free[self.places]]
        _, ma, _, sma = layout.split(range(layout.arma_size))
        roots = len(self.signs) + 2 * self.pairs
        return (
            indices in (list(ma), list(sma)) and 0 < roots <= self.size == len(indices) and set(self.signs) <= {-1, 1}
        )

    def coefficients(self, coordinates: Sequence[Jet[arb]]) -> list[Jet[arb]]:
        radii, cosines, product = self._split(coordinates)
        for rho, sign in zip(radii, self.signs, strict=False):
            product = _times(product, [rho * sign])
        for rho, c in zip(radii[len(self.signs) :], cosines, strict=True):
            product = _times(product, [c * rho * 2, -rho * rho])
        return product

    def only_these_on_circle(self, coordinates: Sequence[Jet[arb]]) -> bool:
        """Proves that each pair is complex, and that the remainder's roots are outside."""
        _, cosines, remainder = self._split(coordinates)
        return all(abs(c.value) < 1 for c in cosines) and outside([c.value for c in remainder]) is Verdict.PROVED

    def _split(self, coordinates: Sequence[Jet[arb]]) -> tuple[list[Jet[arb]], list[Jet[arb]], list[Jet[arb]]]:
        own = list(coordinates[self.places])
        count = len(self.radii)
        return own[:count], own[count : count + self.pairs], own[count + self.pairs :]


def _times(first: Sequence[Jet[arb]], second: Sequence[Jet[arb]]) -> list[Jet[arb]]:
    """The c of (1 − a₁B − …)(1 − b₁B − …) = 1 − c₁B − …"""
    minus_one = constant(arb(-1))
    result = [constant(arb(0))] * (len(first) + len(second) + 1)
    for i, a in enumerate([minus_one, *first]):
        for j, b in enumerate([minus_one, *second]):
            result[i + j] -= a * b
    return result[1:]
