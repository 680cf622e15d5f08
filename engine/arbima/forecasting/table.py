"""The forecast part of an answer, in doubles."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from arbima.floating.process import psi_weights
from arbima.forecasting.distribution.errors import exact_errors
from arbima.forecasting.distribution.normal import Normal, Untransformed
from arbima.forecasting.distribution.protocol import Distribution
from arbima.forecasting.distribution.reading import read_forecast, read_steps
from arbima.forecasting.empirical.basis import LimitsBasis
from arbima.forecasting.empirical.choice import empirical_distribution
from arbima.forecasting.prediction import predict_levels
from arbima.interval.enclosures.report import out_of_range
from arbima.model.errors import ArbimaError, invalid
from arbima.model.estimate import Estimate
from arbima.model.inputs.numbers import FloatArray, Values
from arbima.model.inputs.options import Deadline, ForecastOptions
from arbima.model.inputs.spec import Model
from arbima.model.results.forecasts import Forecast, Origin
from arbima.model.results.parts import Notice
from arbima.preparation.dates import future_times
from arbima.preparation.design import Design
from arbima.preparation.polynomials import expanded
from arbima.preparation.prepare import prepare_fitted

_ORIGINS_SECONDS = 0.5  # the least that backward origins get, so that a search which used up the time costs few
_FAINT = 1e-9  # of y^power, which the transform adds to −1: below this, a double keeps under seven of its digits


def forecast_in_doubles(
    design: Design, found: Estimate, fitted: Model, options: ForecastOptions, deadline: Deadline
) -> tuple[Forecast, list[Notice]]:
    """Returns the forecast of one model, unproved, and its warnings."""
    normal = _normal(design, found.arma, found.beta, found.sigma2, options.horizon, options.regressors)
    of_model = _on_series_scale(design, normal, normal, options)
    times = _times(design, options)
    notices = _bound_notices(design, of_model.point) + _faint_notices(design)
    origins = []
    if options.backward_origin:
        earlier = list(_earlier_origins(design, found, fitted, options, deadline))
        origins = [*reversed(earlier), Origin(len(design.series), read_steps(of_model, options, times))]
        notices += _origin_notices(len(earlier), options.backward_origin)
    distribution = of_model
    if options.limits_from != "model":
        basis = LimitsBasis(design, found.arma, found.beta, found.sigma2, found.covariance, options, normal)
        empirical, more = empirical_distribution(basis, deadline)
        distribution = _on_series_scale(design, normal, empirical, options)
        notices += more
    point = "mean" if design.model.box_cox is None else options.point
    forecast = read_forecast(distribution, options, times, point=point, limits_from=options.limits_from)
    return replace(forecast, psi_weights=_psi(design, found.arma, options.horizon), origins=origins), notices


def _normal(
    design: Design, arma: FloatArray, beta: FloatArray, sigma2: float, horizon: int, regressors: Mapping[str, Values]
) -> Normal:
    mean, std_error = predict_levels(design, arma, beta, sigma2, horizon, regressors)
    sigma = design.scale * math.sqrt(sigma2)
    return Normal(mean, std_error, partial(exact_errors, design, arma, std_error, sigma))


def _on_series_scale(
    design: Design, normal: Normal, transformed: Distribution, options: ForecastOptions
) -> Distribution:
    power = design.model.power
    return transformed if power is None else Untransformed(normal, transformed, power, options)


def _times(design: Design, options: ForecastOptions) -> Sequence[str | None]:
    return future_times(design.series, len(design.series), options.horizon)


def _earlier_origins(
    design: Design, found: Estimate, fitted: Model, options: ForecastOptions, deadline: Deadline
) -> Iterator[Origin]:
    """The latest first, for as long as there is time."""
    series = design.series
    horizon = options.horizon
    deadline = Deadline.after(max(deadline.remaining, _ORIGINS_SECONDS))
    known = series.extended(horizon, options.regressors).regressors
    earliest = len(series) - options.backward_origin
    _design_at(design, fitted, earliest)  # so that a refusal does not depend on the time left
    for origin in reversed(range(earliest, len(series))):
        past = _design_at(design, fitted, origin)
        future = {name: values[origin : origin + horizon] for name, values in known.items()}
        sigma2 = found.sigma2 * (design.scale / past.scale) ** 2
        normal = _normal(past, found.arma, np.zeros(0), sigma2, horizon, future)
        distribution = _on_series_scale(past, normal, normal, options)
        yield Origin(origin, read_steps(distribution, options, _times(past, options)))
        if deadline.remaining <= 0:
            return


def _design_at(design: Design, fitted: Model, origin: int) -> Design:
    try:
        return prepare_fitted(design.series.head(max(origin, 0)), fitted)
    except ArbimaError as error:
        raise invalid(f"backward_origin reaches too far back: {error.detail}", "/forecast/backward_origin") from None


def _origin_notices(done: int, asked: int) -> list[Notice]:
    message = f"Time ran out after the latest {done} of {asked} backward origins. Raise time_limit, or ask for fewer."
    return [Notice("origins_cut_short", message)] if done < asked else []


def _psi(design: Design, arma: FloatArray, horizon: int) -> list[float]:
    ar, ma = expanded(design.layout, arma)
    weights = psi_weights(np.convolve(ar, design.differencing), ma, horizon + 1)[1:]
    if not np.isfinite(weights).all():
        raise out_of_range("A ψ weight")
    return list(weights.tolist())


def _bound_notices(design: Design, points: FloatArray) -> list[Notice]:
    power = design.model.power
    if power is None or power <= 0 or points.all():
        return []
    lead = np.flatnonzero(points == 0)[0] + 1
    message = "The forecast of the transformed series falls below the transform of zero, so it is given as zero"
    # Zero has no logarithm.
    advice = "Try power 0." if np.nanmin(design.series.values.doubles) > 0 else "Try a model without a falling trend."
    return [Notice("forecast_at_zero", f"{message}, first at lead {lead}. {advice}")]


def _faint_notices(design: Design) -> list[Notice]:
    power = design.model.power
    if not power:
        return []
    size = float((np.nanmax if power > 0 else np.nanmin)(design.series.values.doubles))
    if not size or float(power) * np.log(size) >= np.log(_FAINT):
        return []
    message = (
        f"To the power {power}, the values are all below {_FAINT:g}, so round-off may swamp the stored mean and any "
        "forecast that has no enclosure. Use a unit that brings the values nearer to 1."
    )
    return [Notice("doubles_unreliable", message)]
