"""What every public result can do."""

import warnings
from collections.abc import Callable
from dataclasses import fields
from functools import partial
from typing import TYPE_CHECKING, Any, NamedTuple, Self

import numpy as np

from arbima.calls.series import origin_of, was_read
from arbima.display.figures import Panel, draw_all, draw_one
from arbima.display.plots import Course
from arbima.display.report import Report, as_html, as_text
from arbima.frames.inputs.reading import Origin
from arbima.frames.records import Columns, of_forecast, of_totals
from arbima.frames.writing import forecast_times, write_frame
from arbima.model.errors import invalid, require
from arbima.model.inputs.conform import conformed, shown
from arbima.model.inputs.series import Series
from arbima.model.inputs.spec import Model
from arbima.model.results.forecasts import Forecast

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure, SubFigure

_WIDTH = 100


class Call(NamedTuple):
    """The arguments that a result came from."""

    series: Series | None = None
    model: Model | None = None
    options: Any = None


class Shown:
    """A result that prints, and gives frames."""

    _call = Call()

    @classmethod
    def _of(cls, result: Any, call: Call, **changes: Any) -> Self:
        made = object.__new__(cls)
        if hasattr(result, "__dict__"):
            vars(made).update(vars(result), **changes)
        else:
            for field in fields(result):
                object.__setattr__(made, field.name, getattr(result, field.name))
        vars(made)["_call"] = call
        if was_read(call.series) and hasattr(result, "warnings"):
            object.__setattr__(made, "warnings", [*made._origin.warnings, *result.warnings])
        return made

    def summary(self, name: str | None = None) -> str:
        """The result in words and tables, as `print` shows it."""
        return self.report(name)

    def report(self, name: str | None = None, *, width: int = _WIDTH, color: bool = False) -> str:
        """The summary, under `name` or else the name of the series, for a terminal of this width."""
        return as_text(self._report(self._name(name)), conformed(width, int, "width"), color)

    def to_frame(self, part: str | None = None, *, enclosures: bool = False) -> Any:
        """A table, in a frame of the library that the data came in, and otherwise of pandas.

        `part` names another table than the first. `enclosures` adds the proved bounds, as text.
        """
        tables = self._tables(enclosures)
        known = part is None or (isinstance(part, str) and part in tables)
        require(known, f"part is one of {', '.join(map(repr, tables))} here, not {shown(part)}.")
        library = None if self._call.series is None else self._origin.library
        columns = tables[part or next(iter(tables))]()
        if {"time", "mean"} <= columns.keys() and self._call.series is not None and self._origin.ends_in_gaps:
            # A frame has no place for the result's warnings, and this one says that its dates are already past.
            trimmed = next(notice for notice in self._origin.warnings if notice.code == "series_trimmed")
            warnings.warn(f"{trimmed.message} If that is meant, drop them.", stacklevel=2)
        return write_frame(columns, library)

    def __repr__(self) -> str:
        return self.report()

    def _repr_html_(self) -> str:
        return as_html(self._report(self._name(None)))

    def _report(self, name: str | None) -> Report:
        raise NotImplementedError

    def _tables(self, enclosures: bool) -> dict[str, Callable[[], Columns]]:
        raise NotImplementedError

    def _name(self, given: str | None) -> str | None:
        return getattr(self._call.series, "name", None) if given is None else str(given)

    @property
    def _series(self) -> Series:
        if self._call.series is None:
            raise invalid("This result is a copy made without its series. Use the one that arbima returned.")
        return self._call.series

    @property
    def _origin(self) -> Origin:
        return origin_of(self._series)


class Drawn(Shown):
    """A result that also has plots."""

    _main_panel = 0

    def plot(self, ax: "Axes | None" = None, *, name: str | None = None) -> "Axes":
        """Draws the result on `ax`, or on a new figure."""
        return draw_one(self._panels(self._name(name))[self._main_panel], ax)

    def plot_diagnostics(
        self, figure: "Figure | SubFigure | None" = None, *, name: str | None = None
    ) -> "Figure | SubFigure":
        """Draws the series above the checks that go with the result, on `figure` or on a new one."""
        return draw_all(self._panels(self._name(name)), figure)

    def _panels(self, name: str | None) -> list[Panel]:
        raise NotImplementedError

    def _forecast_tables(self, forecast: Forecast | None, enclosures: bool) -> dict[str, Callable[[], Columns]]:
        """`totals` and `paths` are there when they were asked for."""
        if forecast is None:
            return {}
        tables: dict[str, Callable[[], Columns]] = {"forecast": partial(self._forecast_columns, forecast, enclosures)}
        if forecast.totals:
            tables["totals"] = partial(of_totals, forecast, enclosures)
        if forecast.paths:
            tables["paths"] = partial(self._path_columns, forecast)
        return tables

    def _path_columns(self, forecast: Forecast) -> Columns:
        paths = np.array(forecast.paths)
        numbers, steps = np.indices(paths.shape).reshape(2, -1)
        times = forecast_times(forecast, self._origin, len(self._series))
        return {"path": numbers + 1, "time": times[steps], "value": paths.ravel()}

    def _forecast_columns(self, forecast: Forecast, enclosures: bool) -> Columns:
        return {"time": forecast_times(forecast, self._origin, len(self._series))} | of_forecast(forecast, enclosures)

    def _course(self, forecast: Forecast | None = None) -> Course:
        series = self._series
        axis = self._origin.axis
        positions = np.arange(len(series))
        if forecast is not None:
            positions = np.append(positions, axis.leads(forecast, len(series)))
        return Course(axis.times(positions).wall_clock(), series.values.doubles)
