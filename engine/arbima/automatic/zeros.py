"""The chance of a zero at each step, for a series whose zeros are closures and not low demand."""

import numpy as np
from numpy.typing import NDArray

from arbima.model.inputs.auto_model import Closure, Zeros
from arbima.model.inputs.numbers import FloatArray
from arbima.preparation.timeline import Timeline

_LASTING = 10  # zeros in a row, after which it is as likely as not that the series has stopped for good


def holds(closure: Closure, timeline: Timeline) -> NDArray[np.bool_]:
    """Returns the steps at which this closure applies."""
    if closure.days is not None:
        return timeline.count(closure.days) > 0
    if closure.regressor is not None:
        return np.asarray(timeline.series.regressors[closure.regressor].doubles == float(closure.value))
    return np.isin(timeline.clock % (closure.period or 1), closure.phases)


def usual_chances(zeros: Zeros, timeline: Timeline) -> FloatArray:
    chances = np.full(len(timeline), float(zeros.chance))
    for closure in reversed(zeros.closures):
        chances[holds(closure, timeline)] = float(closure.chance)
    return chances


def final_run(values: FloatArray, chances: FloatArray) -> int:
    """Returns how many zeros the series ends in, not counting closures, if chance hardly explains them; or else 0."""
    open_steps = np.flatnonzero(~np.isnan(values) & ((chances[: len(values)] < 0.5) | (values != 0)))
    sales = np.flatnonzero(values[open_steps])
    run = open_steps[sales[-1] + 1 :] if len(sales) else open_steps
    return len(run) if len(run) and np.prod(chances[run]) < 0.02 else 0


def future_chances(zeros: Zeros, timeline: Timeline, length: int) -> FloatArray:
    """Returns the chances after the first `length` steps. A run of zeros tends to go on as long as it has lasted."""
    chances = usual_chances(zeros, timeline)
    run = final_run(timeline.series.values.doubles[:length], chances)
    leads = np.arange(1, len(timeline) - length + 1)
    stopped = run / (run + _LASTING)
    still_out = stopped + (1 - stopped) * run / (run + leads)
    return np.asarray(1 - (1 - chances[length:]) * (1 - still_out))
