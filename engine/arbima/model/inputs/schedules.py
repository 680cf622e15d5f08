"""Future regressors that are known by date. They are looked up once it is known which steps are forecast."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Protocol

from arbima.model.errors import ArbimaError
from arbima.model.inputs.numbers import Column, IntArray
from arbima.model.inputs.options import ForecastOptions


class Schedule(Protocol):
    """A regressor's values by position. Position 0 is that of the first value of the series."""

    def at(self, positions: IntArray) -> Column:
        """Returns its values, with a gap where it has none."""

    def refusal(self, position: int, horizon: int) -> ArbimaError:
        """Returns the error that says why it has no value at a position that is forecast."""


@dataclass(frozen=True)
class Scheduled(ForecastOptions):
    """Options with such regressors, beside the plain lists in `regressors`."""

    schedules: Mapping[str, Schedule] = field(default_factory=dict)


def schedules_of(options: ForecastOptions) -> Mapping[str, Schedule]:
    return options.schedules if isinstance(options, Scheduled) else {}
