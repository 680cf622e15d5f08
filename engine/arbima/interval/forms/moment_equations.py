"""The moment equations and the map of the modified method, written once for any kind of number.

Arrays hold doubles, or with dtype object anything that has + − * /, such as balls and jets. `c` holds
autocovariances, or autocorrelations with c[0] = 1, for lags 0…p + q. `ar` is φ₁…φₚ. `factor` is σ·θ(B) from
lag 0, so σ² = factor[0]² and θⱼ = −factor[j]/factor[0].
"""

from collections.abc import Callable, Iterator
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from arbima.model.inputs.numbers import FloatArray

Numbers: TypeAlias = NDArray[Any]
Solver: TypeAlias = Callable[[Numbers, Numbers], Numbers]  # the x with matrix @ x = right

_WILSON_STEPS = 100
_SETTLED = 1e-14


def yule_walker(c: Numbers, p: int) -> tuple[Numbers, Numbers]:
    """The matrix and the right side of the extended Yule-Walker equations, those at lags q + 1…q + p."""
    lags = np.arange(len(c) - p, len(c))
    return c[np.abs(lags[:, None] - np.arange(1, p + 1))], c[lags]


def filtered(c: Numbers, ar: Numbers) -> Numbers:
    """The autocovariances of φ(B)w at lags 0…q."""
    return _whiten(cross_covariances(c, ar)[::-1][: len(c)], ar)[::-1]


def cross_covariances(c: Numbers, ar: Numbers) -> Numbers:
    """Of φ(B)w with the w that is −q…p + q steps earlier."""
    return _whiten(np.concatenate([c[:0:-1], c]), ar)


def factor_products(factor: Numbers) -> Numbers:
    """The autocovariances of the moving average at lags 0…q. They are to equal `filtered`."""
    return np.array([factor[lag:] @ factor[: len(factor) - lag] for lag in range(len(factor))])


def factor_slopes(factor: Numbers) -> Numbers:
    """The Jacobian of `factor_products`."""
    padded = np.concatenate([factor, factor * 0])
    lags = np.arange(len(factor))
    return np.asarray(padded[lags + lags[:, None]] + padded[lags - lags[:, None]])


def factorise(covariances: FloatArray) -> FloatArray | None:
    """In doubles, the invertible factor if there is one."""
    if not (covariances[0] > 0 and (np.abs(covariances[1:]) < covariances[0]).all()):
        return None
    settled = (factor for factor, misfit in wilson_steps(covariances) if misfit < _SETTLED)
    return next((factor * np.sqrt(covariances[0]) for factor in settled), None)


def wilson_steps(covariances: FloatArray) -> Iterator[tuple[FloatArray, float]]:
    """Wilson's Newton iteration on the autocorrelations: each step's factor, and the misfit that it set out from."""
    target = covariances / covariances[0]
    factor = np.eye(1, len(covariances))[0]
    for _ in range(_WILSON_STEPS):
        residual = factor_products(factor) - target
        try:
            factor = factor - np.linalg.solve(factor_slopes(factor), residual)
        except np.linalg.LinAlgError:
            return
        misfit = float(np.abs(residual).max())
        yield factor, misfit
        if misfit < _SETTLED or not 0 < factor[0] <= 1 + _SETTLED:  # on the way to a factor, σ only falls
            return


def mean_variance(rho: Numbers, ar: Numbers, observations: int) -> Any:
    """A/(γ₀N), where A = σ²θ(1)²/φ(1)². The top is the sum of `filtered` over lags −q…q, so no factor is needed."""
    covariances = filtered(rho, ar)
    at_one = 1 - sum(ar)
    return (sum(covariances[1:]) * 2 + covariances[0]) / (at_one * at_one * observations)


def corrected(r: Numbers, share: Any, observations: int) -> Numbers:
    """ρₖ = share + N/(N − k)·rₖ·(1 − share), where `share` is a `mean_variance`. Lag 0 stays as it is."""
    rest = 1 - share
    return np.array([r[0], *(r[k] * rest * observations / (observations - k) + share for k in range(1, len(r)))])


def next_share(rho: Numbers, p: int, observations: int, solve: Solver) -> Any:
    """So the modified method iterates one number: share ↦ next_share(corrected(r, share)), from next_share(r)."""
    return mean_variance(rho, solve(*yule_walker(rho, p)), observations)


def _whiten(values: Numbers, ar: Numbers) -> Numbers:
    """φ(B) applied to every entry that has p before it."""
    p = len(ar)
    return values[p:] - np.convolve(values[:-1], ar, "valid") if p else values
