"""Analytic estimates of round-off and measurement error in S/n (Jammalamadaka, Wu and Wang, 1999)."""

import math

import numpy as np

from arbima.floating.process import autocovariances, psi_weights
from arbima.model.inputs.numbers import FloatArray
from arbima.model.results.likelihoods import ErrorBudget
from arbima.model.results.parts import Notice
from arbima.preparation.design import Design
from arbima.preparation.polynomials import expanded

_UNIT_ROUND_OFF = 2.0**-53
_TRUSTED = 1e-11  # the largest relative round-off that passes in silence; everyday models stay below 1e-13
_MOST_WEIGHTS = 1 << 22
_TAME = 0.95  # factors whose coefficients sum to less than this in size cannot come near that
_ONE = np.ones(1)


def error_budget(design: Design, arma: FloatArray, mean_square: float) -> ErrorBudget:
    """`mean_square` is S/n in the data's units."""
    ar, ma = expanded(design.layout, arma)
    u_squared = _squared_weights(_ONE, ma)
    pi_squared = _squared_weights(np.convolve(ar, design.differencing), ma)
    variance = _variance(ar, ma)
    steps = 2 * np.delete(transformed_uncertainties(design), design.gaps)
    with np.errstate(over="ignore"):
        mean_square_step = float(np.mean(steps**2))
    return ErrorBudget(
        mean_square=mean_square,
        sum_u_squared=_finite(u_squared),
        sum_pi_squared=_finite(pi_squared),
        gamma0=_finite(mean_square * variance),
        round_off=_finite(mean_square * _relative_round_off(ar, ma, u_squared, variance)),
        independent_measurement=_finite(mean_square_step / 12 * pi_squared),
        dependent_measurement=_finite(float(steps.max()) * math.sqrt(mean_square * pi_squared)),
    )


def precision_warnings(design: Design, arma: FloatArray) -> list[Notice]:
    """Warns where the round-off bound shows that doubles cannot be trusted for this model."""
    if all(sum(map(abs, factor)) < _TAME for factor in design.layout.split(arma.tolist())):
        return []
    ar, ma = expanded(design.layout, arma)
    # The recursions never see more weights than there are values, which keeps a root on the circle finite.
    weights = psi_weights(ma, _ONE, len(design.response))
    with np.errstate(over="ignore", invalid="ignore"):
        relative = _relative_round_off(ar, ma, float(weights @ weights), _variance(ar, ma))
    if relative <= _TRUSTED:
        return []
    share = f"{relative:.0e} of it" if relative < 1 else "all of it"
    message = (
        f"Doubles cannot be trusted for this model: round-off in the sum of squares may reach {share}, and more "
        "where an algorithm cancels. Rely only on figures that have an enclosure, or choose a model whose roots lie "
        "further from the unit circle and from each other."
    )
    return [Notice("doubles_unreliable", message)]


def _relative_round_off(ar: FloatArray, ma: FloatArray, u_squared: float, variance: float) -> float:
    """Over σ², with d₀ and c₀ at their bounds. `variance` is γ₀/σ²."""
    ar_work = _work(ar, 2)  # Σ(p − t + 3)|φₜ|
    ma_work = _work(ma, 3)  # Σ(q − t + 4)|θₜ|
    terms = math.sqrt(variance) * (1 + ar_work) + 1 + 2 / math.pi * ma_work
    return 2 * _UNIT_ROUND_OFF * math.sqrt(u_squared) * terms


def _work(polynomial: FloatArray, extra: int) -> float:
    coefficients = polynomial.tolist()
    return float(sum((len(coefficients) + extra - lag) * abs(coefficients[lag]) for lag in range(1, len(coefficients))))


def _variance(ar: FloatArray, ma: FloatArray) -> float:
    variance = float(autocovariances(ar, ma, 1)[0])
    return variance if variance > 0 else math.inf


def _squared_weights(top: FloatArray, bottom: FloatArray) -> float:
    """Of top/bottom; infinite if the weights do not die out."""
    count = 256 + 4 * (len(top) + len(bottom))
    while count * len(bottom) <= 32 * _MOST_WEIGHTS and count <= _MOST_WEIGHTS:
        with np.errstate(over="ignore", invalid="ignore"):
            squares = psi_weights(bottom, top, count) ** 2
            total = float(squares.sum())
        if not math.isfinite(total):
            break
        if squares[count // 2 :].sum() <= 1e-9 * total:
            return total
        count *= 4
    return math.inf


def transformed_uncertainties(design: Design) -> FloatArray:
    """To first order, on the Box-Cox scale. Zero at a gap, and NaN for exact data."""
    series = design.series
    power = design.model.power
    if series.uncertainties is None:
        return np.full(len(series), math.nan)
    radii = series.uncertainties.doubles
    values = series.values.doubles
    with np.errstate(all="ignore"):
        # At zero the slope may be infinite, so it is taken at the far end of the uncertainty.
        slopes = 1.0 if power is None else np.where(values > 0, values, radii) ** (float(power) - 1)
        return np.where(radii > 0, radii * slopes, 0.0)


def _finite(value: float) -> float | None:
    return value if math.isfinite(value) else None
