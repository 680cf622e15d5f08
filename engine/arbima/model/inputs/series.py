"""A series, with its regressors, its uncertainty and its calendar."""

from collections.abc import Collection, Mapping
from decimal import Decimal

import numpy as np
from numpy.typing import NDArray

from arbima.model.errors import invalid, require
from arbima.model.inputs.numbers import Column, Number, Values, as_decimal


class Series:
    """Equally spaced values; None or NaN is a gap.

    Each true value lies within `uncertainty` (or its own entry of `uncertainties`) of the written one.
    `start` (ISO 8601) and `frequency` give forecasts their dates, and cycles follow the wall clock of `time_zone`.
    """

    __slots__ = (
        "frequency",
        "held_offset",
        "on_wall_clock",
        "regressors",
        "start",
        "time_zone",
        "uncertainties",
        "values",
    )

    def __init__(
        self,
        values: Values,
        regressors: Mapping[str, Values] | None = None,
        *,
        uncertainty: Number | None = None,
        uncertainties: "Values | None" = None,
        start: str | None = None,
        frequency: str | None = None,
        time_zone: str | None = None,
    ) -> None:
        self.values = Column.of(values, "/series/values")
        self.regressors = regressor_columns(regressors or {}, self.values, "/series/regressors")
        # None for exact data, whether by omission or by an uncertainty of zero.
        self.uncertainties = _radii(self.values, uncertainty, uncertainties)
        self.start = start
        self.frequency = frequency
        self.time_zone = time_zone
        # Steps within a day are equal on the wall clock, as opening hours are, and not in elapsed time.
        self.on_wall_clock = False
        # Seconds ahead of UTC. If set, a model's terms keep to this clock all year, and not to the zone's.
        self.held_offset: int | None = None

    def __len__(self) -> int:
        return len(self.values)

    def head(self, length: int) -> "Series":
        """The series as it stood after its first `length` values."""
        return self.part(slice(length))

    def part(self, span: slice) -> "Series":
        """Some of the values. The start stays as it is: `preparation.dates.tail` moves it."""
        regressors = {name: column[span] for name, column in self.regressors.items()}
        uncertainties = None if self.uncertainties is None else self.uncertainties[span]
        return self._dated_alike(Series(self.values[span], regressors, uncertainties=uncertainties))

    def check_future_names(self, horizon: int, names: Collection[str]) -> None:
        """Raises ArbimaError unless these are exactly its regressors."""
        pointer = "/forecast/regressors"
        for name in self.regressors:
            require(name in names, f"A forecast needs {horizon} future values of the regressor {name!r}.", pointer)
        for name in names:
            require(name in self.regressors, f"The series has no regressor {name!r}.", pointer)

    def extended(self, horizon: int, regressors: Mapping[str, Values]) -> "Series":
        """With `horizon` gaps at its end, and the future values of its regressors. It carries no uncertainty."""
        self.check_future_names(horizon, regressors)
        future = regressor_columns(regressors, Column(np.zeros(horizon)), "/forecast/regressors")
        values = self.values + Column(np.full(horizon, np.nan))
        regressors = {name: column + future[name] for name, column in self.regressors.items()}
        return self.with_values(values, regressors)

    def with_values(self, values: Values, regressors: Mapping[str, Values] | None = None) -> "Series":
        """Other values, with the same dates and no uncertainty. The regressors stay unless others are given."""
        return self._dated_alike(Series(values, self.regressors if regressors is None else regressors))

    def _dated_alike(self, other: "Series") -> "Series":
        other.start = self.start
        other.frequency = self.frequency
        other.time_zone = self.time_zone
        other.on_wall_clock = self.on_wall_clock
        other.held_offset = self.held_offset
        return other


def as_series(series: "Series | Values") -> Series:
    return series if isinstance(series, Series) else Series(series)


def observed_at(series: Series) -> NDArray[np.intp]:
    """The indices of the values that are not gaps."""
    return np.flatnonzero(~np.isnan(series.values.doubles))


def regressor_columns(regressors: Mapping[str, Values], series: Column, pointer: str) -> dict[str, Column]:
    columns = {}
    length = len(series)
    for index, (name, values) in enumerate(regressors.items()):
        here = f"{pointer}/{index}/values"
        column = columns[name] = Column.of(values, here)
        require(len(column) == length, f"Regressor {name!r} has {len(column)} values and needs {length}.", here)
        if (gaps := np.isnan(column.doubles)).any():
            for place in np.flatnonzero(gaps & ~np.isnan(series.doubles))[:1]:
                advice = "It may have one only where the series has one too."
                raise invalid(f"Regressor {name!r} has a gap at value {place + 1}. {advice}", here)
            columns[name] = _filled(column, gaps)
    return columns


def _filled(column: Column, gaps: NDArray[np.bool_]) -> Column:
    """A gap of the series absorbs whatever its regressors hold there, so the nearest earlier value will do."""
    if gaps.all():
        return Column(np.zeros(len(column)))
    sources = np.maximum.accumulate(np.where(gaps, gaps.argmin(), np.arange(len(column))))
    whole = column.take(sources)
    whole.filled = gaps & (np.arange(len(gaps)) > gaps.argmin())
    return whole


def _radii(values: Column, common: Number | None, each: "Values | None") -> Column | None:
    if common is None and each is None:
        return None
    pointer = "/series/uncertainty" if each is None else "/series/uncertainties"
    require(common is None or each is None, "Give uncertainty or uncertainties, not both.", pointer)
    given = Column.of([as_decimal(common or 0, pointer)] * len(values) if each is None else each, pointer)
    require(len(given) == len(values), f"There are {len(given)} uncertainties for {len(values)} values.", pointer)
    gaps = np.isnan(values.doubles)
    require(not np.isnan(given.doubles[~gaps]).any(), "Only a gap may lack an uncertainty.", pointer)
    radii = [radius or Decimal(0) for radius in given.decimals()]
    require(all(radius >= 0 for radius in radii), "An uncertainty cannot be negative.", pointer)
    radii = [Decimal(0) if gap else radius for gap, radius in zip(gaps.tolist(), radii, strict=True)]
    return Column.of(radii) if any(radii) else None
