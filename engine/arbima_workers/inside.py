"""What runs inside a worker process."""

import math
import socket
import time
from collections.abc import Callable, Sequence

from arbima_workers import frames, system

GRACE_SECONDS = 1.0  # past the pool's limit, a job has this long to hand back what it has
OWN_GRACE_SECONDS = 3.0  # and past its own, which may be too short even for the estimates
TURN_SECONDS = 0.025  # after this long, a worker that was handed several jobs starts no more of them
READ_AHEAD = 12  # requests; read in a row, each takes a third of the time, since the code stays in the caches

_end = 0.0  # when the alarm is due, on the monotonic clock


def work(line: socket.socket, pid: int) -> int:
    """Takes one turn after another until the pool closes the line, and returns the exit code."""
    try:
        with line, line.makefile("rb") as incoming:
            system.settle(max_bytes=frames.read(incoming))
            _send(line, pid)
            while turn := frames.read(incoming):
                _take_turn(line, *turn)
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


def _take_turn(line: socket.socket, calls: Sequence[Callable[[], object]], seconds: float) -> None:
    """Sends each result at once, so that a crash costs one job, and with it whether another follows."""
    stop = time.monotonic() + TURN_SECONDS
    for index, call in enumerate(calls):
        if index == 0 or _end < stop + seconds:  # one alarm serves the turn, unless a job has brought it forward
            _set_limit(seconds + GRACE_SECONDS)
        if len(calls) > 1 and index % READ_AHEAD == 0:
            _read_ahead(calls[index : index + READ_AHEAD])
        result = call()
        if index == len(calls) - 1 or time.monotonic() > stop:
            break
        _send(line, (result, True))
    system.end_in(math.inf)
    _send(line, (result, False))


def _read_ahead(calls: Sequence[Callable[[], object]]) -> None:
    for call in calls:
        if read_ahead := getattr(call, "read_ahead", None):
            read_ahead()


def _send(line: socket.socket, message: object) -> None:
    for piece in frames.frame(message):
        line.sendall(piece)
