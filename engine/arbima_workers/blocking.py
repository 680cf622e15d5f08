"""A batch for a caller who has no event loop, or whose loop is busy running a notebook's cell."""

import asyncio
import threading
from collections.abc import Coroutine, Generator, Iterator
from contextlib import contextmanager
from typing import Any, TypeVar

from arbima_workers.failures import Failure, WorkerLostError
from arbima_workers.pool import Pool
from arbima_workers.turns import Work

J = TypeVar("J")
T = TypeVar("T")

WAKE_SECONDS = 0.2  # Ctrl-C may not interrupt a wait, as on Windows


def run_all(work: Work[J, T], size: int, prepare: str) -> Generator[tuple[J, T | Failure]]:
    """Each job and its outcome, as they end. Ctrl-C, or closing this, ends the workers at once.

    Raises WorkerLostError if no worker can start.
    """
    with _loop_in_a_thread() as loop:
        pool = _wait(loop, _open(size, prepare))
        try:
            _wait(loop, pool.started())
            if not pool.warm:
                raise WorkerLostError("no worker could start")
            results = pool.run_all(work)

            async def more() -> list[tuple[J, T | Failure]]:
                return await anext(results, [])

            while ended := _wait(loop, more()):
                yield from ended
        finally:
            _wait(loop, pool.close())


async def _open(size: int, prepare: str) -> Pool:
    return Pool(size, prepare)


def _wait(loop: asyncio.AbstractEventLoop, step: Coroutine[Any, Any, T]) -> T:
    future = asyncio.run_coroutine_threadsafe(step, loop)
    done = threading.Event()
    future.add_done_callback(lambda _: done.set())
    while not done.wait(WAKE_SECONDS):
        pass
    return future.result()


@contextmanager
def _loop_in_a_thread() -> Iterator[asyncio.AbstractEventLoop]:
    loop = asyncio.new_event_loop()
    stop = asyncio.Event()

    def run() -> None:
        with asyncio.Runner(loop_factory=lambda: loop) as runner:  # as it closes, it cancels whatever still runs
            runner.run(stop.wait())

    thread = threading.Thread(target=run, name="arbima-pool", daemon=True)
    thread.start()
    try:
        yield loop
    finally:
        loop.call_soon_threadsafe(stop.set)
        thread.join()
