"""The automatic forecast."""

from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING, Any, Self, TypeVar, Unpack

import numpy as np

from arbima.calls.forecasting import with_future
from arbima.calls.keyword_types import AutoPredictKeywords
from arbima.calls.keywords import Keywords
from arbima.calls.results.base import Call, Drawn
from arbima.calls.series import with_terms
from arbima.calls.types import Regressors
from arbima.display import decomposition, plots
from arbima.display.automatic import of_auto_forecast
from arbima.display.figures import Panel, draw_one, draw_stack
from arbima.display.report import Report
from arbima.display.wording import titled
from arbima.frames import records
from arbima.frames.records import Columns
from arbima.model.errors import invalid
from arbima.model.inputs.automatic import AutoOptions
from arbima.model.inputs.options import ForecastOptions
from arbima.model.inputs.series import Series
from arbima.model.results import automatic

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure, SubFigure

T = TypeVar("T")


class AutoForecast(Drawn, automatic.AutoForecast):
    """A combined forecast, and the `model` that made it.

    Its tables are `forecast`, `outliers`, `effects` and `members` and, if they were asked for, `totals`, `paths`,
    `history` and `components`.
    """

    def predict(
        self, horizon: int, regressors: Regressors | None = None, **keywords: Unpack[AutoPredictKeywords]
    ) -> Self:
        """Forecasts the same series from `model`, with no search. `regressors` holds their future values.

        The keywords are the fields of `ForecastOptions` and `ProofOptions`, and `history`, `anomaly_level`,
        `components` and `occasions`. The proof is asked for as it was for this result.
        """
        given = Keywords("auto.predict", keywords)
        first = self._call.options or AutoOptions()
        stored = AutoOptions(model=self.model, certify=first.certify, digits=first.digits, time_limit=first.time_limit)
        future: Any = {} if regressors is None else regressors  # it is read once the series' dates are at hand
        wanted = given.needed_forecast(ForecastOptions(horizon, regressors=future), "horizon")
        return self._made(self._series, wanted, given.options(AutoOptions, stored))

    def plot_history(self, ax: "Axes | None" = None, *, name: str | None = None) -> "Axes":
        """Draws the values within their prediction limits, with anomalies marked. It needs `history=True`."""
        return draw_one(self._history_panel(self._name(name)), ax)

    def plot_components(
        self, figure: "Figure | SubFigure | None" = None, *, name: str | None = None
    ) -> "Figure | SubFigure":
        """Draws the seasonally adjusted series above each component. It needs `components=True`."""
        return draw_stack(self._component_panels(self._name(name)), figure)

    def plot_diagnostics(
        self, figure: "Figure | SubFigure | None" = None, *, name: str | None = None
    ) -> "Figure | SubFigure":
        """Draws the forecast above its history and its components, where those were asked for."""
        alone = self.history is None and self.components is None
        panels = [self._forecast_panel(self._name(name), whole=not alone)]
        if self.history is not None:
            panels.append(self._history_panel(None))
        if self.components is not None:
            panels += self._component_panels(None)
        return draw_stack(panels, figure)

    @classmethod
    def _made(cls, series: Series, wanted: ForecastOptions, options: AutoOptions) -> Self:
        from arbima.operations.auto_forecast import auto_forecast  # which loads the kernels

        if options.model is not None:
            series = with_terms(series, options.model.regressors)
        result = with_future(series, wanted, lambda ahead: auto_forecast(series, ahead, options))
        return cls._of(result, Call(series, None, options))

    def _report(self, name: str | None) -> Report:
        return of_auto_forecast(self, name)

    def _tables(self, enclosures: bool) -> dict[str, Callable[[], Columns]]:
        return self._forecast_tables(self.forecast, enclosures) | {
            "outliers": self._outlier_columns,
            "effects": partial(records.of_records, self.findings.effects, "name", "kind", "size"),
            "members": self._member_columns,
            "history": self._history_columns,
            "components": self._component_columns,
        }

    def _outlier_columns(self) -> Columns:
        outliers = self.findings.outliers
        times = self._origin.axis.times(records.numbers([each.index for each in outliers]).astype(int))
        return {"time": times} | records.of_records(outliers, "kind", "size")

    def _member_columns(self) -> Columns:
        return {
            "name": [each.name for each in self.members],
            "model": [each.model and each.model.to_json() for each in self.members],
            "reason": [each.reason and each.reason.message for each in self.members],
        }

    def _history_columns(self) -> Columns:
        rows = _asked_for(self.history, "history")
        names = ("value", "expected", "lower", "upper", "p_value", "anomaly")
        return {"time": self._origin.axis.times(np.arange(len(rows)))} | records.of_records(rows, *names)

    def _component_columns(self) -> Columns:
        """A row for each value, and then for each step of the forecast."""
        components = _asked_for(self.components, "components")
        values = self._series.values.doubles
        means = records.numbers([step.mean for step in self.forecast.steps])
        axis = self._origin.axis
        columns = {
            "time": axis.times(np.append(np.arange(len(values)), axis.leads(self.forecast, len(values)))),
            "value": np.append(values, np.full(len(means), np.nan)),
            "mean": np.append(np.full(len(values), np.nan), means),
            "seasonally_adjusted": records.numbers([*(self.seasonally_adjusted or ()), *np.full(len(means), np.nan)]),
        }
        for component in components:
            name = component.name
            while name in columns:  # a regressor may have any name
                name = f"{name} ({component.kind})"
            columns[name] = np.array(component.values)
        return columns

    def _panels(self, name: str | None) -> list[Panel]:
        return [self._forecast_panel(name, whole=False)]

    def _forecast_panel(self, name: str | None, whole: bool) -> Panel:
        marked = [each.index for each in self.findings.outliers]
        course = self._course(self.forecast)
        return partial(plots.series, titled(name, "automatic forecast"), course, self.forecast, marked, whole=whole)

    def _history_panel(self, name: str | None) -> Panel:
        rows = _asked_for(self.history, "history")
        return partial(decomposition.history, titled(name, "history"), self._course(), rows)

    def _component_panels(self, name: str | None) -> list[Panel]:
        components = _asked_for(self.components, "components")
        course = self._course(self.forecast)
        first = partial(decomposition.adjusted, titled(name, "components"), course, self.seasonally_adjusted or [])
        return [first, *decomposition.component_panels(course, components)]


def _asked_for(part: T | None, option: str) -> T:
    if part is None:
        raise invalid(f"This result has no {option}. Pass {option}=True to auto_forecast or to predict.", f"/{option}")
    return part
