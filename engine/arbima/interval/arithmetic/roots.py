"""Deciding whether the roots of a lag polynomial lie outside the unit circle, without finding them."""

from collections.abc import Sequence
from decimal import Decimal
from fractions import Fraction
from typing import TypeVar

from flint import arb, fmpq

from arbima.interval.arithmetic.balls import rational, too_wide
from arbima.interval.arithmetic.ladder import check_time
from arbima.model.results.parts import Reason, Unproved, Verdict
from arbima.preparation.layout import Layout

R = TypeVar("R", arb, fmpq)

_EXACT_DEGREE = 24  # rationals grow with the degree


def outside(coefficients: Sequence[R]) -> Verdict:
    """For 1 − c₁B − c₂B² − …, by Schur and Cohn: the roots are outside iff every reflection coefficient is inside."""
    current = list(coefficients)
    while current:
        check_time()
        last = current.pop()
        if not abs(last) < 1:
            return Verdict.DISPROVED if abs(last) >= 1 else Verdict.UNDECIDED
        shrink = 1 - last * last
        current = [(a + last * b) / shrink for a, b in zip(current, reversed(current), strict=True)]
    return Verdict.PROVED


def beyond(coefficients: Sequence[arb], margin: arb) -> Verdict:
    """Whether every root has a modulus above `margin`."""
    return outside([value * margin**lag for lag, value in enumerate(coefficients, 1)])


def both(first: Verdict, second: Verdict) -> Verdict:
    if Verdict.DISPROVED in (first, second):
        return Verdict.DISPROVED
    return first if first is second else Verdict.UNDECIDED


def verdicts(layout: Layout, arma: Sequence[arb]) -> tuple[Verdict, Verdict]:
    """Stationarity and invertibility, for every model in the balls."""
    ar, ma, sar, sma = factor_verdicts(layout, arma)
    return both(ar, sar), both(ma, sma)


def factor_verdicts(layout: Layout, arma: Sequence[arb]) -> list[Verdict]:
    """Of the ar, ma, sar and sma factors."""
    given = {slot.index: slot.fixed for slot in layout.slots}
    return [
        polynomial_verdict([arma[index] for index in places], [given.get(index, Decimal(0)) for index in places])
        for places in layout.split(range(layout.arma_size))
    ]


def polynomial_verdict(balls: Sequence[arb], given: Sequence[Decimal | Fraction | None]) -> Verdict:
    """As `outside`. Balls cannot show a root to be on the circle; coefficients that are all given, not None, can."""
    verdict = outside(balls)
    exact = [value for value in given if value is not None]
    if verdict is Verdict.UNDECIDED and len(exact) == len(given) <= _EXACT_DEGREE:
        return outside([rational(value) for value in exact])
    return verdict


def require_proved_stationary(stationarity: Verdict) -> None:
    """The exact likelihood and forecasts exist only for a stationary model."""
    if stationarity is Verdict.UNDECIDED:
        raise too_wide("the model could not be shown to be stationary")
    if stationarity is Verdict.DISPROVED:
        raise Unproved(Reason.ON_BOUNDARY, "the solution is not stationary; try differencing the series")
