"""The members' forecasts, and the members as stored models of their own."""

from dataclasses import dataclass
from decimal import Decimal

import numpy as np

from arbima.automatic.asking.setting import OnScale, Setting
from arbima.automatic.members import checked_cost, psi_of
from arbima.forecasting.prediction import predict_levels
from arbima.model.errors import ArbimaError
from arbima.model.inputs.auto_model import Arima
from arbima.model.inputs.numbers import LARGEST, FloatArray
from arbima.model.inputs.series import Series
from arbima.model.inputs.spec import Model
from arbima.preparation import box_cox
from arbima.preparation.design import Design
from arbima.preparation.prepare import prepare


@dataclass(frozen=True)
class MemberForecast:
    """`mean` and `error` are on the member's own scale."""

    design: Design
    power: Decimal | None
    mean: FloatArray
    error: FloatArray

    @property
    def median(self) -> FloatArray:
        return box_cox.inverse(self.mean, self.power)

    @property
    def expectation(self) -> FloatArray:
        """Exact for the logarithm; for other powers, the usual second-order formula."""
        if self.power is None:
            return self.mean
        power = float(self.power)
        base = 1 + power * self.mean
        with np.errstate(all="ignore"):
            bias = (self.error / base) ** 2 * (1 - power) / 2
            return np.where(base > 0, self.median * (1 + bias if power else np.exp(bias)), self.median)

    def psi(self) -> FloatArray:
        return psi_of(self.design, self.design.layout.fixed_arma, len(self.mean))


def forecast_members(setting: Setting) -> list[MemberForecast]:
    return [_forecast(scale, arima) for scale in setting.scales for arima in scale.scale.members]


def _forecast(scale: OnScale, arima: Arima) -> MemberForecast:
    horizon = scale.setting.horizon
    first = int(np.flatnonzero(~np.isnan(scale.adjusted))[0])  # earlier gaps change nothing, and cost time
    noise = Model(arima.order, arima.seasonal_order, "mean" in arima.coefficients, fixed=arima.coefficients)
    design = prepare(Series(scale.adjusted[first:]), noise, spare=0)
    if len(design.gaps):
        checked_cost(design)
    variance = float(arima.sigma2) / design.scale**2
    mean, error = predict_levels(design, design.layout.fixed_arma, np.zeros(0), variance, horizon)
    if not np.isfinite(mean + error).all():
        raise ArbimaError("ill_conditioned", f"The forecasts of the member {arima.name!r} cannot be had in doubles.")
    return MemberForecast(design, scale.power, mean + scale.effect[-horizon:], error)


def median_of(points: list[FloatArray]) -> FloatArray:
    median = np.median(points, axis=0)
    if not (np.abs(median) <= LARGEST).all():
        raise ArbimaError("out_of_range", "The forecast is unbounded, or too large. Try a shorter horizon.")
    return np.asarray(median)
