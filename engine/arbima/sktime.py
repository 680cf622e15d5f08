"""A forecaster for sktime. It needs the extra `sktime`."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any, ClassVar, Self

import numpy as np
import pandas as pd
from sktime.forecasting.base import BaseForecaster, ForecastingHorizon

from arbima.calls.automatic import auto_forecast
from arbima.calls.functions import fit
from arbima.calls.keywords import SERIES_KEYWORDS, names_of
from arbima.calls.projection import forecast
from arbima.calls.series import Series
from arbima.frames.records import numbers
from arbima.model.errors import require
from arbima.model.inputs.options import ForecastOptions
from arbima.model.results.forecasts import Step

__all__ = ["ArbimaForecaster"]

_SKIPPED = 8  # steps for each one that is forecast, at most, where a series is closed at times


class ArbimaForecaster(BaseForecaster):  # type: ignore[misc]
    """Arbima's automatic forecast, or with an `order` one ARIMA model. `X` holds regressors.

    `fit` finds the automatic model once. `update` adds values to forecast from, and keeps that model unless it is given
    ``update_params=True``.

    Parameters
    ----------
    order : tuple of (p, d, q), optional
        Without it, and without ``seasonal_order``, the forecast is automatic.
    seasonal_order : tuple of (P, D, Q, s), optional
    box_cox : float or "auto", optional
        0 for logarithms.
    sp : float or list of float, optional
        The periods of an automatic forecast. By default they are found.
    options : dict, optional
        Further keywords of ``arbima.auto_forecast``, or with an order of ``arbima.fit``.

    Attributes
    ----------
    model_ : arbima.AutoModel or arbima.Model
        What the forecasts are made from.
    fit_ : arbima.Fit
        With an order, the fitted model.

    Examples
    --------
    >>> from sktime.datasets import load_airline
    >>> from arbima.sktime import ArbimaForecaster
    >>> forecaster = ArbimaForecaster(order=(0, 1, 1), seasonal_order=(0, 1, 1, 12), box_cox=0)
    >>> forecaster.fit(load_airline()).predict(fh=[1, 2]).round().tolist()
    [450.0, 426.0]
    """

    _tags: ClassVar[dict[str, Any]] = {
        "authors": "Arbima",
        "maintainers": "Arbima",
        "y_inner_mtype": "pd.Series",
        "X_inner_mtype": "pd.DataFrame",
        "requires-fh-in-fit": False,
        "capability:exogenous": True,
        "capability:categorical_in_X": False,
        "capability:missing_values": True,
        "capability:insample": False,
        "capability:pred_int": True,
        "capability:pred_int:insample": False,
        "capability:update": True,
    }

    def __init__(
        self,
        order: Sequence[int] | None = None,
        seasonal_order: Sequence[int] | None = None,
        box_cox: float | str | None = None,
        sp: float | Sequence[float] | None = None,
        options: dict[str, Any] | None = None,
    ) -> None:
        self.order = order
        self.seasonal_order = seasonal_order
        self.box_cox = box_cox
        self.sp = sp
        self.options = options
        super().__init__()
        self.set_tags(**{"capability:insample": not self._is_automatic()})

    @classmethod
    def get_test_params(cls, parameter_set: str = "default") -> list[dict[str, Any]]:
        return [{"sp": 1}, {"order": (1, 0, 0)}]

    def update(self, y: Any, X: Any = None, update_params: bool | None = None) -> Self:
        """Adds new values. By default one ARIMA model is then refitted, and the automatic model is kept."""
        super().update(y, X, not self._is_automatic() if update_params is None else update_params)
        return self

    def _fit(self, y: Any, X: Any = None, fh: Any = None) -> Self:
        self._history = y
        self._drivers = X
        keywords = self._keywords(but=(*SERIES_KEYWORDS, *names_of(ForecastOptions)))
        if self._is_automatic():
            series = self._series(y)
            keywords = {"periods": [] if self.sp == 1 else self.sp} | keywords
            # The model depends on neither the horizon nor the regressors' future, so any will do.
            future = {name: column.doubles[-1:] for name, column in series.regressors.items()}
            self.model_: Any = auto_forecast(series, 1, future_regressors=future, **keywords).model
            return self
        require(self.sp is None, "sp is for the automatic forecast. With an order, seasonal_order has the period.")
        self.fit_ = fit(self._series(y), order=self.order or (0, 0, 0), seasonal_order=self.seasonal_order, **keywords)
        self.model_ = self.fit_.model
        return self

    def _update(self, y: Any, X: Any = None, update_params: bool = True) -> Self:
        self._history = y.combine_first(self._history)
        if X is not None and self._drivers is not None:
            self._drivers = X.combine_first(self._drivers)[self._drivers.columns]
        return self._fit(self._history, self._drivers) if update_params else self

    def _predict(self, fh: Any, X: Any = None) -> Any:
        index = fh.to_absolute_index(self.cutoff)
        leads = fh.to_relative(self.cutoff).to_numpy()
        values = np.full(len(leads), np.nan)
        if (leads > 0).any():
            values[leads > 0] = numbers([step and step.mean for step in self._steps(leads[leads > 0], X)])
        if (leads <= 0).any():
            model = self.model_
            given = replace(model, fixed=model.coefficients or {}, coefficients=None, sigma2=None)
            fitted = fit(self._series(self._history), given, certify=False).fitted_values
            values[leads <= 0] = fitted.reindex(index[leads <= 0])
        return pd.Series(values, index, name=self._history.name)

    def _predict_quantiles(self, fh: Any, X: Any, alpha: Sequence[float]) -> Any:
        leads = fh.to_relative(self.cutoff).to_numpy()
        columns = []
        for first in range(0, len(alpha), ForecastOptions.MAX_QUANTILES):
            shares = list(alpha[first : first + ForecastOptions.MAX_QUANTILES])
            steps = self._steps(leads, X, shares)
            columns += [[_quantile(step, index) for step in steps] for index in range(len(shares))]
        names = pd.MultiIndex.from_product([self._get_varnames(), alpha])
        return pd.DataFrame(np.column_stack(columns), fh.to_absolute_index(self.cutoff), names)

    def _steps(self, leads: Any, X: Any, quantiles: Sequence[float] = ()) -> list[Any]:
        """One for each lead, or None at a time that the forecast skips."""
        past = self._history.loc[: self.cutoff[0]]
        dated = past.index.dtype.kind not in "iu"
        series = self._series(past.loc[: past.last_valid_index()] if dated else past)
        horizon = int(leads.max()) + (int(past.notna().to_numpy()[::-1].argmax()) if dated else 0)
        future = self._future(leads, X, _SKIPPED * horizon if dated else horizon)
        asked = {name: value for name, value in self._keywords().items() if name in names_of(ForecastOptions)}
        asked |= {"horizon": horizon, "quantiles": quantiles, "future_regressors": future}
        run: Any = auto_forecast if self._is_automatic() else forecast
        result = run(series, model=self.model_, certify=False, **asked)
        steps = result.forecast.steps
        places = pd.Index(result.to_frame()["time"]).get_indexer(self._index(leads)) if dated else leads - 1
        return [steps[place] if place >= 0 else None for place in places]

    def _future(self, leads: Any, X: Any, count: int) -> Any:
        """A regressor's value at one lead plays no part at another, so any number serves between the leads."""
        if self._drivers is None:
            return None
        known = (self._drivers if X is None else X.combine_first(self._drivers))[self._drivers.columns]
        whole = known.reindex(self._index(leads)).notna().all(axis=None)
        require(whole, "The forecaster was fitted with X, so it needs a row of X for each time in fh.")
        later = self._index(np.arange(1, count + 1))
        if later.dtype.kind not in "iu":
            later = self._history.loc[: self.cutoff[0]].index.append(later)
        return known.reindex(later).astype(float).fillna(0).rename_axis(None)

    def _index(self, leads: Any) -> Any:
        """sktime counts a day as 24 hours, where a series of days keeps to the wall clock."""
        cutoff = self.cutoff
        if getattr(cutoff, "tz", None) is not None and isinstance(cutoff.freq, pd.offsets.Day):
            return pd.DatetimeIndex([cutoff[0] + pd.DateOffset(days=int(lead) * cutoff.freq.n) for lead in leads])
        return ForecastingHorizon(leads, is_relative=True, freq=cutoff).to_absolute_index(cutoff)

    def _series(self, y: Any) -> Series:
        """sktime counts the rows of an index of numbers, whatever its name."""
        own = {name: value for name, value in self._keywords().items() if name in SERIES_KEYWORDS}
        drivers = None if self._drivers is None else self._drivers.reindex(y.index).rename_axis(None)
        return Series(y.rename_axis(None), drivers, **own)

    def _keywords(self, but: Sequence[str] = ()) -> dict[str, Any]:
        every = {"certify": False, "box_cox": self.box_cox} | (self.options or {})
        return {name: value for name, value in every.items() if name not in but}

    def _is_automatic(self) -> bool:
        return self.order is None and self.seasonal_order is None


def _quantile(step: Step | None, index: int) -> float:
    """NaN at a time that the forecast skips. A negative Box-Cox power can leave a quantile unbounded."""
    if step is None:
        return np.nan
    value = step.quantiles[index].value
    return np.inf if value is None else value.estimate
