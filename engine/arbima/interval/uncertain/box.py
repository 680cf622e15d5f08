"""A box of doubles, taken as exact."""

from dataclasses import dataclass

import numpy as np
from flint import arb

from arbima.model.inputs.numbers import FloatArray


@dataclass(frozen=True)
class Box:
    lower: FloatArray
    upper: FloatArray

    @classmethod
    def at(cls, point: FloatArray) -> "Box":
        return cls(point, point)

    @property
    def ends(self) -> FloatArray:
        return np.array([self.lower, self.upper])

    @property
    def centre(self) -> FloatArray:
        return (self.lower + self.upper) / 2

    @property
    def widths(self) -> FloatArray:
        """Rounded, and so for choices only."""
        return self.upper - self.lower

    def balls(self) -> list[arb]:
        return [arb(low).union(high) for low, high in zip(self.lower.tolist(), self.upper.tolist(), strict=True)]

    def touches(self, other: "Box") -> bool:
        return bool((self.lower <= other.upper).all() and (other.lower <= self.upper).all())

    def face(self, axis: int, side: int) -> "Box":
        return self._narrowed(axis, self.ends[side, axis], self.ends[side, axis])

    def halves(self, axis: int) -> list["Box"]:
        middle = self.centre[axis]
        return [self._narrowed(axis, self.lower[axis], middle), self._narrowed(axis, middle, self.upper[axis])]

    def widest(self, whole: "Box") -> int:
        """The axis along which it spans most of `whole`."""
        return int(np.argmax(self.widths / whole.widths)) if len(self.lower) else 0

    def _narrowed(self, axis: int, lower: float, upper: float) -> "Box":
        here = np.arange(len(self.lower)) == axis
        return Box(np.where(here, lower, self.lower), np.where(here, upper, self.upper))
