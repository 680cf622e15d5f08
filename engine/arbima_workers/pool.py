"""The workers on this machine, shared fairly between single requests and batches."""

import asyncio
from collections import deque
from collections.abc import AsyncGenerator, AsyncIterator, Callable
from contextlib import asynccontextmanager
from typing import TypeVar

from arbima_workers.failures import Cause, Failure
from arbima_workers.launch import start_template
from arbima_workers.system import allowed_workers
from arbima_workers.turns import Turns, Work
from arbima_workers.worker import Worker

J = TypeVar("J")
T = TypeVar("T")

PATROL_SECONDS = 0.5


class Pool:
    """Jobs get a worker in the order in which they ask. Create it inside the event loop.

    `prepare` names a function, as `module:function`, that loads whatever the jobs need. A job is a callable that
    pickles. It is to catch its own exceptions, since one that escapes costs its worker.
    """

    def __init__(self, size: int, prepare: str, max_worker_bytes: int | None = None) -> None:
        start_template(prepare)
        size = allowed_workers(size)
        self.size = size
        self.waiting = 0
        self.restarts = 0
        self._workers = [Worker(prepare, max_worker_bytes, self._count_restart) for _ in range(size)]
        self._idle = deque(self._workers)
        self._turn = asyncio.Semaphore(size)
        # All batches together hold no more places than there are workers, so a single request is never behind them.
        self._batch_turn = asyncio.Semaphore(size)
        self._patrol = asyncio.create_task(self._revive_idle())

    @property
    def busy(self) -> int:
        return self.size - len(self._idle)

    @property
    def ready(self) -> int:
        return sum(worker.ready for worker in self._workers)

    @property
    def warm(self) -> bool:
        """It stays true while a worker is being replaced, which takes a moment."""
        return any(worker.can_start for worker in self._workers)

    async def started(self) -> None:
        """Waits for every worker's first start."""
        await asyncio.gather(*(worker.started() for worker in self._workers))

    async def run(self, call: Callable[[], T], seconds: float, patience: float | None = None) -> T | Failure:
        """The call's result, or the failure that stopped it. Cancelling this frees the worker.

        `patience` bounds the wait for a worker, but for a call that comes during the first start.
        """
        try:
            async with asyncio.timeout(patience if self._turn.locked() and self.warm else None):
                worker = await self._take()
        except TimeoutError:
            return Failure(Cause.WAITED_TOO_LONG)
        results: list[T | Failure] = []
        try:
            await worker.run([call], seconds, lambda result, _: results.append(result))
        finally:
            self._give_back(worker)
        return results[0]

    def run_all(self, work: Work[J, T]) -> AsyncGenerator[list[tuple[J, T | Failure]]]:
        """Answers each job exactly once, as it ends. It waits for its reader, and closing it stops the work."""
        return Turns(work, self.size, self._borrow_for_batch).results()

    async def close(self) -> None:
        self._patrol.cancel()
        for worker in self._workers:
            worker.close()

    @asynccontextmanager
    async def _borrow_for_batch(self) -> AsyncIterator[Worker]:
        async with self._batch_turn:
            worker = await self._take()
            try:
                yield worker
            finally:
                self._give_back(worker)

    async def _take(self) -> Worker:
        self.waiting += 1
        try:
            await self._turn.acquire()
        finally:
            self.waiting -= 1
        return self._idle.pop()  # the last to work, whose caches are warm

    def _give_back(self, worker: Worker) -> None:
        if worker.ready:
            self._idle.append(worker)
        else:
            self._idle.appendleft(worker)
        self._turn.release()

    async def _revive_idle(self) -> None:
        while True:
            await asyncio.sleep(PATROL_SECONDS)
            for worker in self._idle:
                worker.revive()

    def _count_restart(self) -> None:
        self.restarts += 1
