"""What runs inside a worker process."""

import math
import os
import socket
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property

from arbima_workers import frames, system

GRACE_SECONDS = 1.0  # past the pool's limit, a job has this long to hand back what it has
OWN_GRACE_SECONDS = 3.0  # and past its own, which may be too short even for the estimates
TURN_SECONDS = 0.05  # after this long, a worker that was handed several jobs starts no more of them
READ_AHEAD = 12  # requests; read in a row, each takes a third of the time, since the code stays in the caches

_end = 0.0  # when the alarm is due, on the monotonic clock


@dataclass
class Lines:
    """One side's ends of the two sockets between the pool and a worker."""

    jobs: socket.socket  # calls go one way, and results the other
    bell: socket.socket

    @cached_property
    def room(self) -> int:
        """How many bytes can be sent with nobody reading. The system counts its own bookkeeping as well."""
        return self.jobs.getsockopt(socket.SOL_SOCKET, socket.SO_SNDBUF) // 2

    def close(self) -> None:
        self.jobs.close()
        self.bell.close()


def work(lines: Lines) -> int:
    """Takes one turn after another until the pool closes the line, and returns the exit code."""
    try:
        with lines.jobs.makefile("rb") as incoming:
            system.settle(max_bytes=frames.read(incoming))
            lines.jobs.sendall(b"".join(frames.frame(os.getpid())))
            while turn := frames.read(incoming):
                _take_turn(lines, *turn)
                del turn  # or its bodies would stay while the next ones come
    except ConnectionError:
        pass  # nobody waits for the result
    except MemoryError:
        return system.OUT_OF_MEMORY
    except BaseException:
        system.logger.exception("A worker broke down.")
        return system.BROKE_DOWN
    return 0


def shorten_limit(seconds: float) -> None:
    """Called once the job's own time limit is known."""
    if time.monotonic() + seconds + OWN_GRACE_SECONDS < _end:
        _set_limit(seconds + OWN_GRACE_SECONDS)


def _set_limit(seconds: float) -> None:
    global _end
    _end = time.monotonic() + seconds
    system.end_in(seconds)


def _take_turn(lines: Lines, calls: Sequence[Callable[[], object]], seconds: float) -> None:
    """Sends each result at once, so that a crash costs one job, and with it whether another follows.

    During a turn of several calls the pool does not listen, since to be woken for each result would slow both sides.
    So the worker rings, once: when the turn is over, or before the line is full.
    """
    stop = time.monotonic() + TURN_SECONDS
    is_heard = len(calls) == 1
    unheard_bytes = 0
    for index, call in enumerate(calls):
        if index == 0 or _end < stop + seconds:  # one alarm serves the turn, unless a job has brought it forward
            _set_limit(seconds + GRACE_SECONDS)
        if len(calls) > 1 and index % READ_AHEAD == 0:
            _read_ahead(calls[index : index + READ_AHEAD])
        result = call()
        is_last = index == len(calls) - 1 or time.monotonic() > stop
        if is_last:
            system.end_in(math.inf)
        for piece in frames.frame((result, not is_last)):
            unheard_bytes += len(piece)
            if not is_heard and (is_last or unheard_bytes > lines.room):
                lines.bell.sendall(b"!")
                is_heard = True
            lines.jobs.sendall(piece)
        if is_last:
            return


def _read_ahead(calls: Sequence[Callable[[], object]]) -> None:
    for call in calls:
        if read_ahead := getattr(call, "read_ahead", None):
            read_ahead()
