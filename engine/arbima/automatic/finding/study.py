"""A series as the search sees it."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from arbima.automatic.tuning import Tuning
from arbima.model.inputs.automatic import AutoOptions
from arbima.model.inputs.numbers import FloatArray
from arbima.model.inputs.options import Deadline
from arbima.preparation.dates import Calendar, calendar_of
from arbima.preparation.timeline import Timeline

_TIED = 0.4  # the share of steps without a change, from which a median says nothing of the size of a change


@dataclass(frozen=True)
class Study:
    timeline: Timeline
    values: FloatArray  # with gaps where the series was idle, and with any bounds opened
    counts: bool
    options: AutoOptions
    tuning: Tuning
    deadline: Deadline

    @cached_property
    def seen(self) -> NDArray[np.bool_]:
        return ~np.isnan(self.values)

    @cached_property
    def present(self) -> int:
        return int(np.count_nonzero(self.seen))

    @cached_property
    def changes(self) -> int:
        """From one value to the next. They measure what a series can show: a value that repeats adds little."""
        return int(np.count_nonzero(np.diff(self.values[self.seen])))

    @property
    def is_bare(self) -> bool:
        """Whether it shows too little for any finding."""
        return self.changes < self.tuning.fewest_changes

    @property
    def is_tied(self) -> bool:
        return self.changes < (1 - _TIED) * (self.present - 1)

    @property
    def is_long(self) -> bool:
        return self.present >= self.tuning.long

    @property
    def calendar(self) -> Calendar | None:
        return calendar_of(self.timeline.series)

    @property
    def out_of_time(self) -> bool:
        return self.deadline.remaining <= 0
