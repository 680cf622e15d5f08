"""Fitted models and their forecasts."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from arbima.calls.keywords import Keywords
from arbima.calls.results.base import Call, Drawn, Shown
from arbima.display import plots, summaries
from arbima.display.figures import Panel
from arbima.display.report import Report
from arbima.display.wording import model_name, titled
from arbima.frames import records
from arbima.frames.records import Columns
from arbima.frames.writing import write_along
from arbima.model.inputs.options import ForecastOptions, ProofOptions
from arbima.model.inputs.spec import Model
from arbima.model.results import autocorrelations, fits, selection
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
        values, checks = self._series.values.doubles, self._checks
        fitted, residuals = records.numbers(checks.fitted_values), records.numbers(checks.residuals)
        times = self._origin.axis.times(np.arange(len(values)))
        return {"time": times, "value": values.copy(), "fitted": fitted, "residual": residuals}

    def _checked_panels(self, name: str | None, model: Model | None, forecast: Forecast | None) -> list[Panel]:
        course, checks = self._course(forecast), self._checks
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


class Fit(_Checked, fits.Fit):
    """A fitted model. Its tables are `forecast`, `totals` and `paths` if asked for, `parameters` and `residuals`."""

    @property
    def params(self) -> dict[str, float]:
        """The estimates, by name."""
        return {parameter.name: parameter.value.estimate for parameter in self.parameters}

    @property
    def aic(self) -> float | None:
        return self.diagnostics.aic

    @property
    def aicc(self) -> float | None:
        return self.diagnostics.aicc

    @property
    def bic(self) -> float | None:
        return self.diagnostics.bic

    def predict(self, horizon: int, regressors: Any = None, **keywords: Any) -> Projection:
        """Forecasts from the end of the series, without refitting. `regressors` holds their future values.

        The keywords are the fields of `ForecastOptions` and `ProofOptions`. The proof is asked for as the fit's was.
        """
        from arbima.calls.functions import forecast  # which loads the kernels

        Keywords("predict", keywords).allow(ForecastOptions, ProofOptions, of_series=False)
        asked = self._call.options or ProofOptions()
        proof = ProofOptions(certify=asked.certify, digits=asked.digits, time_limit=asked.time_limit)
        wanted = ForecastOptions(horizon, regressors={} if regressors is None else regressors)
        return forecast(self._series, self.model, wanted, proof, **keywords)

    def _report(self, name: str | None) -> Report:
        return summaries.of_fit(self, name)

    def _tables(self, enclosures: bool) -> dict[str, Callable[[], Columns]]:
        parameters = partial(records.of_parameters, self.parameters, enclosures)
        forecast = self._forecast_tables(self.forecast, enclosures)
        return forecast | {"parameters": parameters, "residuals": self._residual_columns}

    def _panels(self, name: str | None) -> list[Panel]:
        return self._checked_panels(name, self.model, self.forecast)


def _of_the_fit(name: str) -> Any:
    return property(lambda self: getattr(self.fit, name), doc=f"The winner's `{name}`.")


class Selection(Drawn, selection.Selection):
    """The chosen model, and every model that was tried. It has the methods of its `fit`, and the table `candidates`."""

    fit: Fit

    model, params, predict = _of_the_fit("model"), _of_the_fit("params"), _of_the_fit("predict")
    aic, aicc, bic = _of_the_fit("aic"), _of_the_fit("aicc"), _of_the_fit("bic")
    fitted_values, residuals = _of_the_fit("fitted_values"), _of_the_fit("residuals")
    warnings, certificate, forecast = _of_the_fit("warnings"), _of_the_fit("certificate"), _of_the_fit("forecast")

    @classmethod
    def _with_fit(cls, result: selection.Selection, call: Call) -> "Selection":
        return cls._of(result, call, fit=Fit._of(result.fit, call))

    def _report(self, name: str | None) -> Report:
        return summaries.of_selection(self, name)

    def _tables(self, enclosures: bool) -> dict[str, Callable[[], Columns]]:
        names = ("name", "status", "log_likelihood", "aic", "aicc", "bic")
        tried = {"candidates": partial(records.of_records, self.candidates, *names)}
        own = self.fit._tables(enclosures)
        return own | tried if self.fit.forecast else tried | own

    def _panels(self, name: str | None) -> list[Panel]:
        return self.fit._panels(name)


class AutocorrelationFit(Shown, autocorrelations.AutocorrelationFit):
    """A model fitted to published autocorrelations. Its table is `parameters`."""

    @property
    def params(self) -> dict[str, float]:
        """The estimates, by name."""
        return {parameter.name: parameter.value.estimate for parameter in self.parameters}

    def _report(self, name: str | None) -> Report:
        return summaries.of_autocorrelation_fit(self, name)

    def _tables(self, enclosures: bool) -> dict[str, Callable[[], Columns]]:
        return {"parameters": partial(records.of_parameters, self.parameters, enclosures)}
