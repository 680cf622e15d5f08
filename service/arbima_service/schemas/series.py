"""The data of a request: a series, its regressors, and their future."""

from collections.abc import Sequence

from pydantic import Field

import arbima
from arbima import Column
from arbima_service.problems import require
from arbima_service.schemas.fields import Convertible, Number, NumbersWithGaps, Part


class Regressor(Part):
    """A driver of the series, whose coefficient is estimated with the model."""

    name: str = Field(min_length=1, max_length=200)
    """Also the name of its coefficient."""
    values: NumbersWithGaps
    """One for each value of the series, or in a forecast for each lead. Null only where the series has a gap."""


def _by_name(regressors: Sequence[Regressor] | None, pointer: str) -> dict[str, Column]:
    columns: dict[str, Column] = {}
    for index, regressor in enumerate(regressors or ()):
        name = regressor.name
        require(name not in columns, f"Two regressors are named {name!r}. Rename one.", f"{pointer}/{index}/name")
        columns[name] = regressor.values
    return columns


class Series(Convertible):
    """Equally spaced values. Each number means the decimal as written, to its last digit."""

    values: NumbersWithGaps
    """Oldest first; null for a gap."""
    regressors: list[Regressor] | None = None
    """Drivers of the series. They are differenced along with it."""
    uncertainty: Number | None = None
    """Each true value lies within this distance of the written one. Enclosures then hold for every such series."""
    uncertainties: NumbersWithGaps | None = None
    """In place of `uncertainty`, one for each value."""
    start: str | None = Field(None, max_length=100)
    """The time of the first value, in ISO 8601. With `frequency`, it gives forecasts their `time`."""
    frequency: str | None = Field(None, max_length=100)
    """The spacing of the values, such as `month`, `quarter`, `business day` or `15 minutes`."""

    def to_engine(self) -> arbima.Series:
        return arbima.Series(regressors=_by_name(self.regressors, "/series/regressors"), **self.given("regressors"))


def future_regressors(regressors: Sequence[Regressor] | None) -> dict[str, Column]:
    """Returns `forecast.regressors` as the library takes them."""
    return _by_name(regressors, "/forecast/regressors")
