"""Probabilities at which a distribution is read."""

from collections.abc import Iterable
from dataclasses import dataclass
from statistics import NormalDist
from typing import Self

import numpy as np
import scipy  # its submodules load on first use

from arbima.model.inputs.numbers import FloatArray, Number, as_decimal

_STANDARD_NORMAL = NormalDist()


@dataclass(frozen=True)
class Probabilities:
    """Each is held as its smaller tail and a side, since a double near 1 would lose the digits of its tail."""

    tails: FloatArray  # the smaller of p and 1 − p
    signs: FloatArray  # −1 below the median, 0 at it, and 1 above it

    @classmethod
    def of(cls, probabilities: Iterable[Number] = (), levels: Iterable[Number] = ()) -> Self:
        """The probabilities, and then the lower and the upper end of each level's central interval."""
        tails: list[float] = []
        signs: list[float] = []
        for probability in map(as_decimal, probabilities):
            tails.append(float(min(probability, 1 - probability)))
            signs.append(float(probability.compare(1 - probability)))
        for level in map(as_decimal, levels):
            tail = float((1 - level) / 2)
            tails += [tail, tail]
            signs += [-1.0, 1.0]
        return cls(np.array(tails), np.array(signs))

    @classmethod
    def at_scores(cls, scores: FloatArray) -> Self:
        """The probabilities that a standard normal variable lies below these scores."""
        return cls(scipy.special.ndtr(-np.abs(scores)), np.sign(scores))

    def __len__(self) -> int:
        return len(self.tails)

    @property
    def values(self) -> FloatArray:
        """The probabilities as plain doubles."""
        return np.where(self.signs > 0, 1 - self.tails, self.tails)

    @property
    def normal_scores(self) -> FloatArray:
        """The quantiles of the standard normal distribution."""
        sizes = [-_STANDARD_NORMAL.inv_cdf(tail) for tail in self.tails.tolist()]
        return np.asarray(self.signs * sizes)

    def student_scores(self, freedom: "FloatArray | float") -> FloatArray:
        """The quantiles of Student's t as [probability, step], for the degrees of freedom of each step or of all."""
        sizes = -scipy.special.stdtrit(freedom, self.tails[:, None])
        return np.asarray(self.signs[:, None] * sizes)
