"""Why a job has no result."""

from dataclasses import dataclass
from enum import Enum, auto


class Cause(Enum):
    TIME_LIMIT = auto()
    OUT_OF_MEMORY = auto()
    WORKER_LOST = auto()
    WAITED_TOO_LONG = auto()
    POOL_CLOSED = auto()


@dataclass(frozen=True)
class Failure:
    """It takes the place of a job's result. The library and the service each put it into their own words."""

    cause: Cause
    detail: str = ""  # for a log; it holds no data


class WorkerLostError(Exception):
    """The worker died, or none could be started. The text names the cause, and holds no data."""
