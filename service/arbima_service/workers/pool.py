"""The workers on this machine, as the service uses them: whatever goes wrong with a job becomes a problem document."""

import pickle
from collections.abc import AsyncGenerator, Callable
from contextlib import aclosing
from dataclasses import dataclass
from operator import attrgetter
from typing import Generic, TypeVar, cast

from arbima_service.api import refusals
from arbima_service.faults import guarded, out_of_memory
from arbima_service.logs import logger, request_id
from arbima_service.operations import Call
from arbima_service.problems import Reply
from arbima_service.workers.runner import Ended, Work
from arbima_workers import pool, turns
from arbima_workers.failures import Cause, Failure
from arbima_workers.frames import PIECE

T = TypeVar("T")

PREPARE = "arbima_service.workers.warming:prepare"


class Pool:
    """Create it inside the event loop."""

    def __init__(self, size: int, max_worker_bytes: int | None = None) -> None:
        self.workers = pool.Pool(size, PREPARE, max_worker_bytes)

    async def run(self, call: Callable[[], T], seconds: float, patience: float | None = None) -> T | Reply:
        """The call's result, or the problem that stopped it. `patience` bounds the wait for a worker."""
        outcome = await self.workers.run(_Guarded(call, request_id.get()), seconds, patience)
        return _explain(outcome, seconds, patience) if isinstance(outcome, Failure) else outcome

    async def check(self) -> None:
        """This runner is always at hand."""

    async def run_all(self, work: Work) -> AsyncGenerator[Ended]:
        owner = request_id.get()
        batch = turns.Work(
            work.jobs, lambda job: _Guarded(work.call(job), owner), work.seconds, attrgetter("size"), work.crowded
        )
        async with aclosing(self.workers.run_all(batch)) as results:
            async for ended in results:
                yield [
                    (job, _explain(outcome, work.seconds) if isinstance(outcome, Failure) else outcome)
                    for job, outcome in ended
                ]

    async def close(self) -> None:
        await self.workers.close()


@dataclass
class _Guarded(Generic[T]):
    """A call that never raises, and that logs under the id of its request."""

    call: Callable[[], T]
    owner: str | None

    def read_ahead(self) -> None:
        if isinstance(self.call, Call):
            request_id.set(self.owner)
            self.call.read_ahead()

    def __call__(self) -> T | Reply:
        request_id.set(self.owner)
        result = guarded(self.call)
        if isinstance(result, Reply) and len(result.body) > PIECE:  # so that it crosses without a copy
            return result._replace(body=cast(bytes, pickle.PickleBuffer(result.body)))
        return result


def _explain(failure: Failure, seconds: float, patience: float | None = None) -> Reply:
    match failure.cause:
        case Cause.POOL_CLOSED:
            return refusals.shutting_down()
        case Cause.WAITED_TOO_LONG:
            return refusals.waited_too_long(patience or 0)
        case Cause.TIME_LIMIT:
            logger.warning("A job ran past its time limit. Its worker was replaced.")
            return refusals.time_limit(seconds)
        case Cause.OUT_OF_MEMORY:
            logger.warning("A job ran out of memory. Its worker was replaced.")
            return out_of_memory()
        case Cause.WORKER_LOST:
            logger.warning("A worker died during a job (%s), and was replaced.", failure.detail)
            return refusals.worker_lost()
