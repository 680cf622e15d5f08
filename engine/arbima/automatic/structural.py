"""What a level, a slope and an AR(1) in white noise say of a series: its errors, its trend, and its odd values."""

from functools import cached_property
from typing import TypeAlias

import numpy as np

from arbima.floating import structural
from arbima.floating.process import arma_filter
from arbima.model.inputs.numbers import FloatArray

# The variances of the white noise, the level, the slope and the AR(1), and then its coefficient.
Variances: TypeAlias = FloatArray

SPIKE, LEVEL_SHIFT, TURN = range(3)  # the columns of `extra`
_DIFFUSE_STEPS = 2  # values that the first level and slope use up


def extra_for_gaps(values: FloatArray) -> FloatArray:
    """Returns the further variances of a series that has gaps, and no shocks."""
    extra = np.zeros((len(values), 3))
    extra[np.isnan(values), SPIKE] = np.inf
    return extra


class Filter:
    """Kalman's gains for one noise, with its gaps and shocks. Any column can be passed through it."""

    def __init__(self, variances: Variances, extra: FloatArray) -> None:
        self.variances = variances
        self.extra = extra
        self.table = np.empty((len(extra), 10))
        structural.gains(variances, extra, self.table)

    @property
    def precisions(self) -> FloatArray:
        """Of the one-step errors; 0 at gaps and spikes."""
        return self.table[:, 0]

    @cached_property
    def informative(self) -> FloatArray:
        """1 at the steps whose error says something of the noise, and else 0."""
        seen = self.precisions > 0
        return np.asarray(seen & (np.cumsum(seen) > _DIFFUSE_STEPS), dtype=np.float64)

    @cached_property
    def information(self) -> FloatArray:
        """The variances of `shock_scores`, and in a fourth column that of the smoothed signal."""
        result = np.empty((len(self.extra), 4))
        structural.information(self.table, self.variances[4], result)
        return result

    def errors(self, columns: FloatArray) -> FloatArray:
        """Returns the one-step errors, as [step, column]."""
        errors = np.empty(columns.shape)
        structural.innovations(self.table, self.variances[4], np.ascontiguousarray(columns), errors)
        return errors

    def shock_scores(self, errors: FloatArray) -> FloatArray:
        """Returns the score of each kind of shock, as [kind, step, column], from the one-step errors."""
        scores = np.zeros((3, *errors.shape))
        structural.scores(self.table, self.variances[4], errors, scores[SPIKE])
        scores[LEVEL_SHIFT] = np.cumsum(scores[SPIKE, ::-1], axis=0)[::-1]
        scores[TURN, :-1] = np.cumsum(scores[LEVEL_SHIFT, :0:-1], axis=0)[::-1]
        return scores


class Smoothed:
    """One series, seen through a filter."""

    def __init__(self, values: FloatArray, noise: Filter) -> None:
        self.noise = noise
        self.values = np.where(noise.precisions > 0, values, 0.0)
        self.errors = noise.errors(self.values[:, None])[:, 0]

    @property
    def standardised(self) -> FloatArray:
        """The one-step errors over their standard errors; 0 where they say nothing."""
        return np.asarray(self.errors * np.sqrt(self.noise.precisions) * self.noise.informative)

    @property
    def predicted(self) -> FloatArray:
        """Each value from those before it."""
        return self.values - self.errors

    @cached_property
    def scores(self) -> FloatArray:
        """Of each kind of shock, as [kind, step]."""
        return self.noise.shock_scores(self.errors[:, None])[:, :, 0]

    @cached_property
    def signal(self) -> FloatArray:
        """The series without its white noise, from all its values. Gaps are filled."""
        p00, p01, p02, _, p12, p22 = self.noise.table[:, 4:].T
        correction = (p00 + p02) * self.scores[LEVEL_SHIFT] + (p01 + p12) * self.scores[TURN]
        return np.asarray(self.predicted + correction + (p02 + p22) * self._memory_scores)

    @cached_property
    def trend(self) -> FloatArray:
        """The signal less its AR(1)."""
        memory, persistence = self.noise.variances[3:]
        shocks = memory * self._memory_scores
        shocks[0] /= 1 - persistence**2
        return self.signal - self._persisting(shocks)

    def left_out(self) -> tuple[FloatArray, FloatArray]:
        """Returns each value's expectation from all the others, and its variance."""
        information = self.noise.information
        seen = self.noise.precisions > 0
        precisions = np.where(seen, np.maximum(information[:, SPIKE], 1e-300), 1.0)
        expected = np.where(seen, self.values - self.scores[SPIKE] / precisions, self.signal)
        at_gaps = np.maximum(information[:, 3], 0) + self.noise.variances[0]
        return expected, np.where(seen, 1 / precisions, at_gaps)

    @cached_property
    def _memory_scores(self) -> FloatArray:
        return self._persisting(self.scores[SPIKE, ::-1].copy())[::-1]

    def _persisting(self, shocks: FloatArray) -> FloatArray:
        return arma_filter(np.ones(1), np.array([1.0, -self.noise.variances[4]]), shocks)
