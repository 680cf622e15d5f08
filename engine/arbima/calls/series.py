"""The public `Series`, which reads lists, arrays and frames."""

from collections.abc import Collection, Mapping
from copy import copy
from dataclasses import replace
from decimal import Decimal
from types import NoneType
from typing import Any

import numpy as np

from arbima.calls.types import Data, Moment, Regressors, Times
from arbima.frames.axis import Axis
from arbima.frames.inputs.options import DateOrder, ReadingOptions
from arbima.frames.inputs.past import past_terms
from arbima.frames.inputs.placing import Placing
from arbima.frames.inputs.reading import Origin, Reading, read_series
from arbima.model.errors import require
from arbima.model.inputs import series
from arbima.model.inputs.conform import conformed
from arbima.model.inputs.numbers import Column, Number, Values
from arbima.model.results.parts import Notice
from arbima.preparation.dates import calendar_of
from arbima.preparation.merging import Absent, Merge

_NUMBERS = frozenset({float, int, Decimal, NoneType})
_NO_ROWS = np.zeros(0, np.int64)


class Series(series.Series):
    """Equally spaced values; None, NaN or NA is a gap.

    `values` is a list, an array, or a series or a frame of pandas, polars or Arrow. Dates in its index or in a column
    give the order, the gaps and the frequency; `value` and `time` name the columns where there is a choice, and
    `time=False` takes the rows as they come. Without dates, `times`, or `start` and `frequency`, give them. Cycles and
    holidays follow the wall clock of `time_zone`, or of the dates' own zone.

    `regressors` is a frame, a dict of columns, a 2-D array, or the names of columns of `values`. They are lined up by
    date where both have dates, and one of texts is a category.

    Each true value lies within `uncertainty` (or its own entry of `uncertainties`) of the written one.
    """

    __slots__ = ("_origin",)

    def __init__(
        self,
        values: Data,
        regressors: Regressors | None = None,
        *,
        uncertainty: Number | None = None,
        uncertainties: Data | None = None,
        start: Moment | None = None,
        frequency: str | None = None,
        value: str | None = None,
        time: str | bool | None = None,
        date_order: DateOrder | None = None,
        time_zone: str | None = None,
        repeated_dates: Merge | None = None,
        times: Times | None = None,
        absent: Absent | None = None,
    ) -> None:
        if uncertainty is not None:
            uncertainty = conformed(uncertainty, Number, "uncertainty", "/series")
        exact = uncertainty is None and uncertainties is None
        require(exact or not repeated_dates, "An uncertainty is of one value. Merge the repeated dates beforehand.")
        options = {
            "start": start,
            "frequency": frequency,
            "time_zone": time_zone,
            "value": value,
            "time": time,
            "times": times,
            "date_order": date_order,
            "repeated_dates": repeated_dates,
            "absent": absent,
        }
        given = {name: option for name, option in options.items() if option is not None}
        read = _read(values, regressors, uncertainties, given)
        super().__init__(
            read.values,
            read.regressors,
            uncertainty=uncertainty,
            uncertainties=read.uncertainties,
            start=read.placing.start,
            frequency=read.placing.frequency,
            time_zone=read.placing.time_zone,
        )
        self.on_wall_clock = read.placing.on_wall_clock
        self._origin = read.origin

    @property
    def name(self) -> str | None:
        """Of the column that the values came from."""
        return self._origin.name if self._origin else None

    def check_future(self, horizon: int, regressors: Mapping[str, Values]) -> dict[str, Column]:
        """Returns the future values of exactly this series' regressors."""
        self.check_future_names(horizon, regressors)
        return series.regressor_columns(regressors, Column(np.zeros(horizon)), "/forecast/regressors")

    def __repr__(self) -> str:
        name = f" {self.name!r}" if self.name else ""
        facts = [f"{len(self):,} values from {self.start}" if self.start else f"{len(self):,} values"]
        if self.frequency:
            facts.append(f"every {self.frequency}")
        if self.time_zone:
            facts.append(f"in {self.time_zone}")
        if self.regressors:
            facts.append(f"with the regressors {', '.join(map(repr, self.regressors))}")
        return f"<Series{name}: {', '.join(facts)}>"


def named(plain: series.Series, name: str, warnings: list[Notice]) -> Series:
    """Returns the same values and dates, for results to show under this name and with these warnings."""
    made = Series(plain.values, start=plain.start, frequency=plain.frequency, time_zone=plain.time_zone)
    made._origin = Origin(Axis(calendar_of(plain)), name, warnings=warnings)
    return made


def with_terms(data: series.Series, terms: Collection[str] | None) -> series.Series:
    """Returns the series with its categories in the terms of a fitted model, whichever label is now the commonest."""
    if terms is None or not isinstance(data, Series) or data._origin is None or not data._origin.categories:
        return data
    origin = data._origin
    categories = {name: category.as_in(terms) for name, category in origin.categories.items()}
    columns = past_terms(origin.drivers, categories, origin.axis, data.values)
    made = copy(data)
    made.regressors = series.regressor_columns(columns, data.values, "/series/regressors")
    made._origin = replace(origin, categories=categories)
    return made


def origin_of(data: series.Series) -> Origin:
    return getattr(data, "_origin", None) or Origin(Axis(calendar_of(data)))


def was_read(data: series.Series | None) -> bool:
    return getattr(data, "_origin", None) is not None


def _read(values: Any, regressors: Any, uncertainties: Any, options: dict[str, Any]) -> Reading:
    is_bare = regressors is None and uncertainties is None and not options and _is_plain(values)
    is_regular = options.keys() <= {"start", "frequency", "time_zone"}
    if is_bare or (is_regular and _are_columns(values, regressors, options.get("start"))):
        return Reading(values, regressors, uncertainties, Placing(_NO_ROWS, **options), None)
    return read_series(values, regressors, uncertainties, ReadingOptions(**options))


def _is_plain(values: Any) -> bool:
    """Bare numbers need no reading, which would add a third to a quick fit."""
    if type(values) is np.ndarray:
        return values.ndim == 1 and values.dtype == np.float64 and not np.isinf(values).any()
    return type(values) is list and _NUMBERS.issuperset(map(type, values))


def _are_columns(values: Any, regressors: Any, start: Any) -> bool:
    if not isinstance(values, Column) or not isinstance(start, str | None):
        return False
    return regressors is None or (isinstance(regressors, Mapping) and {Column} >= set(map(type, regressors.values())))
