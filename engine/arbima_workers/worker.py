"""A place in the pool, filled by one process after another."""

import asyncio
from collections.abc import Callable, Sequence
from typing import Any, TypeVar

from arbima_workers.failures import Cause, Failure, WorkerLostError
from arbima_workers.inside import TURN_SECONDS
from arbima_workers.process import Process
from arbima_workers.system import logger

T = TypeVar("T")

STUCK_SECONDS = 4.0  # this long past its limit, the pool ends a process that its own alarm has not
DOZE_SECONDS = 1.5 * TURN_SECONDS  # the longest that a result lies unread behind a long job
ATTEMPTS = 3
RETRY_SECONDS = 2.0  # after a start that failed


class Worker:
    def __init__(self, prepare: str, max_bytes: int | None, on_restart: Callable[[], None]) -> None:
        self.can_start = False  # whether the last start that has ended succeeded
        self._closed = False
        self._prepare = prepare
        self._max_bytes = max_bytes
        self._on_restart = on_restart
        self._process = asyncio.create_task(self._start())

    @property
    def ready(self) -> bool:
        return (process := self._current()) is not None and not process.life.done()

    async def started(self) -> Process | None:
        if not self._process.done():
            await asyncio.wait([self._process])
        return self._current()

    async def run(
        self,
        calls: Sequence[Callable[[], T]],
        seconds: float,
        deliver: Callable[[T | Failure, int], None],
    ) -> None:
        """Delivers the result, with its size in bytes, of the first call and of as many more as fit in a turn.

        A call that fails ends the turn, with the failure as its result. Cancelling this ends the process.
        """
        try:
            process, ((result, more), size) = await self._begin(calls, seconds)
            deliver(result, size)
            if more:
                async with asyncio.timeout(seconds + STUCK_SECONDS):
                    while more:
                        (result, more), size = await process.receive()
                        deliver(result, size)
        except (TimeoutError, MemoryError, WorkerLostError, ConnectionError) as error:
            self._restart()
            deliver(Failure(Cause.POOL_CLOSED) if self._closed else _failure(error), 0)
        except BaseException:
            if self._process.done():  # one that is still starting has no job to stop
                self._restart()
            raise

    def revive(self) -> None:
        """Replaces the process if it has died while idle."""
        if self._process.done() and not self.ready:
            self._restart()

    def close(self) -> None:
        self._closed = True
        self._stop()

    async def _begin(self, calls: Sequence[object], seconds: float) -> tuple[Process, tuple[Any, int]]:
        """The process that took the turn, and its first message."""
        for _ in range(ATTEMPTS):
            self.revive()
            if (process := await self.started()) and not self._closed:
                try:
                    async with asyncio.timeout(seconds + STUCK_SECONDS):
                        await process.send((calls, seconds))
                        if len(calls) > 1:
                            await process.doze(DOZE_SECONDS)
                        return process, await process.receive()
                except ConnectionError:  # it never began the job, so the job is not at fault
                    self._restart()
        raise WorkerLostError("no process took the job")

    def _current(self) -> Process | None:
        return self._process.result() if self._process.done() and not self._process.cancelled() else None

    def _stop(self) -> None:
        self._process.cancel()
        if process := self._current():
            process.kill()

    async def _start(self) -> Process | None:
        try:
            process = await Process.start(self._prepare, self._max_bytes)
        except Exception as error:
            logger.error("A worker could not start: %r", error)
            self.can_start = False
            await asyncio.sleep(RETRY_SECONDS)
            return None
        self.can_start = True
        return process

    def _restart(self) -> None:
        if not self._closed:
            self._stop()
            self._on_restart()
            self._process = asyncio.create_task(self._start())


def _failure(error: Exception) -> Failure:
    if isinstance(error, TimeoutError):
        return Failure(Cause.TIME_LIMIT)
    if isinstance(error, MemoryError):
        return Failure(Cause.OUT_OF_MEMORY)
    return Failure(Cause.WORKER_LOST, str(error))
