"""Gross errors, found against their neighbours before any model is fitted.

With few cycles, a wrong value and the right one a cycle later explain each other equally well, so no seasonal model can
tell which is wrong. A peak that does come again a cycle later is the season's.
"""

from collections.abc import Sequence

import numpy as np

from arbima.automatic.finding.candidates.family import Family
from arbima.automatic.finding.effects.regression import Jolt
from arbima.automatic.finding.study import Study
from arbima.automatic.structural import SPIKE
from arbima.model.inputs.numbers import FloatArray

_FEWEST = 5
_RECURS = 0.35  # of a peak, that must show a cycle away
_WILD = 0.7  # the change in logarithms that makes a slip of the first or the last value; less may be a new level


def find_slips(study: Study, families: Sequence[Family]) -> frozenset[Jolt]:
    positions = np.flatnonzero(study.seen)
    if len(positions) < _FEWEST or study.is_tied or study.is_long:
        return frozenset()
    present = study.values[positions]
    is_positive = present.min() > 0
    values = np.log(present) if is_positive else present
    peaks = np.zeros(len(study.values))
    peaks[positions] = _peaks(values)
    steps = np.sort(np.abs(np.diff(values)))
    usual_step = steps[(len(steps) - 2) // 2]  # a slip makes two of the steps
    least = study.tuning.gross_error * usual_step * (1 + (_FEWEST + 5) ** 2 / len(values) ** 2)
    suspects = np.abs(peaks) > least
    for end in positions[[0, -1]]:
        suspects[end] &= abs(peaks[end]) > (_WILD if is_positive else 2 * least)
    for family in families:
        if family.term.kind in ("regressor", "holiday"):
            suspects &= (family.columns == np.median(family.columns, axis=0)).all(axis=1)
    periods = [float(family.period) for family in families if family.period]
    slips = [position for position in np.flatnonzero(suspects).tolist() if not _recurs(peaks, position, periods)]
    return frozenset(Jolt(position, SPIKE) for position in slips if len(slips) <= 1 + len(positions) // 12)


def _peaks(values: FloatArray) -> FloatArray:
    """Returns how far each value lies beyond both its neighbours, or beyond the next two at an end."""
    before = values - np.concatenate((values[2:3], values[:-1]))
    after = values - np.concatenate((values[1:], values[-3:-2]))
    nearer = np.where(np.abs(before) < np.abs(after), before, after)
    return np.where(before * after > 0, nearer, 0.0)


def _recurs(peaks: FloatArray, position: int, periods: Sequence[float]) -> bool:
    for period in periods:
        slack = (0,) if period % 1 == 0 else (-1, 0, 1)
        others = [round(position + side * period) + step for side in (-1, 1) for step in slack]
        if any(0 <= other < len(peaks) and peaks[other] / peaks[position] > _RECURS for other in others):
            return True
    return False
