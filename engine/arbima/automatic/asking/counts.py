"""Negative binomial distributions, one for each step."""

from dataclasses import dataclass

import numpy as np
import scipy  # its submodules load on first use

from arbima.forecasting.distribution.probabilities import Probabilities
from arbima.model.inputs.numbers import FloatArray

_POISSON = 1.0001  # the least variance, over the mean
_LEAST_MEAN = 1e-9
_TABULATED = 1e-8  # the tail that paths leave out
_LONGEST_TABLE = 100_000


@dataclass(frozen=True)
class NegativeBinomial:
    means: FloatArray
    dispersions: FloatArray  # each variance over its mean

    @classmethod
    def of(cls, means: FloatArray, variances: FloatArray) -> "NegativeBinomial":
        means = np.maximum(means, _LEAST_MEAN)
        return cls(means, np.maximum(variances / means, _POISSON))

    @property
    def std_error(self) -> FloatArray:
        return np.asarray(np.sqrt(self.means * self.dispersions))

    def above(self, counts: FloatArray, step: int | slice = slice(None)) -> FloatArray:
        """Returns the chance of more than each count, at every step or at one."""
        dispersions = self.dispersions[step]
        shapes = self.means[step] / (dispersions - 1)
        return np.where(counts < 0, 1.0, scipy.special.betainc(np.maximum(counts, 0) + 1, shapes, 1 - 1 / dispersions))

    def quantiles(self, probabilities: Probabilities) -> FloatArray:
        """Returns whole numbers as [probability, step], found by bisection."""
        allowed = np.where(probabilities.signs > 0, probabilities.tails, 1 - probabilities.tails)[:, None]
        low = np.full((len(probabilities), len(self.means)), -1.0)
        high = np.broadcast_to(np.ceil(self.means), low.shape)
        while (short := (self.above(high) > allowed) & (high < 2.0**50)).any():
            low = np.where(short, high, low)
            high = np.where(short, 2 * high, high)
        while (high - low > np.maximum(np.spacing(high), 1)).any():  # past 2**53, doubles lie more than 1 apart
            middle = np.ceil((low + high) / 2)
            short = self.above(middle) > allowed
            low = np.where(short, middle, low)
            high = np.where(short, high, middle)
        return high

    def at_scores(self, scores: FloatArray) -> FloatArray:
        """Returns the counts at these standard normal values, as [path, step]."""
        tops = self.quantiles(Probabilities(np.array([_TABULATED]), np.ones(1)))[0]
        tails = scipy.special.ndtr(-scores)
        counts = np.empty(scores.shape)
        for step, top in enumerate(np.minimum(tops, _LONGEST_TABLE).tolist()):
            counts[:, step] = np.searchsorted(-self.above(np.arange(top), step), -tails[:, step])
        return counts
