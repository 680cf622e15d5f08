"""Dividing sequences by the MA polynomial, a factor at a time, by the recursion y[t] = x[t] + c₁y[t − s] + …

That is several times quicker than a product with the weights of 1/θ, which is kept for weights that die out early.
"""

import math
from collections.abc import Sequence

from flint import arb, arb_poly

from arbima.interval.arithmetic.balls import too_wide, total, within
from arbima.interval.arithmetic.ladder import check_time
from arbima.interval.arithmetic.sequences import Bounds, Terms

_HARMLESS = 6  # bits
_SHORT = 400  # terms: too few for it to pay to cut the weights
_WIDE = 1e-10  # a coefficient's radius, as from uncertain data, at which the product is the narrower
_ZERO = arb(0)
_ONE = arb(1)


class Reciprocal:
    """1/θ to `length` terms. θ must be the product of `factors`, each a pair (c, s) for 1 − c₁Bˢ − c₂B²ˢ − …"""

    def __init__(self, theta: Terms, factors: Sequence[tuple[Sequence[arb], int]], length: int) -> None:
        self.length = length
        self.factors = [_Factor(c, period, length) for c, period in factors if not all(x.is_zero() for x in c)]
        self.wide = any(c.rad() > _WIDE for factor in self.factors if factor.steps[1:] for _, c in factor.steps)
        self.weights = theta.reciprocal(length) if length > _SHORT or self.wide else None
        if self.weights is None:
            self.size = math.prod((factor.size for factor in self.factors), start=_ONE)
        else:
            self.size = self.weights.bounds.size + self.weights.bounds.rest

    def __mul__(self, top: Terms) -> Terms:
        length = min(top.length, self.length)
        if not self.factors:
            return top.first(length)
        if self.weights is not None and (self.wide or 2 * (top.head.length() + self.weights.head.length()) < length):
            return self.weights * top
        terms = top.kept[:length]
        terms += [_ZERO] * (length - len(terms))
        for factor in self.factors:
            factor.divide(terms)
        head = arb_poly(terms)
        bounds = Bounds(self.size * top.bounds.size, self.size * top.bounds.rest)
        return Terms(head, length, bounds, terms[: head.length()])


class _Factor:
    """`size` bounds the sum of the absolute values of the first `length` weights of its reciprocal, u."""

    def __init__(self, coefficients: Sequence[arb], period: int, length: int) -> None:
        self.steps = [(lag * period, c) for lag, c in enumerate(coefficients, 1) if not c.is_zero()]
        gain = total(map(abs, coefficients)).upper()
        count = -(-length // period)
        # In balls, the radii grow by up to `gain` a step, and so do the weights.
        self.stable = gain <= 1 + _HARMLESS * math.log(2) / count
        if self.stable:
            self.size = (1 / (1 - gain) if gain < 1 - 1 / count else count * gain.max(_ONE) ** count).upper()
        else:
            theta = Terms.of([_ONE, *(-c for c in coefficients)])
            bounds = theta.reciprocal(count).bounds
            self.size = bounds.size + bounds.rest

    def divide(self, terms: list[arb]) -> None:
        """In place. Where radii would grow, each term is replaced by its midpoint.

        Those midpoints are the exact quotient of x + ε, with each |ε[t]| within the radius that was dropped at t.
        So they are off by u·ε, and no term of that exceeds `size` times the largest such radius.
        """
        check_time()
        (first, c), *others = self.steps
        if self.stable and not others:
            for t in range(first, len(terms)):
                terms[t] += c * terms[t - first]
            return
        steps = self.steps
        stable = self.stable
        results = [_ZERO] * self.steps[-1][0]
        for t, term in enumerate(terms):
            for lag, c in steps:
                term += c * results[-lag]
            terms[t] = term
            results.append(term if stable else term.mid())
        if not stable and terms:
            if not all(map(arb.is_finite, terms)):
                raise too_wide("a filtered series is unbounded")
            error = within(self.size * max(map(arb.rad, terms)))  # radii are exact numbers, so they compare
            terms[:] = [term + error for term in results[-len(terms) :]]
