"""The mean that a fixed constant implies, c/(φ(1)Φ(1)), and how it is taken out of an objective's variables.

The exact sums need the mean to be a variable of its own. So it is given one, which the chain rule then replaces.
"""

from collections.abc import Sequence

from flint import arb

from arbima.interval.arithmetic.balls import ball
from arbima.interval.arithmetic.jets import Jet, constant
from arbima.interval.data import BallDesign


def implied_mean(data: BallDesign, free: Sequence[Jet[arb]]) -> Jet[arb]:
    """It is not finite if φ(1)Φ(1) may be 0. The mean's own entry of `free` plays no part."""
    assert data.layout.constant is not None
    ar, _, sar, _ = data.layout.split(data.coefficients(free).arma)
    zero = constant(arb(0))
    return constant(ball(data.layout.constant)) / ((1 - sum(ar, zero)) * (1 - sum(sar, zero)))


def substituted(jet: Jet[arb], variable: int, inner: Jet[arb]) -> Jet[arb]:
    """Returns the jet with that variable replaced by `inner`, at whose value the jet must have been taken."""
    change = Jet({key: part for key, part in inner.parts.items() if key}, jet.order)
    result = Jet[arb]({}, jet.order)
    for key, part in jet.parts.items():
        term = Jet({tuple(other for other in key if other != variable): part}, jet.order)
        for _ in range(key.count(variable)):
            term *= change
        result += term
    return result
