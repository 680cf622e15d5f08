"""The causal half of an ARMA spectrum, from which both exact filters start.

With b = φ(z)(γ₀/2 + γ₁z + γ₂z² + …), a polynomial, b(z)φ(1/z) + b(1/z)φ(z) = θ(z)θ(1/z). Wilson (1979) solves this in
O(r²) by stepping φ down through its partial autocorrelations. Polynomials run from lag 0.
"""

from arbima.floating.jit import hot, lean
from arbima.floating.vectors import add, assign, clear, dot
from arbima.model.inputs.numbers import FloatArray


@lean
def reflect(polynomial: FloatArray, first: int, last: int, partial: float, factor: float) -> None:
    """Adds `partial` times its own reverse to polynomial[first…last], and multiplies by `factor`."""
    if partial == 0.0:
        return
    while first <= last:
        low = polynomial[first]
        high = polynomial[last]
        polynomial[first] = (low + partial * high) * factor
        polynomial[last] = (high + partial * low) * factor
        first += 1
        last -= 1


@lean
def _undo(polynomial: FloatArray, first: int, last: int, partial: float) -> None:
    reflect(polynomial, first, last, -partial, 1.0 / ((1.0 - partial) * (1.0 + partial)))


@hot
def half_spectrum(ar: FloatArray, ma: FloatArray, half: FloatArray, steps: FloatArray) -> bool:
    """Whether φ is stationary. If so, sets `half` to b, and `steps` to minus the partial autocorrelations of φ."""
    width = len(half)
    clear(half)
    assign(steps, ar)
    for lag in range(len(ma)):
        half[lag] = dot(ma[lag:], ma)
    for top in range(width - 1, 0, -1):
        if top < len(ar):
            if not abs(steps[top]) < 1.0:
                return False
            _undo(steps, 1, top - 1, steps[top])
        for lag in range(1, min(top, len(ar))):
            half[top - lag] -= half[top] * steps[lag]
    half[0] /= 2
    for top in range(1, len(ar)):
        _undo(half, 0, top, steps[top])
    return True


@hot
def half_spectrum_adjoint(
    half: FloatArray, steps: FloatArray, ma: FloatArray, by_half: FloatArray, by_ar: FloatArray, by_ma: FloatArray
) -> None:
    """Adds to the derivatives by φ and θ what passes through b. Overwrites `steps` and `by_half`."""
    for top in range(len(steps) - 1, 0, -1):
        _undo(by_half, 0, top, steps[top])
    by_half[0] /= 2
    for top in range(1, len(half)):
        total = 0.0
        for lag in range(1, min(top, len(steps))):
            total += by_half[top - lag] * steps[lag]
        by_half[top] -= total
        if top < len(steps):
            reflect(steps, 1, top - 1, steps[top], 1.0)
    _add_two_sided(by_ma, 1.0, by_half, ma)
    _add_two_sided(by_ar, -1.0, by_half, half)


@lean
def _add_two_sided(target: FloatArray, sign: float, weights: FloatArray, source: FloatArray) -> None:
    """target[j] += sign · Σ weights[k] (source[j + k] + source[j − k])"""
    for lag in range(len(weights)):
        add(target, sign * weights[lag], source[lag:])
        add(target[lag:], sign * weights[lag], source)
