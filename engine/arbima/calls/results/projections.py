"""Forecasts from a stored model, and the residuals that a fit has too."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from arbima.calls.results.base import Drawn
from arbima.display import plots, summaries
from arbima.display.figures import Panel
from arbima.display.report import Report
from arbima.display.wording import model_name, titled
from arbima.frames import records
from arbima.frames.records import Columns
from arbima.frames.writing import write_along
from arbima.model.inputs.spec import Model
from arbima.model.results import fits
from arbima.model.results.diagnostics import Diagnostics
from arbima.model.results.forecasts import Forecast


class _Checked(Drawn):
    """A result with residuals."""

    @property
    def fitted_values(self) -> Any:
        """Each value as the model predicts it from the earlier ones, dated like the series."""
        return write_along("fitted", records.numbers(self._checks.fitted_values), self._origin)

    @property
    def residuals(self) -> Any:
        """After any Box-Cox transform, dated like the series. Gaps, and values lost to differencing, have none."""
        return write_along("residual", records.numbers(self._checks.residuals), self._origin)

    @property
    def _checks(self) -> Diagnostics:
        return self.diagnostics  # type: ignore[attr-defined, no-any-return]

    def _residual_columns(self) -> Columns:
        values = self._series.values.doubles
        checks = self._checks
        fitted = records.numbers(checks.fitted_values)
        residuals = records.numbers(checks.residuals)
        times = self._origin.axis.times(np.arange(len(values)))
        return {"time": times, "value": values.copy(), "fitted": fitted, "residual": residuals}

    def _checked_panels(self, name: str | None, model: Model | None, forecast: Forecast | None) -> list[Panel]:
        course = self._course(forecast)
        checks = self._checks
        residuals = records.numbers(checks.residuals)
        return [
            partial(plots.series, titled(name, model_name(model) if model else ""), course, forecast, ()),
            partial(plots.stems, "Residuals", course.times[: len(residuals)], residuals),
            partial(plots.by_lag, "Residual ACF", checks.residual_acf, checks.white_noise_band),
            partial(plots.normal_quantiles, residuals),
        ]


class Projection(_Checked, fits.Projection):
    """Forecasts from a stored model. Its tables are `forecast`, `residuals` and, if asked for, `totals` and `paths`."""

    def _report(self, name: str | None) -> Report:
        return summaries.of_projection(self, name, self._call.model)

    def _tables(self, enclosures: bool) -> dict[str, Callable[[], Columns]]:
        return self._forecast_tables(self.forecast, enclosures) | {"residuals": self._residual_columns}

    def _panels(self, name: str | None) -> list[Panel]:
        return self._checked_panels(name, self._call.model, self.forecast)
