"""Batch jobs on a Dask cluster. Jobs change nothing, so whatever the cluster loses is simply run again."""

import asyncio
import math
import time
from collections.abc import AsyncGenerator, Iterator, Sequence
from contextlib import aclosing, suppress
from dataclasses import replace
from itertools import islice
from uuid import uuid4

from distributed import Client, KilledWorker

from arbima_service.api.refusals import RefusalError, cluster_unavailable, shutting_down, worker_lost
from arbima_service.logs import logger, request_id
from arbima_service.problems import Reply
from arbima_service.schemas.batch import Job
from arbima_service.workers.pool import Pool
from arbima_service.workers.remote import PoolPlugin, run_chunk
from arbima_service.workers.runner import Ended, Work

LARGEST_CHUNK = 32  # enough jobs to hide Dask's round trip of 20 to 30 ms
CHUNK_BYTES = 2**21  # unless one job is larger
LARGEST_JOB_BYTES = 2**24  # Dask copies a job whole, in the event loop, so a larger one stays on this machine
CHUNKS_A_THREAD = 2  # one running and one ready
CONNECT_SECONDS = 3
OUTAGE_SECONDS = 15  # how long a batch waits for a scheduler or workers that have gone
PROBE_SECONDS = 1
ATTEMPTS = 3


class OutageError(Exception):
    """The scheduler, or the last worker, has been gone for too long."""


class Cluster:
    """Connects on first use and after each failure, so the service outlives its scheduler."""

    def __init__(self, address: str, fallback: Pool) -> None:
        self._address = address
        self._fallback = fallback
        self._closed = False
        self._client: Client | None = None
        self._connecting = asyncio.Lock()
        self._threads = 0
        self._next_probe = 0.0
        self._down_since: float | None = None

    async def check(self) -> None:
        self._next_probe = math.inf  # one probe at a time is enough
        threads = 0
        cause = "The Dask scheduler has no workers."
        try:
            threads = await self._count_threads()
        except Exception as error:
            logger.warning("The Dask scheduler cannot be used (%s).", type(error).__name__)
            is_unreachable = isinstance(error, OSError)
            cause = "The Dask scheduler cannot be reached." if is_unreachable else "The cluster could not load Arbima."
        finally:
            self._next_probe = time.monotonic() + PROBE_SECONDS
        if not threads:
            self._down_since = self._down_since or time.monotonic()
            raise RefusalError(cluster_unavailable(cause))
        self._threads = threads
        self._down_since = None

    async def run_all(self, work: Work) -> AsyncGenerator[Ended]:
        """Starts more chunks only as results are taken, which bounds the memory."""
        chunks = (self._run(replace(work, jobs=chunk)) for chunk in self._chunks(work.jobs))
        running: set[asyncio.Task[Ended]] = set()
        try:
            while True:
                width = 1 if work.crowded() else CHUNKS_A_THREAD * self._threads
                running.update(map(asyncio.create_task, islice(chunks, max(0, width - len(running)))))
                if not running:
                    return
                done, running = await asyncio.wait(running, return_when=asyncio.FIRST_COMPLETED)
                yield [ended for task in done for ended in task.result()]
        finally:
            for task in running:
                task.cancel()

    async def close(self) -> None:
        self._closed = True
        await self._disconnect()

    async def _disconnect(self) -> None:
        client = self._client
        self._client = None
        if client:
            with suppress(Exception):
                await asyncio.wait_for(client.close(), CONNECT_SECONDS)

    def _chunks(self, jobs: Sequence[Job]) -> Iterator[Sequence[Job]]:
        """They shrink toward the end, so that the workers finish together."""
        start = 0
        while start < len(jobs):
            count = min(LARGEST_CHUNK, 1 + (len(jobs) - start) // (2 * CHUNKS_A_THREAD * self._threads))
            while count > 1 and sum(job.size for job in jobs[start : start + count]) > CHUNK_BYTES:
                count //= 2
            yield jobs[start : start + count]
            start += count

    async def _run(self, chunk: Work) -> Ended:
        """Dask reruns the chunk of a worker that dies. This reruns it after a restart, or else on this machine."""
        for _ in range(ATTEMPTS if chunk.jobs[0].size <= LARGEST_JOB_BYTES else 0):
            try:
                return list(zip(chunk.jobs, await self._submit(chunk), strict=True))
            except KilledWorker:  # each of several workers died on it
                return [(job, worker_lost()) for job in chunk.jobs]
            except OutageError:
                break
            except Exception as error:
                logger.warning("The cluster failed to run %d jobs (%s).", len(chunk.jobs), type(error).__name__)
                await asyncio.sleep(0 if self._closed else PROBE_SECONDS)
        if self._closed:
            return [(job, shutting_down()) for job in chunk.jobs]
        logger.warning("%d jobs run on this machine in place of the cluster.", len(chunk.jobs))
        async with aclosing(self._fallback.run_all(chunk)) as results:
            return [each async for ended in results for each in ended]

    async def _submit(self, chunk: Work) -> list[Reply]:
        while not await self._is_up() or self._client is None:
            await asyncio.sleep(PROBE_SECONDS)
        key = f"arbima-{uuid4()}"
        client = self._client
        calls = list(map(chunk.call, chunk.jobs))
        future = client.submit(run_chunk, key, calls, chunk.seconds, request_id.get(), key=key)
        result: asyncio.Future[list[Reply]] = asyncio.ensure_future(future)
        try:
            while not (await asyncio.wait([result], timeout=PROBE_SECONDS))[0]:
                await self._is_up()
                if self._client is not client:
                    raise ConnectionResetError
            if result.cancelled():  # by Dask, which must not pass for a caller who has hung up
                raise ConnectionResetError
            return result.result()
        finally:
            result.cancel()
            future.release()

    async def _is_up(self) -> bool:
        """Raises OutageError when it has been down for long. Dask itself would wait for ever for a worker."""
        if self._closed:
            raise OutageError
        if time.monotonic() > self._next_probe:
            with suppress(RefusalError):
                await self.check()
        if self._down_since is not None and time.monotonic() > self._down_since + OUTAGE_SECONDS:
            raise OutageError
        return self._down_since is None

    async def _count_threads(self) -> int:
        async with asyncio.timeout(2 * CONNECT_SECONDS), self._connecting:
            if self._client is None or self._client.status != "running":
                await self._disconnect()
                self._client = Client(self._address, asynchronous=True, timeout=CONNECT_SECONDS, set_as_default=False)
                await self._client
            client = self._client
            await client.register_plugin(PoolPlugin())  # each time, since a restarted scheduler has forgotten it
            return sum((await client.nthreads()).values())
