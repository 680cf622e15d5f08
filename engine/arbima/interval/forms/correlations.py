"""The sample ACF and PACF in balls.

The Durbin-Levinson recursion run in balls loses a bit or more at every lag. So approximate partial
autocorrelations are found first, and the exact ones are then proved to lie near them.
"""

from collections.abc import Sequence
from dataclasses import dataclass

from flint import arb, arb_poly

from arbima.interval.arithmetic.balls import too_wide, total, within
from arbima.interval.arithmetic.ladder import check_time
from arbima.interval.forms.autocovariances import sample_autocovariances, sample_mean

_STEPWISE = 32  # lags below which one step at a time is quicker than halving


def autocorrelations(values: Sequence[arb], present: Sequence[bool], lags: int) -> list[arb]:
    """From lag 1. The sums run over the pairs that are present, and all share one divisor."""
    mean = sample_mean([value for value, there in zip(values, present, strict=True) if there])
    deviations = [value - mean if there else arb(0) for value, there in zip(values, present, strict=True)]
    variance, *covariances = sample_autocovariances(deviations, lags, arb(0))
    if not variance > 0:
        raise too_wide("the variance could not be told from zero")
    return [covariance / variance for covariance in covariances]


def partial_autocorrelations(acf: Sequence[arb]) -> list[arb]:
    """Success proves that the balls hold the partial autocorrelations of every sequence in `acf`, from lag 1."""
    correlations = arb_poly(list(acf))
    guesses, steps = _schur(correlations, 1 + correlations.left_shift(1), len(acf))
    error = within(_distance(correlations, guesses, steps))
    return [guess + error for guess in guesses]


@dataclass(frozen=True)
class _Steps:
    """A product of the steps [[1, −κ], [−κz, z]] of Schur's algorithm, by rows."""

    top: tuple[arb_poly, arb_poly]
    bottom: tuple[arb_poly, arb_poly]

    def apply(self, first: arb_poly, second: arb_poly) -> tuple[arb_poly, arb_poly]:
        check_time()
        return self.top[0] * first + self.top[1] * second, self.bottom[0] * first + self.bottom[1] * second

    def after(self, earlier: "_Steps") -> "_Steps":
        left, right = (self.apply(*column) for column in zip(earlier.top, earlier.bottom, strict=True))
        return _Steps((left[0], right[0]), (left[1], right[1]))


def _schur(forward: arb_poly, backward: arb_poly, count: int) -> tuple[list[arb], _Steps]:
    """Exact numbers κ near the next `count` partial autocorrelations, and the product of their steps in balls."""
    forward = forward.truncate(count)
    backward = backward.truncate(count)
    if count <= _STEPWISE:
        return _step_by_step(forward, backward, count)
    half = count // 2
    early, first = _schur(forward, backward, half)
    forward, backward = (part.right_shift(half) for part in first.apply(forward, backward))
    late, second = _schur(forward, backward, count - half)
    return early + late, second.after(first)


def _step_by_step(forward: arb_poly, backward: arb_poly, count: int) -> tuple[list[arb], _Steps]:
    guesses = []
    a = arb_poly([1])
    b = arb_poly()
    c = arb_poly()
    d = arb_poly([1])
    for _ in range(count):
        guess = (forward[0].mid() / backward[0].mid()).mid()
        if not abs(guess) < 1:
            raise too_wide("a partial autocorrelation could not be told from 1 or -1")
        guesses.append(guess)
        forward, backward = (forward - backward * guess).right_shift(1), backward - forward * guess
        a, b, c, d = a - c * guess, b - d * guess, (c - a * guess).left_shift(1), (d - b * guess).left_shift(1)
    return guesses, _Steps((a, b), (c, d))


def _distance(correlations: arb_poly, guesses: Sequence[arb], steps: _Steps) -> arb:
    """A bound on how far each exact partial autocorrelation lies from its guess.

    The L guesses are exactly the partial autocorrelations of an AR(L) process of variance 1, with polynomial
    a = top[0] + z·top[1] and shock variance σ² = Π(1 − κ²). Let r̃ be its ACF, and T̃ its Toeplitz matrix.

    - a·r̃ + top[1] = 0 to L terms, so r − r̃ = (a·r + top[1])/a, and the squared weights of 1/a sum to 1/σ².
      Hence ‖T − T̃‖ ≤ 2|r − r̃|₁ ≤ δ = 2|a·r + top[1]|₁ √L/σ.
    - No eigenvalue of T̃ is below the least of its spectral density, and so below λ = σ²/|a|₁².
    - The process's predictor of any order has length at most 1/√λ, so it misses the Yule-Walker equations of r by
      at most δ/√λ, and their solution, whose last entry is the partial autocorrelation, by at most δ/(√λ(λ − δ)).
    """
    count = len(guesses)
    polynomial = steps.top[0] + steps.top[1].left_shift(1)
    variance = arb(1)
    for guess in guesses:
        variance *= 1 - guess * guess
    residual = (polynomial * correlations + steps.top[1]).truncate(count)
    change = 2 * _norm(residual) * (count / variance).sqrt()
    least = variance / _norm(polynomial) ** 2
    if not change < least:
        raise too_wide("the autocorrelations could not be told from those of a singular process")
    return change / (least.sqrt() * (least - change))


def _norm(polynomial: arb_poly) -> arb:
    return total(term.abs_upper() for term in polynomial.coeffs())
