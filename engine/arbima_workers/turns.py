"""A batch on the local workers. Short jobs go several to a turn, since a round trip costs as much as a short job."""

import asyncio
import math
import time
from collections import deque
from collections.abc import AsyncGenerator, Callable, Sequence
from contextlib import AbstractAsyncContextManager
from dataclasses import dataclass
from typing import Generic, TypeVar

from arbima_workers.failures import Failure
from arbima_workers.frames import PIECE
from arbima_workers.inside import TURN_SECONDS
from arbima_workers.worker import Worker

J = TypeVar("J")
T = TypeVar("T")

MOST_UNREAD_BYTES = 2**20  # of results; then no turn begins until the reader has taken them
MOST_JOBS = 256  # in a turn
FILLED = 0.8  # the share of a turn that its jobs should take; a job that does not fit is sent in vain
GROWTH = 4  # a turn has at most this many times the jobs of the last


@dataclass(frozen=True)
class Work(Generic[J, T]):
    """The jobs of one batch."""

    jobs: Sequence[J]
    call: Callable[[J], Callable[[], T]]  # made only when the job's turn comes, since it may copy the job's data
    seconds: float  # for each job; it may be infinite
    size: Callable[[J], int] = lambda _: 0  # in bytes, so that large jobs travel alone
    crowded: Callable[[], bool] = lambda: False  # whether so many results are held back that only one job is to run


class Turns(Generic[J, T]):
    """Keeps up to `width` workers busy. `borrow` lends one for a turn."""

    def __init__(self, work: Work[J, T], width: int, borrow: Callable[[], AbstractAsyncContextManager[Worker]]) -> None:
        self._work = work
        self._width = width
        self._borrow = borrow
        self._waiting = deque(work.jobs)
        self._ended: list[tuple[J, T | Failure]] = []
        self._unread = 0
        self._news = asyncio.Event()
        self._lanes: set[asyncio.Task[None]] = set()
        self._count = 1  # how many jobs the next turn takes

    async def results(self) -> AsyncGenerator[list[tuple[J, T | Failure]]]:
        left = len(self._waiting)
        try:
            while left:
                self._add_lanes()
                await self._news.wait()
                self._news.clear()
                ended = self._ended
                self._ended = []
                self._unread = 0
                left -= len(ended)
                if ended:
                    yield ended
        finally:
            for lane in self._lanes:
                lane.cancel()

    def _add_lanes(self) -> None:
        for lane in [lane for lane in self._lanes if lane.done()]:
            self._lanes.remove(lane)
            lane.result()
        wanted = min(1 if self._work.crowded() else self._width, len(self._lanes) + len(self._waiting))
        while len(self._lanes) < wanted:
            self._lanes.add(asyncio.create_task(self._lane()))

    async def _lane(self) -> None:
        try:
            while True:
                async with self._borrow() as worker:
                    if self._waiting:
                        await self._turn(worker, self._take())
                if not self._waiting or self._unread > MOST_UNREAD_BYTES or self._work.crowded():
                    return
        finally:
            self._news.set()

    def _take(self) -> deque[J]:
        """Fewer toward the end, so that the workers finish together."""
        count = min(self._count, 1 + len(self._waiting) // self._width)
        taken = deque([self._waiting.popleft()])
        size = self._work.size(taken[0])
        while self._waiting and len(taken) < count:
            size += self._work.size(self._waiting[0])
            if size > PIECE:
                break
            taken.append(self._waiting.popleft())
        return taken

    async def _turn(self, worker: Worker, taken: deque[J]) -> None:
        done = 0

        def deliver(result: T | Failure, size: int) -> None:
            nonlocal done
            done += 1
            if taken:  # or else the job was given back just as it began, and its answer comes from another turn
                self._ended.append((taken.popleft(), result))
                self._unread += size

        # A long job is not to hold up the results before it, nor the jobs behind it.
        overdue = asyncio.get_running_loop().call_later(3 * TURN_SECONDS, self._give_back, taken, 1)
        began = time.perf_counter()
        try:
            await worker.run(list(map(self._work.call, taken)), self._work.seconds, deliver)
        finally:
            overdue.cancel()
        self._give_back(taken, 0)
        at_this_pace = done * FILLED * TURN_SECONDS / (time.perf_counter() - began)
        self._count = min(math.ceil(at_this_pace), GROWTH * done, MOST_JOBS)

    def _give_back(self, taken: deque[J], keep: int) -> None:
        while len(taken) > keep:
            self._waiting.appendleft(taken.pop())
        self._news.set()
