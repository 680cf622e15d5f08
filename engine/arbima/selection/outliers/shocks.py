"""An outlier as a column, as an event of a model, and as an answer lists it."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from arbima.model.inputs.numbers import FloatArray
from arbima.model.inputs.series import Series
from arbima.model.inputs.terms import USUAL_DECAY, Event, OutlierKind
from arbima.model.results.selection import Outlier
from arbima.preparation.dates import calendar_of

KINDS: tuple[OutlierKind, ...] = ("spike", "level_shift", "decay")
_FADED = 200  # steps
_SHAPES = np.pad(np.array([0, 1, float(USUAL_DECAY)])[:, None] ** np.arange(_FADED + 1), ((0, 0), (1, 0)))  # by age + 1


class Shock(NamedTuple):
    index: int  # type: ignore[assignment]
    kind: OutlierKind


def shock_rows(shocks: Sequence[Shock], length: int) -> FloatArray:
    ages = np.arange(length) - np.array([shock.index for shock in shocks], dtype=np.int64)[:, None]
    kinds = np.array([KINDS.index(shock.kind) for shock in shocks], dtype=np.int64)
    return np.asarray(_SHAPES[kinds[:, None], np.maximum(np.minimum(ages, _FADED), -1) + 1])


def as_event(shock: Shock, series: Series) -> Event:
    """By its time where there is one, so that a stored model still serves when old values are dropped."""
    calendar = calendar_of(series)
    return Event(shock.kind, shock.index) if calendar is None else Event(shock.kind, time=calendar.time(shock.index))


def as_outlier(shock: Shock, series: Series, size: float) -> Outlier:
    return Outlier(shock.index, as_event(shock, series).time, shock.kind, size)
