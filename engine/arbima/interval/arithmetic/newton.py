"""Newton's method, which picks the centre and the size of a box for Krawczyk's test.

One thing here is trusted: the values that are returned are the system's own, at the point that is returned.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import NamedTuple, TypeAlias

from flint import arb, arb_mat, ctx

from arbima.interval.arithmetic.balls import column, inverse, too_wide
from arbima.interval.arithmetic.ladder import RESERVE
from arbima.model.results.parts import Reason, Unproved

# system(x, with_jacobian) holds F, and if asked its Jacobian, at every point of the balls x.
System: TypeAlias = Callable[[list[arb], bool], tuple[list[arb], arb_mat | None]]

_MOST_STEPS = 40
_FARTHEST = 0.05  # in scales: past this, Newton's method has left the point that it was asked about


@dataclass(frozen=True)
class Thrift:
    """What lets a proof take fewer and cheaper steps."""

    guess: arb_mat | None  # at the inverse Jacobian
    sharp: bool  # whether the Jacobian over the box is wanted to all the digits, and not only the solution
    lossy: bool  # whether the system is likely to lose too many bits for half the precision to serve


class Centre(NamedTuple):
    point: list[arb]  # exact; the system was called with this very list
    values: list[arb]  # of the system there
    reach: arb  # the radius to try, in scales
    bits: int  # the precision to try


def refine(system: System, start: list[arb], scales: Sequence[float], thrift: Thrift | None) -> Centre:
    """A point near the solution. `start` is exact."""
    point = start
    previous = None
    bits = ctx.prec // 2 if thrift and not thrift.lossy else ctx.prec
    guess = thrift.guess if thrift else None
    for _ in range(_MOST_STEPS):
        (values, slopes), used = _evaluate(system, point, guess is None, bits)
        if guess is None:
            assert slopes is not None
            guess = inverse(slopes).mid()
        step = (guess * column(values)).entries()
        size = _largest(step, scales)
        noise = _largest([x.rad() for x in step], scales)
        goal, bits = _goal(_lost(noise, used), thrift)
        if size <= goal or (size <= 4 * noise and used >= bits):
            return Centre(point, values, 2 * size + arb(2) ** (16 - used), bits)
        if size <= 4 * noise:
            continue
        point = [(x - change).mid() for x, change in zip(point, step, strict=True)]
        if not _largest([x - x0 for x, x0 in zip(point, start, strict=True)], scales) < _FARTHEST:
            break
        # An old Jacobian serves while the rate that it gives would finish in three more steps.
        if slopes is None and previous is not None and not size * (size / previous) ** 4 <= goal:
            guess = None
        previous = size
    raise Unproved(Reason.NOT_CONVERGED, "Newton's method did not settle near the estimates")


def _evaluate(
    system: System, point: list[arb], with_jacobian: bool, bits: int
) -> tuple[tuple[list[arb], arb_mat | None], int]:
    """At so many bits if they serve, and else at the working precision. Gives the bits too."""
    if bits < ctx.prec:
        try:
            with ctx.workprec(bits):
                return system(point, with_jacobian), bits
        except Unproved as failure:
            if failure.reason is not Reason.PRECISION_EXHAUSTED:
                raise
    return system(point, with_jacobian), ctx.prec


def _goal(lost: int, thrift: Thrift | None) -> tuple[arb, int]:
    """How near to come, and the precision that this takes, for a system that loses `lost` bits at a point."""
    nearness = ctx.prec * 5 // 8
    if thrift is None:
        return arb(2) ** -nearness, ctx.prec
    # It loses a little more over a box. The solution is enclosed to twice the bits of the box.
    wanted = nearness - RESERVE
    margin = lost * 21 // 16
    bits = min(ctx.prec, -(-(wanted + margin + lost + 12) // 64) * 64)
    return arb(2) ** -(margin + (wanted if thrift.sharp else wanted // 2 + 4)), bits


def _lost(noise: arb, bits: int) -> int:
    mantissa, exponent = noise.man_exp()
    return max(0, bits + int(exponent) + int(mantissa).bit_length()) if mantissa else 0


def _largest(vector: Sequence[arb], scales: Sequence[float]) -> arb:
    largest = arb(0)
    for entry, scale in zip(vector, scales, strict=True):
        if not entry.is_finite():
            raise too_wide("a Newton step is unbounded")
        largest = largest.max((entry / scale).abs_upper())
    return largest.upper()
