"""Running a proof at rising precision, within a time limit."""

import math
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import replace
from typing import Any, TypeVar

from flint import ctx

from arbima.model.inputs.options import Deadline
from arbima.model.results.parts import Reason, Unproved

T = TypeVar("T")
Answer = TypeVar("Answer", bound=Any)  # a result that has a certificate

RESERVE = 96  # bits that a seasonal model with roots near the circle can lose over the box
_RUNGS = 5
# FLINT's precision is global to the process, so the threads of a library user take turns.
_TURN = threading.RLock()
_DEADLINE: ContextVar[Deadline | None] = ContextVar("deadline", default=None)


def climb(attempt: Callable[[], T], digits: int, deadline: Deadline) -> T:
    """Doubles the precision for as long as `attempt` fails for want of it."""
    # Newton's method is run to 5/8 of the precision, and that must cover the digits or a double, and the reserve.
    bits = (max(math.ceil(digits * math.log2(10)), 64) + RESERVE) * 8 // 5
    spent = 0.0
    for _ in range(_RUNGS - 1):
        began = time.monotonic()
        try:
            with working(bits, deadline):
                check_time(spent)  # no rung is quicker than the one below it
                return attempt()
        except Unproved as failure:
            if failure.reason is not Reason.PRECISION_EXHAUSTED:
                raise
        bits = 2 * bits
        spent = time.monotonic() - began
    with working(bits, deadline):
        check_time(spent)
        return attempt()


def certified(plain: Answer, attempt: Callable[[], Answer], digits: int, deadline: Deadline) -> Answer:
    """What `attempt` proves, or else `plain` with the reason why it proves nothing."""
    try:
        return climb(attempt, digits, deadline)
    except Unproved as failure:
        return replace(plain, certificate=failure.certificate)


@contextmanager
def working(bits: int, deadline: Deadline | None = None) -> Iterator[None]:
    """Sets the precision, and the deadline that `check_time` watches."""
    with _TURN:
        before = ctx.prec
        token = _DEADLINE.set(deadline)
        ctx.prec = bits
        try:
            check_time()
            yield
        finally:
            ctx.prec = before
            _DEADLINE.reset(token)


def check_time(needed: float = 0.0) -> None:
    """Gives up unless `needed` more seconds are left. FLINT cannot be interrupted, so long loops call this."""
    deadline = _DEADLINE.get()
    if deadline is not None and deadline.remaining <= needed:
        raise Unproved(Reason.TIME_LIMIT, "the proof would outlast the time limit; raise time_limit")
