"""A batch's results as they end, in either of its two forms. Both are sent piece by piece, to bound the memory."""

from collections.abc import AsyncGenerator, Callable, Sequence
from contextlib import aclosing

from arbima_service.limits import Limits
from arbima_service.problems import Reply
from arbima_service.schemas.batch import Job, result_parts
from arbima_service.workers.runner import Call, Ended, Runner, Work, operation_call
from arbima_workers.frames import Buffer, in_pieces

MOST_HELD_BYTES = 2**26  # of results that wait for an earlier job; beyond it, the batch waits for that job too
REFUSALS_AT_A_TIME = 500


class Batch:
    def __init__(self, body: Buffer, jobs: Sequence[Job], limits: Limits, seconds: float) -> None:
        self._body = memoryview(body)
        self._jobs = jobs
        self._limits = limits
        self._seconds = seconds
        self._held: dict[int, Reply] = {}
        self._held_bytes = 0
        self._due = 0

    async def text(self, runner: Runner, count: Callable[[Reply], None], lines: bool) -> AsyncGenerator[bytes]:
        """As NDJSON, or as one document."""
        yield b"" if lines else b'{"results":['  # even an empty piece sends the headers
        async with aclosing(self._results(runner)) as results:
            async for ended in results:
                for _, reply in ended:
                    count(reply)
                for piece in in_pieces(_as_lines(ended) if lines else self._in_order(ended)):
                    yield piece
        if not lines:
            yield b"]}"

    async def _results(self, runner: Runner) -> AsyncGenerator[Ended]:
        refused = [(job, job.refusal) for job in self._jobs if job.refusal]
        for start in range(0, len(refused), REFUSALS_AT_A_TIME):
            yield refused[start : start + REFUSALS_AT_A_TIME]
        jobs = [job for job in self._jobs if not job.refusal]
        work = Work(jobs, self._call, self._seconds, lambda: self._held_bytes > MOST_HELD_BYTES)
        async with aclosing(runner.run_all(work)) as results:
            async for ended in results:
                yield ended

    def _call(self, job: Job) -> Call:
        return operation_call(job.operation, job.text(self._body), self._limits, self._seconds)

    def _in_order(self, ended: Ended) -> list[bytes]:
        """A result is held only until those before it have ended."""
        for job, reply in ended:
            self._held[job.position] = reply
            self._held_bytes += len(reply.body)
        parts: list[bytes] = []
        while due := self._held.pop(self._due, None):
            parts += [b"," if self._due else b"", *result_parts(self._jobs[self._due], due)]
            self._held_bytes -= len(due.body)
            self._due += 1
        return parts


def _as_lines(ended: Ended) -> list[bytes]:
    return [part for job, reply in ended for part in (*result_parts(job, reply), b"\n")]
