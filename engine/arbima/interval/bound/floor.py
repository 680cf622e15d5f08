"""A loose bound on F over the whole region that needs no search, for when some cell is left without one.

Γ ⪯ λI, where λ is at least |θ|²/|φ|² on the unit circle, and log det Γ ≥ 0. So F ≥ ψ(YᵀY) − m log λ.
"""

import math

import numpy as np
from flint import arb

from arbima.interval.arithmetic.balls import total
from arbima.interval.arithmetic.cholesky import factor_below
from arbima.interval.arithmetic.doubles import rounded_down
from arbima.interval.arithmetic.ladder import working
from arbima.interval.arithmetic.roots import outside
from arbima.interval.bound.problem import BITS, Problem
from arbima.interval.bound.space import Factor
from arbima.model.results.parts import Verdict


def floor(problem: Problem) -> float:
    """−∞ where the regression alone fits to within rounding, or a fixed AR root lies within the margin."""
    with np.errstate(all="ignore"):
        pivots = np.diagonal(factor_below(problem.rows @ problem.rows.mT)).tolist()
    ar = problem.space.ar
    ma = problem.space.ma
    with working(BITS):
        gain = _most(ma.plain) * _most(ma.seasonal) / (_least(ar.plain) * _least(ar.seasonal))
        gaps = total(arb(pivot).log() for pivot in pivots[: problem.gaps])
        value = 2 * (problem.observations * arb(pivots[-1]).log() + gaps - problem.length * gain.log())
        return rounded_down(value)


def _most(factor: Factor) -> arb:
    """Of its modulus on the unit circle."""
    return total(abs(value) for value in _fixed(factor)) + sum(math.comb(factor.order, lag) for lag in factor.free)


def _least(factor: Factor) -> arb:
    """Of its modulus on the unit circle. The region says nothing of the roots of a factor that is wholly fixed."""
    reach = arb(factor.reach)
    rescaled = [-value / reach**lag for lag, value in enumerate(_fixed(factor))][1:]
    return (1 - reach) ** factor.order if factor.free or outside(rescaled) is Verdict.PROVED else arb(0)


def _fixed(factor: Factor) -> list[arb]:
    return [arb(mid, rad) for mid, rad in zip(factor.fixed.mid.tolist(), factor.fixed.rad.tolist(), strict=True)]
