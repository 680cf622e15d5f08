"""The exact sum of squares in doubles by four algorithms, each as it was published, so that their errors show."""

import math
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from arbima.floating.likelihood.evaluate import innovations
from arbima.floating.process import arma_filter, autocovariances, psi_weights
from arbima.model.inputs.numbers import FloatArray
from arbima.model.results.likelihoods import Algorithm, AlgorithmName
from arbima.preparation.design import Design
from arbima.preparation.polynomials import expanded

_ONE = np.ones(1)
_MOST_CYCLES = 30
_MOST_BACKCASTS = 1 << 17
_MOST_CELLS = 2e7


class Breakdown(Exception):
    """Its text says why. `value` is what the algorithm had reached, if that is a possible sum."""

    def __init__(self, why: str, value: float = math.nan) -> None:
        super().__init__(why)
        self.value = value


class Inapplicable(Exception):
    """The algorithm was not run. Its text says why."""


def sum_of_squares(name: AlgorithmName, design: Design) -> float:
    """In the design's standardised units, for a design with every coefficient fixed."""
    with np.errstate(all="ignore"):
        try:
            value = _ALGORITHMS[name](design)
        except np.linalg.LinAlgError:
            raise Breakdown("A matrix is singular in doubles.") from None
    if not math.isfinite(value):
        raise Breakdown("A recursion overflowed, or a variance in it fell to zero.")
    if value < 0:
        raise Breakdown("Cancellation left a negative sum.")
    return value


def _backcasting(design: Design) -> float:
    """Box and Jenkins' backward and forward passes, repeated until the sum settles."""
    ar, ma, w = _without_gaps(design)
    count = _backcast_count(ar, ma)
    ahead = np.zeros(0)
    before = math.inf
    for _ in range(_MOST_CYCLES):
        behind = _pass(ar, ma, np.concatenate([w, ahead])[::-1], count)[1]
        shocks, ahead = _pass(ar, ma, np.concatenate([behind[::-1], w]), count)
        total = float(shocks @ shocks)
        change = abs(total - before)
        before = total
        if not change > 1e-15 * total:
            return total
    if change > 1e-6 * total:
        raise Breakdown(f"The backward and forward passes had not settled after {_MOST_CYCLES} cycles.", total)
    return total


def _pass(ar: FloatArray, ma: FloatArray, values: FloatArray, count: int) -> tuple[FloatArray, FloatArray]:
    """The shocks from a start at zero, and `count` forecasts."""
    shocks = arma_filter(ar, ma, values)
    impulses = np.zeros(count)
    for polynomial, past, sign in ((ma, shocks, 1), (ar, values, -1)):
        recent = past[-len(polynomial) :]
        impulses[: len(polynomial) - 1] += sign * np.convolve(polynomial, recent)[len(recent) :]
    return shocks, arma_filter(_ONE, ar, impulses)


def _backcast_count(ar: FloatArray, ma: FloatArray) -> int:
    """Enough for the backcasts to die out."""
    count = 32 + 2 * (len(ar) + len(ma))
    while count < _MOST_BACKCASTS and np.abs(psi_weights(ar, _ONE, count)[count // 2 :]).max() > 1e-10:
        count *= 2
    return count


def _ali(design: Design) -> float:
    """bᵀb − zᵀMz"""
    b, h, correction, _ = _ali_terms(design)
    return float(b @ b - (b @ h) @ correction)


def _ali_positive(design: Design) -> float:
    """âᵀâ + d̂ᵀP⁻¹d̂. P⁻¹d̂ is at hand, so P may be singular."""
    b, h, correction, weighted = _ali_terms(design)
    shocks = b - h @ correction
    return float(shocks @ shocks + correction @ weighted)


def _ali_terms(design: Design) -> tuple[FloatArray, FloatArray, FloatArray, FloatArray]:
    """b = Θ⁻¹Φw; H, the first r columns of Θ⁻¹; d̂ = Mz; and P⁻¹d̂, where P = Cov(Φw)/σ² − ΘΘᵀ."""
    ar, ma, w = _without_gaps(design)
    r = min(max(len(ar), len(ma), 2) - 1, len(w))
    if r * len(w) > _MOST_CELLS:
        raise Inapplicable("Its matrices would be too large for this series and model.")
    from scipy.linalg import toeplitz  # slow to import, and a fit has no need of it

    b = arma_filter(ar, ma, w)
    h = toeplitz(psi_weights(ma, _ONE, len(w)), np.eye(1, r)[0])
    phi, theta = (toeplitz(np.pad(polynomial, (0, r))[:r], np.eye(1, r)[0]) for polynomial in (ar, ma))
    p = phi @ toeplitz(autocovariances(ar, ma, r)) @ phi.T - theta @ theta.T
    weighted = np.linalg.solve(np.eye(r) + h.T @ h @ p, b @ h)
    return b, h, p @ weighted, weighted


def _innovations(design: Design) -> float:
    errors = innovations(design, design.layout.fixed_arma, np.zeros(0))
    errors = errors[~np.isnan(errors)]
    return float(errors @ errors) if len(errors) == design.observations else math.nan


def _without_gaps(design: Design) -> tuple[FloatArray, FloatArray, FloatArray]:
    if len(design.gaps):
        raise Inapplicable("It cannot take a series with gaps.")
    return *expanded(design.layout, design.layout.fixed_arma), design.response


_ALGORITHMS: dict[AlgorithmName, Callable[[Design], float]] = {
    AlgorithmName.BACKCASTING: _backcasting,
    AlgorithmName.ALI: _ali,
    AlgorithmName.ALI_POSITIVE: _ali_positive,
    AlgorithmName.INNOVATIONS: _innovations,
}
_MOST_DIGITS = 16.0


def run_algorithm(name: AlgorithmName, design: Design) -> Algorithm:
    try:
        value = sum_of_squares(name, design)
        why = None
    except Inapplicable as reason:
        return Algorithm(name, None, None, str(reason))
    except Breakdown as failure:
        value = failure.value
        why = str(failure)
    value *= design.scale**2
    if math.isfinite(value):
        return Algorithm(name, value, None, why)
    return Algorithm(name, None, 0.0, why or "The sum overflowed.")


def measured(algorithm: Algorithm, exact: float | None) -> Algorithm:
    if algorithm.sum_of_squares is None or exact is None:
        return algorithm
    error = abs(algorithm.sum_of_squares - exact)
    relative = error / exact if exact else float(error > 0)
    digits = math.floor(-10 * math.log10(min(relative, 1))) / 10 + 0.0 if relative else _MOST_DIGITS
    why = algorithm.breakdown or ("Not one digit is correct." if digits < 1 else None)
    return replace(algorithm, correct_digits=min(digits, _MOST_DIGITS), breakdown=why)
