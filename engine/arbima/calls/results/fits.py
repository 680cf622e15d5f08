"""Fitted models and their forecasts."""

from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING, Any, Protocol, Unpack

from arbima.calls.keyword_types import PredictKeywords
from arbima.calls.keywords import Keywords
from arbima.calls.projection import forecast
from arbima.calls.results.base import Call, Drawn, Shown
from arbima.calls.results.projections import Projection, _Checked
from arbima.calls.types import Regressors
from arbima.display import summaries, transfers
from arbima.display.figures import Panel, draw_one
from arbima.display.report import Report
from arbima.frames import records
from arbima.frames.records import Columns
from arbima.model.inputs.options import ForecastOptions, ProofOptions
from arbima.model.inputs.spec import Model
from arbima.model.results import autocorrelations, fits, selection
from arbima.model.results.forecasts import Forecast
from arbima.model.results.parts import Certificate, Notice

if TYPE_CHECKING:
    from matplotlib.axes import Axes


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

    def predict(
        self, horizon: int, regressors: Regressors | None = None, **keywords: Unpack[PredictKeywords]
    ) -> Projection:
        """Forecasts from the end of the series, without refitting. `regressors` holds their future values.

        The keywords are the fields of `ForecastOptions` and `ProofOptions`. The proof is asked for as the fit's was.
        """
        Keywords("predict", keywords)
        asked = self._call.options or ProofOptions()
        proof = ProofOptions(certify=asked.certify, digits=asked.digits, time_limit=asked.time_limit)
        future: Any = {} if regressors is None else regressors  # it is read once the series' dates are at hand
        wanted = ForecastOptions(horizon, regressors=future)
        return forecast(self._series, self.model, wanted, proof, **keywords)

    def plot_response(self, regressor: str | None = None, ax: "Axes | None" = None) -> "Axes":
        """Draws the response to one regressor or event, by default the first, on `ax` or on a new figure."""
        return draw_one(partial(transfers.response, transfers.of_regressor(self.responses, regressor, "response")), ax)

    def _report(self, name: str | None) -> Report:
        return summaries.of_fit(self, name)

    def _tables(self, enclosures: bool) -> dict[str, Callable[[], Columns]]:
        parameters = partial(records.of_parameters, self.parameters, enclosures)
        tables = self._forecast_tables(self.forecast, enclosures)
        return tables | {"parameters": parameters, "residuals": self._residual_columns}

    def _panels(self, name: str | None) -> list[Panel]:
        return self._checked_panels(name, self.model, self.forecast)


class Predict(Protocol):
    """A fit's `predict`."""

    def __call__(
        self, horizon: int, regressors: Regressors | None = None, **keywords: Unpack[PredictKeywords]
    ) -> Projection: ...


class Selection(Drawn, selection.Selection):
    """The chosen model, and every model that was tried. It has the methods of its `fit`, and the table `candidates`."""

    fit: Fit

    @property
    def model(self) -> Model:
        return self.fit.model

    @property
    def params(self) -> dict[str, float]:
        return self.fit.params

    @property
    def aic(self) -> float | None:
        return self.fit.aic

    @property
    def aicc(self) -> float | None:
        return self.fit.aicc

    @property
    def bic(self) -> float | None:
        return self.fit.bic

    @property
    def fitted_values(self) -> Any:
        return self.fit.fitted_values

    @property
    def residuals(self) -> Any:
        return self.fit.residuals

    @property
    def warnings(self) -> list[Notice]:
        return self.fit.warnings

    @property
    def certificate(self) -> Certificate:
        return self.fit.certificate

    @property
    def forecast(self) -> Forecast | None:
        return self.fit.forecast

    @property
    def predict(self) -> Predict:
        return self.fit.predict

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
