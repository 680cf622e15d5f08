"""What a worker needs of the operating system, and what stands in for it on Windows."""

import faulthandler
import logging
import math
import os
import signal
import socket
import sys
from contextlib import suppress
from functools import cache
from pathlib import Path

logger = logging.getLogger("arbima")

CAN_FORK = hasattr(os, "fork") and hasattr(socket, "send_fds")
HAS_TIMER = hasattr(signal, "setitimer") and hasattr(signal, "SIGALRM")
KILL = getattr(signal, "SIGKILL", signal.SIGTERM)
MOST_WORKERS_ON_WINDOWS = 61
ONE_THREAD = dict.fromkeys(
    ("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS"), "1"
)

# The exit codes of a worker.
EXPIRED = -signal.SIGALRM if HAS_TIMER else 1  # `end_in` has ended it
OUT_OF_MEMORY = 12
BROKE_DOWN = 70


def allowed_workers(wanted: int) -> int:
    return min(wanted, MOST_WORKERS_ON_WINDOWS) if sys.platform == "win32" else wanted


def end_in(seconds: float) -> None:
    """Ends this process then, inside compiled code too, and even if its owner is gone. Infinity calls it off."""
    never = math.isinf(seconds)
    if HAS_TIMER:
        signal.setitimer(signal.ITIMER_REAL, 0 if never else seconds)
    elif never:
        faulthandler.cancel_dump_traceback_later()
    else:
        faulthandler.dump_traceback_later(seconds, exit=True, file=_nowhere())  # its thread needs no GIL


def settle(max_bytes: int | None) -> None:
    """Sets the signals and the memory limit of a new worker."""
    # A handler in Python would wait for FLINT to return.
    signal.signal(signal.SIGTERM, signal.SIG_DFL)
    if HAS_TIMER:
        signal.signal(signal.SIGALRM, signal.SIG_DFL)
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the owner decides what Ctrl-C stops
    if max_bytes:
        _limit_memory(max_bytes)
    with suppress(OSError):  # when memory runs out, Linux is to take a worker and spare its owner
        Path("/proc/self/oom_score_adj").write_text("1000")


def _limit_memory(max_bytes: int) -> None:
    try:
        import resource

        resource.setrlimit(resource.RLIMIT_DATA, (max_bytes, max_bytes))
    except (ImportError, OSError, ValueError) as error:
        logger.warning("This system refuses to limit a worker's memory (%s). The worker runs with no limit.", error)


@cache
def _nowhere() -> int:
    return os.open(os.devnull, os.O_WRONLY)
