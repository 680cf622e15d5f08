"""`POST /v1/forecast-many` in steps that workers run, so that its series are shared among them all.

Between the steps the catalogue and its jobs are pickled bytes, which the process that speaks HTTP never opens.
"""

import pickle
from collections.abc import Sequence
from typing import NamedTuple

from arbima import Catalogue
from arbima_service.faults import guarded
from arbima_service.limits import Limits
from arbima_service.operations import read
from arbima_service.problems import RepliedError, Reply
from arbima_service.schemas.many import forecasts_of
from arbima_service.schemas.text.writing import write_answer


class Round(NamedTuple):
    state: bytes
    jobs: list[bytes]


def begin(body: bytes, limits: Limits, seconds: float) -> Round | Reply:
    """Returns the first round, or the refusal of the whole request. `seconds` is the hard limit of each job."""

    def step() -> Round | Reply:
        asked = read("forecast_many", body, limits, seconds)
        return asked if isinstance(asked, Reply) else _next(asked.arguments[0], asked.parts)

    return guarded(step)


def run_job(job: bytes) -> Reply:
    return guarded(lambda: Reply(200, pickle.dumps(pickle.loads(job)())))


def advance(state: bytes, replies: Sequence[Reply]) -> Round | Reply:
    """Returns the next round, or the answer, from the reply to each job of the last."""

    def step() -> Round | Reply:
        catalogue, parts = pickle.loads(state)
        catalogue.take([pickle.loads(reply.body) if reply.status == 200 else RepliedError(reply) for reply in replies])
        return _next(catalogue, parts)

    return guarded(step)


def _next(catalogue: Catalogue, parts: frozenset[str] | None) -> Round | Reply:
    if jobs := catalogue.jobs():
        return Round(pickle.dumps((catalogue, parts)), [pickle.dumps(job) for job in jobs])
    return Reply(200, write_answer(forecasts_of(catalogue), parts))
