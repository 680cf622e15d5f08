"""Forecast means and standard errors in doubles."""

from collections.abc import Mapping

import numpy as np

from arbima.floating.likelihood.evaluate import predict
from arbima.model.inputs.numbers import FloatArray, Values
from arbima.preparation import box_cox
from arbima.preparation.design import Design
from arbima.preparation.polynomials import difference_lags
from arbima.preparation.prepare import placeholders
from arbima.preparation.terms import regression_columns


def predict_levels(
    design: Design,
    arma: FloatArray,
    beta: FloatArray,
    sigma2: float,
    horizon: int,
    future_regressors: Mapping[str, Values] | None = None,
) -> tuple[FloatArray, FloatArray]:
    """On the transformed scale, in the data's units. `beta` and `sigma2` are standardised."""
    series = design.series
    model = design.model
    slopes = every_beta(design, beta)
    mean = slopes.pop(0) if model.has_mean else 0.0
    regression = np.zeros(len(series) + horizon)
    if slopes or future_regressors:
        columns = regression_columns(series.extended(horizon, future_regressors or {}), model, design.delta)
        regression += sum(slope * column.doubles for slope, column in zip(slopes, columns, strict=True))
    recent = slice(len(series) - model.lost, len(series))
    levels = box_cox.transform(series.values.doubles[placeholders(series.values)[recent]], model.power)
    path = _integrated(np.full(horizon, mean), levels - regression[recent], difference_lags(model))
    deviation, variance = predict(design, arma, beta, horizon)
    # The newest shock alone gives 1; round-off can give less when an AR root is all but on the unit circle.
    variance = np.maximum(variance, 1.0)
    return path + regression[len(series) :] + design.scale * deviation, design.scale * np.sqrt(sigma2 * variance)


def every_beta(design: Design, beta: FloatArray) -> list[float]:
    """In the data's units, fixed ones included."""
    free = iter(design.natural_beta(beta) if len(beta) else ())
    return [float(next(free) if slot.fixed is None else slot.fixed) for slot in design.layout.beta_slots]


def _integrated(differences: FloatArray, past: FloatArray, lags: list[int]) -> FloatArray:
    """The continuation of `past` that has these differences."""
    if not lags:
        return differences
    lag = lags[0]
    count = len(differences)
    steps = _integrated(differences, past[lag:] - past[:-lag], lags[1:])
    cycles = np.concatenate([past[-lag:], steps, np.zeros(-count % lag)]).reshape(-1, lag)
    return cycles.cumsum(axis=0).ravel()[lag : lag + count]
