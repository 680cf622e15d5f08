"""What a batch needs of the local pool and of a cluster alike."""

from collections.abc import AsyncGenerator, Callable, Sequence
from dataclasses import dataclass
from typing import Protocol, TypeAlias

from arbima_service import operations
from arbima_service.limits import Limits
from arbima_service.problems import Reply
from arbima_service.schemas.batch import Job
from arbima_workers.frames import Buffer, lent
from arbima_workers.inside import shorten_limit

Call: TypeAlias = Callable[[], Reply]
Ended: TypeAlias = list[tuple[Job, Reply]]


def operation_call(name: str, body: Buffer, limits: Limits, seconds: float) -> Call:
    return operations.Call(name, lent(body), limits, seconds, shorten_limit)


@dataclass(frozen=True)
class Work:
    """The jobs of one batch."""

    jobs: Sequence[Job]
    call: Callable[[Job], Call]  # made only when the job's turn comes, since it copies the job's text
    seconds: float
    crowded: Callable[[], bool] = bool  # whether so many results are held back that only one job is to run


class Runner(Protocol):
    async def check(self) -> None:
        """Raises RefusalError if no job could be run now."""

    def run_all(self, work: Work) -> AsyncGenerator[Ended]:
        """Answers each job exactly once, as it ends. It waits for its reader, and closing it stops the work."""

    async def close(self) -> None:
        """From then on, every job is answered with `shutting_down`."""
