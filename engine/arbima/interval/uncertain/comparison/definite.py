"""Bounds on a quadratic form, each by one checked Cholesky factor. A form is its symmetric matrix."""

import math
from collections.abc import Callable, Iterable
from typing import TypeAlias

import numpy as np
from flint import arb

from arbima.interval.arithmetic.balls import total
from arbima.interval.arithmetic.cholesky import factor_above, factor_below
from arbima.interval.arithmetic.doubles import Doubles, rounded_down, rounded_up
from arbima.model.inputs.numbers import FloatArray

# From a form and the count of its unknowns, guesses at the d of `least`.
Multipliers: TypeAlias = Callable[[FloatArray, int], Iterable[FloatArray]]


def least(form: Doubles, unknowns: int, guesses: Multipliers, enough: float = math.inf) -> float:
    """Returns a lower bound at (b, s, 1), for any b and any s in [−1, 1]. It may stop at one that is above `enough`.

    With multipliers d ≥ 0, the form is at least itself plus Σd(s² − 1). If that is at least LLᵀ less Σd, with the
    constant last, then it is at least the last pivot squared, less Σd. A negative least value may give −∞.
    """
    best = -math.inf
    for guess in guesses(form.mid, unknowns):
        multipliers = np.maximum(guess, 0)
        added = np.zeros(len(form.mid))
        added[unknowns:-1] = multipliers
        pivot = arb(factor_below(_plus_diagonal(form, added))[-1, -1])
        best = max(best, rounded_down(pivot * pivot - Doubles.of(added).sum().upper.item()))
        if best > enough:
            break
    return best


def greatest(form: Doubles, guesses: Multipliers) -> float:
    """Returns an upper bound at (s, 1), for any s in [−1, 1]."""
    roof = np.zeros(len(form.mid))
    roof[-1] = 2 * np.abs(form.mid).sum()
    return rounded_up(arb(roof[-1]) - least(_plus_diagonal(-form, roof), 0, guesses))


def reduced(form: Doubles, unknowns: int) -> Doubles:
    """Returns the form with its first variables set to a linear function of the others, the one that seems best."""
    best = np.asarray(-np.linalg.solve(form.mid[:unknowns, :unknowns], form.mid[:unknowns, unknowns:]), np.float64)
    half = form[:, unknowns:] + form[:, :unknowns] @ best
    return half[unknowns:] + (half[:unknowns].mT @ best).mT


def log_det_below(form: Doubles) -> arb:
    """Returns a ball that holds a lower bound. It is finite only if the form is proved definite."""
    return 2 * log_diagonal(factor_below(form)) if form.mid.size else arb(0)


def log_det_above(form: Doubles) -> arb:
    """Returns a ball that holds an upper bound, for a form that is known to be definite."""
    return 2 * log_diagonal(factor_above(form)) if form.mid.size else arb(0)


def log_diagonal(triangle: FloatArray) -> arb:
    return total(arb(entry).log() for entry in triangle.diagonal().tolist())


def _plus_diagonal(form: Doubles, added: FloatArray) -> Doubles:
    index = np.arange(len(added))
    result = form.moved(np.copy)
    diagonal = form[index, index] + added
    result.mid[index, index] = diagonal.mid
    result.rad[index, index] = diagonal.rad
    return result
