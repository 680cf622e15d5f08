"""The rounds of `POST /v1/forecast-many`: a worker plans each, and its jobs run as a batch's do."""

from collections.abc import Callable
from contextlib import aclosing
from functools import partial

from arbima_service import rounds
from arbima_service.problems import Reply
from arbima_service.schemas.batch import Job
from arbima_service.workers.runner import Runner, Work

JOBS_A_TIME_LIMIT = 2500  # the step that gathers more results than this is given more time, in proportion


async def run_round(jobs: list[bytes], runner: Runner, seconds: float, count: Callable[[Reply], None]) -> list[Reply]:
    """Returns the reply to each job, in their order."""
    numbered = [Job(position, position, "forecast_many", size=len(job)) for position, job in enumerate(jobs)]
    work = Work(numbered, lambda job: partial(rounds.run_job, jobs[job.position]), seconds)
    replies: dict[int, Reply] = {}
    async with aclosing(runner.run_all(work)) as results:
        async for ended in results:
            for job, reply in ended:
                count(reply)
                replies[job.position] = reply
    return [replies[position] for position in range(len(jobs))]
