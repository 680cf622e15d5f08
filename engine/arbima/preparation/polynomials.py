"""Lag polynomials in doubles, as coefficient arrays from lag 0."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from arbima.model.inputs.numbers import FloatArray
from arbima.model.inputs.spec import Model
from arbima.preparation.layout import Layout

_NEGLIGIBLE = 1e-290  # a tail that fades further would only slow the kernels with subnormal numbers


def lag_polynomial(coefficients: FloatArray, period: int = 1) -> FloatArray:
    """1 − c₁Bˢ − c₂B²ˢ − …"""
    polynomial = np.zeros(len(coefficients) * period + 1)
    polynomial[0] = 1.0
    polynomial[period::period] = -coefficients
    return polynomial


def divided(values: FloatArray, coefficients: FloatArray) -> FloatArray:
    """The values over 1 − c₁B − c₂B² − …, with zeros before the first."""
    if not coefficients.any():
        return values
    from scipy.linalg.lapack import dtbtrs  # slow to import, though far less so than scipy.signal

    band = np.tile(lag_polynomial(coefficients), (len(values), 1)).T
    quotient, _ = dtbtrs(band, values, uplo="L")
    return np.where(np.abs(quotient) < _NEGLIGIBLE, 0.0, quotient)


def factors(layout: Layout, arma: FloatArray) -> list[FloatArray]:
    """The ar, ma, sar and sma coefficients."""
    return [np.array(part) for part in layout.split(arma.tolist())]


def expanded(layout: Layout, arma: FloatArray) -> tuple[FloatArray, FloatArray]:
    """φ(B)Φ(Bˢ) and θ(B)Θ(Bˢ), multiplied out."""
    ar, ma, sar, sma = layout.split(arma.tolist())
    return _product(ar, sar, layout.period), _product(ma, sma, layout.period)


def _product(plain: Sequence[float], seasonal: Sequence[float], period: int) -> FloatArray:
    polynomial = np.array([1.0, *(0.0 - coefficient for coefficient in plain)])
    if not seasonal:
        return polynomial
    return np.convolve(polynomial, lag_polynomial(np.array(seasonal), period))


def difference_lags(model: Model) -> list[int]:
    """The lag of each factor 1 − Bᵏ of the differencing."""
    return [1] * model.order[1] + [model.seasonal[3]] * model.seasonal[1]


def difference(values: NDArray[Any], lags: Sequence[int]) -> NDArray[Any]:
    for lag in lags:
        values = values[lag:] - values[:-lag]
    return values


def differencing(model: Model) -> FloatArray:
    """(1 − B)ᵈ(1 − Bˢ)ᴰ"""
    polynomial = np.zeros(model.lost + 1)
    polynomial[0] = 1.0
    for lag in difference_lags(model):
        polynomial[lag:] = polynomial[lag:] - polynomial[:-lag]
    return polynomial
