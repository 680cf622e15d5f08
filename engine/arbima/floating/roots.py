"""Where the roots of a fitted model lie: on or near the unit circle, or nearly cancelling."""

import cmath
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from arbima.model.inputs.numbers import FloatArray
from arbima.preparation.layout import Layout

FACTORS = {"ar": "AR", "ma": "MA", "sar": "seasonal AR", "sma": "seasonal MA"}

# Distances between inverse roots, and from them to the circle. Seasonal factors are polynomials in Bˢ.
ON_CIRCLE = 1e-6
NEXT_TO_CIRCLE = 1e-4  # where a descent ends when its optimum is on the circle
NEAR_CIRCLE = 0.01
CANCELLING = 0.1


@dataclass(frozen=True, slots=True)
class RootCheck:
    """Factors are named "ar", "ma", "sar" and "sma". Those with no free coefficient are passed over."""

    on_circle: list[str]
    near_circle: list[str]  # within NEAR_CIRCLE of it, and not on it
    cancelling: list[str]  # "ar" if one of its roots is within CANCELLING of one of "ma"; "sar" likewise
    largest: dict[str, complex]  # each factor's inverse root of greatest modulus


def check_roots(layout: Layout, arma: FloatArray) -> RootCheck:
    """Takes a few microseconds for factors of order 2 or less."""
    check = RootCheck([], [], [], {})
    roots = {}
    everything = len(layout.free_arma) == layout.arma_size
    estimated = layout.orders if everything else map(any, layout.split(free_mask(layout)))
    for name, part, free in zip(FACTORS, layout.split(arma.tolist()), estimated, strict=True):
        if free:
            roots[name] = inverse_roots(part)
            largest = max(roots[name], key=abs)
            check.largest[name] = largest
            if abs(largest) > 1 - ON_CIRCLE:
                check.on_circle.append(name)
            elif abs(largest) > 1 - NEAR_CIRCLE:
                check.near_circle.append(name)
    for ar, ma in (("ar", "ma"), ("sar", "sma")):
        if ar in roots and any(abs(one - other) < CANCELLING for one in roots[ar] for other in roots.get(ma, ())):
            check.cancelling.append(ar)
    return check


def free_mask(layout: Layout) -> list[bool]:
    free = set(layout.free_arma.tolist())
    return [index in free for index in range(layout.arma_size)]


def inverse_roots(coefficients: Sequence[float]) -> list[complex]:
    """Of 1 − c₁B − c₂B² − …, so those inside the unit circle are the stationary ones."""
    if len(coefficients) > 2:
        companion = np.eye(len(coefficients), k=-1)
        companion[0] = coefficients
        return [complex(root) for root in np.linalg.eigvals(companion).tolist()]
    if len(coefficients) == 2:
        middle = coefficients[0] / 2
        spread = cmath.sqrt(middle * middle + coefficients[1])
        return [middle + spread, middle - spread]
    return [complex(value) for value in coefficients]


def radius(coefficients: Sequence[float]) -> float:
    """The largest modulus of an inverse root."""
    if len(coefficients) == 1:
        return abs(coefficients[0])
    return max(map(abs, inverse_roots(coefficients)), default=0.0)


def from_inverse_roots(roots: Sequence[complex]) -> list[float]:
    polynomial = [1 + 0j]
    for root in roots:
        polynomial = [high - root * low for high, low in zip([*polynomial, 0], [0, *polynomial], strict=True)]
    return [-value.real for value in polynomial[1:]]


def invertible_twin(coefficients: Sequence[float]) -> list[float]:
    """The MA factor of the same likelihood with no root inside the circle. Roots next to the circle are put on it."""
    roots = inverse_roots(coefficients)
    if all(abs(root) < 1 - ON_CIRCLE for root in roots):
        return list(coefficients)
    on = [abs(abs(root) - 1) <= ON_CIRCLE for root in roots]
    moved = [root / (abs(root) if snap else max(1, abs(root) ** 2)) for root, snap in zip(roots, on, strict=True)]
    twin = from_inverse_roots(moved)
    if all(on):
        twin[-1] = float(round(twin[-1]))
    return twin
