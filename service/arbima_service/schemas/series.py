"""The data of a request: a series, its regressors, and their future."""

from collections.abc import Sequence
from typing import Annotated, Any, Literal, Self

import numpy as np
from pydantic import Field, model_validator

import arbima
from arbima_service.problems import require
from arbima_service.schemas.fields import Convertible, Number, NumbersWithGaps, Part, fault

_Time = Annotated[str, Field(max_length=100)]
_Label = Annotated[str, Field(max_length=200)]


class Regressor(Part):
    """A driver of the series, whose coefficient is estimated with the model. It has `values` or `labels`."""

    name: str = Field(min_length=1, max_length=200)
    """Also the name of its coefficient."""
    values: NumbersWithGaps | None = None
    """One for each value of the series, or in a forecast for each lead. Null only where the series has a gap."""
    labels: list[_Label | None] | None = None
    """In place of `values`, a category. Each label but the commonest has a term, named as in `offer=flyer`."""
    times: list[_Time] | None = None
    """The time of each value or label, which lines it up by date. It may reach past the series, into the forecast."""

    @model_validator(mode="after")
    def _has_one_kind(self) -> Self:
        if (self.values is None) == (self.labels is None):
            raise fault("A regressor has values or labels, and not both.")
        return self

    @property
    def terms(self) -> int:
        return 1 if self.labels is None else max(len(set(self.labels) - {None}) - 1, 1)

    def to_engine(self) -> Any:
        if self.labels is None and self.times is None:
            return self.values
        return arbima.Regressor(self.values, self.labels, self.times)


def _by_name(regressors: Sequence[Regressor] | None, pointer: str) -> dict[str, Any]:
    columns = {}
    for index, regressor in enumerate(regressors or ()):
        name = regressor.name
        require(name not in columns, f"Two regressors are named {name!r}. Rename one.", f"{pointer}/{index}/name")
        columns[name] = regressor.to_engine()
    return columns


class Series(Convertible):
    """Values that are equally spaced, or have `times`. Each number means the decimal as written, to its last digit."""

    values: NumbersWithGaps
    """Oldest first, unless they have `times`; null for a gap."""
    regressors: list[Regressor] | None = None
    """Drivers of the series. They are differenced along with it."""
    uncertainty: Number | None = None
    """Each true value lies within this distance of the written one. Enclosures then hold for every such series."""
    uncertainties: NumbersWithGaps | None = None
    """In place of `uncertainty`, one for each value."""
    start: str | None = Field(None, max_length=100)
    """The time of the first value, in ISO 8601. With `frequency`, it gives forecasts their `time`."""
    frequency: str | None = Field(None, max_length=100)
    """The spacing of the values, such as `month`, `quarter`, `business day` or `15 minutes`. Optional with `times`."""
    times: list[_Time] | None = None
    """In place of `start`, an ISO 8601 time for each value, in any order. They are read as a file's are."""
    time_zone: str | None = Field(None, max_length=100)
    """An IANA name, such as `Europe/Berlin`. Cycles and holidays follow its wall clock, and forecasts its offsets."""
    repeated_dates: Literal["first", "last", "sum", "mean", "count"] | None = None
    """How to make one value of the `times` that share a period. Default: refuse them."""
    absent: Literal["gap", "zero"] | None = None
    """What a period with none of the `times` is. Default: a gap, or 0 where they are counted."""

    def length(self) -> int:
        """Returns the count of steps. A few times may span very many."""
        if self.times is None:
            return len(self.values)
        rows = np.zeros(len(self.values))
        merge: Literal["first"] | None = "first" if self.repeated_dates else None
        placed = arbima.Series(
            rows, times=self.times, frequency=self.frequency, time_zone=self.time_zone, repeated_dates=merge
        )
        return len(placed)

    def to_engine(self) -> arbima.Series:
        regressors = _by_name(self.regressors, "/series/regressors")
        return arbima.Series(regressors=regressors, times=self.times, **self.given("regressors", "times"))


def future_regressors(regressors: Sequence[Regressor] | None) -> dict[str, Any]:
    """Returns `forecast.regressors` as the library takes them."""
    return _by_name(regressors, "/forecast/regressors")
