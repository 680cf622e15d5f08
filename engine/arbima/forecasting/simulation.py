"""Simulating a model with normal shocks."""

import math
from decimal import Decimal

import numpy as np

from arbima.floating.process import arma_filter
from arbima.forecasting.prediction import every_beta
from arbima.model.errors import ArbimaError, require
from arbima.model.inputs.numbers import FloatArray
from arbima.model.inputs.processes import Simulation
from arbima.model.inputs.series import Series
from arbima.preparation.design import Design
from arbima.preparation.polynomials import expanded
from arbima.preparation.terms import regression_columns


def simulate(design: Design, sigma2: float, wanted: Simulation, stationary: bool) -> FloatArray:
    """From a design whose coefficients are all fixed. A longer series with the same seed starts with the shorter."""
    model = design.model
    length = wanted.length
    ar, ma = expanded(design.layout, design.layout.fixed_arma)
    rng = np.random.default_rng(wanted.seed)
    slopes = every_beta(design, np.zeros(0))
    mean = slopes.pop(0) if model.has_mean else 0.0
    with np.errstate(all="ignore"):
        unit = _stationary_arma(ar, ma, length, rng) if stationary else arma_filter(ma, ar, rng.standard_normal(length))
        values = arma_filter(np.ones(1), design.differencing, math.sqrt(sigma2) * unit + mean)
        waves = regression_columns(Series(np.zeros(length)), model)
        for slope, wave in zip(slopes[len(design.series.regressors) :], waves, strict=True):
            values = values + slope * wave.doubles
        values = _untransformed(values, model.power)
    for overflow in np.flatnonzero(~np.isfinite(values))[:1]:
        detail = f"The simulation overflows a double at value {overflow + 1}. Check the model, or shorten the series."
        raise ArbimaError("out_of_range", detail, "/simulate/length")
    return values


def _stationary_arma(ar: FloatArray, ma: FloatArray, length: int, rng: np.random.Generator) -> FloatArray:
    """θ(B) applied to a pure AR series whose first values have their exact joint distribution: no burn-in."""
    order = len(ar) - 1
    lead_in = len(ma) - 1
    shocks = rng.standard_normal(max(length + lead_in, order))
    if order:
        # The shocks that lead the filter, which starts from rest, through those first values.
        shocks[:order] = np.convolve(ar, _stationary_start(ar, shocks[:order]))[:order]
    return arma_filter(ma, ar, shocks)[lead_in : lead_in + length]


def _stationary_start(ar: FloatArray, shocks: FloatArray) -> FloatArray:
    """Each value from its best predictor on the earlier ones, by Levinson's recursion down and then up."""
    order = len(shocks)
    partials = np.zeros(order)
    weights = -ar[1:]
    for lag in reversed(range(order)):
        partial = partials[lag] = weights[lag]
        weights = (weights[:lag] + partial * weights[:lag][::-1]) / (1 - partial * partial)
    detail = "The AR roots are too near the unit circle to simulate in doubles. Write them as differencing."
    require((np.abs(partials) < 1).all(), detail, "/model/coefficients")
    values = shocks / np.sqrt(np.cumprod((1 - partials**2)[::-1])[::-1])
    for lag, partial in enumerate(partials):
        values[lag] += weights @ values[:lag][::-1]
        weights = np.append(weights - partial * weights[::-1], partial)
    return np.asarray(values)


def _untransformed(values: FloatArray, power: Decimal | None) -> FloatArray:
    if not power:
        return values if power is None else np.exp(values)
    scaled = float(power) * values
    require(
        not (scaled < -1).any(),
        f"The simulation leaves the range of the Box-Cox transform with power {power}. "
        "Leave box_cox out to simulate the transformed series.",
        "/model/box_cox",
    )
    return np.exp(np.log1p(scaled) / float(power))
