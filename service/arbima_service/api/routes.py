"""The routes. None reads a body: the bytes go to a worker as they came, and `openapi` describes them."""

from collections.abc import Awaitable, Callable
from dataclasses import dataclass
from functools import partial
from typing import TypeAlias, TypeVar

from prometheus_client import CONTENT_TYPE_PLAIN_0_0_4
from pydantic import ValidationError
from starlette.datastructures import QueryParams
from starlette.requests import Request
from starlette.responses import JSONResponse, Response
from starlette.types import Receive, Scope, Send

from arbima import TableOptions
from arbima_service import rounds
from arbima_service.api.batch import Batch
from arbima_service.api.intake import Intake
from arbima_service.api.many import JOBS_A_TIME_LIMIT, run_round
from arbima_service.api.metrics import Metrics
from arbima_service.api.refusals import RefusalError, not_ready
from arbima_service.api.responses import JSON, NDJSON, Stream, respond, respond_in_pieces, while_connected
from arbima_service.limits import Limits
from arbima_service.problems import Reply, problem
from arbima_service.schemas import tables
from arbima_service.schemas.batch import split_batch
from arbima_service.schemas.validation import invalid_request
from arbima_service.workers.pool import Pool
from arbima_service.workers.runner import Runner, operation_call
from arbima_workers.frames import PIECE, lent

T = TypeVar("T")


@dataclass(frozen=True)
class Backend:
    """What the routes share while the service runs."""

    intake: Intake
    pool: Pool
    batch_runner: Runner
    metrics: Metrics
    limits: Limits
    seconds: float
    patience: float  # for the wait in the queue

    async def run(self, request: Request, call: Callable[[], T]) -> T | Reply:
        return await while_connected(request.receive, self.pool.run(call, self.seconds, self.patience))

    async def close(self) -> None:
        """Every job that is running or waiting is answered with `shutting_down`."""
        await self.pool.close()
        await self.batch_runner.close()


Handler: TypeAlias = Callable[[Backend, Request, bytearray], Awaitable[Reply | Response]]


@dataclass(frozen=True)
class Admitted:
    """An endpoint whose request keeps its place in the queue until the last byte of the answer has gone."""

    handler: Handler
    is_json: bool = True

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        request = Request(scope, receive)
        backend: Backend = request.state.backend
        async with backend.intake.admit(request, self.is_json) as body:
            answer = await self.handler(backend, request, body)
            if isinstance(answer, Response):
                await answer(scope, receive, send)
            elif answer.status == 200 and len(answer.body) > PIECE:
                with backend.intake.sending(len(answer.body)):
                    await respond_in_pieces(answer)(scope, receive, send)
            else:
                await respond(answer)(scope, receive, send)


async def run_operation(name: str, backend: Backend, request: Request, body: bytearray) -> Reply:
    reply = await backend.run(request, operation_call(name, body, backend.limits, backend.seconds))
    backend.metrics.count_proof(reply)
    return reply


async def run_batch(backend: Backend, request: Request, body: bytearray) -> Reply | Response:
    jobs = await backend.run(request, partial(split_batch, lent(body), backend.limits))
    if isinstance(jobs, Reply):
        return jobs
    await backend.batch_runner.check()
    lines = _prefers_lines(request.headers.get("accept", ""))
    batch = Batch(body, jobs, backend.limits, backend.seconds)
    return Stream(batch.text(backend.batch_runner, backend.metrics.count_job, lines), NDJSON if lines else JSON)


async def forecast_many(backend: Backend, request: Request, body: bytearray) -> Reply:
    step = await backend.run(request, partial(rounds.begin, lent(body), backend.limits, backend.seconds))
    seconds = backend.seconds
    while not isinstance(step, Reply):
        seconds = max(seconds, backend.seconds * len(step.jobs) / JOBS_A_TIME_LIMIT)
        await backend.batch_runner.check()
        running = run_round(step.jobs, backend.batch_runner, backend.seconds, backend.metrics.count_job)
        replies = await while_connected(request.receive, running)
        # With so much done, it waits for a worker however long the queue.
        advancing = backend.pool.run(partial(rounds.advance, step.state, replies), seconds)
        step = await while_connected(request.receive, advancing)
    return step


async def read_table(backend: Backend, request: Request, body: bytearray) -> Reply:
    options = _table_options(request.query_params)
    return await backend.run(request, partial(tables.run, lent(body), options, backend.limits))


async def health(request: Request) -> Response:
    return JSONResponse({"status": "ok"})


async def readiness(request: Request) -> Response:
    return JSONResponse({"status": "ok"}) if request.state.backend.pool.workers.warm else respond(not_ready())


async def metrics(request: Request) -> Response:
    return Response(request.state.backend.metrics.text(), media_type=CONTENT_TYPE_PLAIN_0_0_4)


def _prefers_lines(accept: str) -> bool:
    """Whether NDJSON is the first that the caller names of the two forms."""
    named = (item.partition(";")[0].strip() for item in accept.lower().split(","))
    return next((kind for kind in named if kind in (JSON, NDJSON)), JSON) == NDJSON


def _table_options(query: QueryParams) -> TableOptions:
    lists = {name: query.getlist(name) for name in ("missing", "corrections")}
    if any(len(query.getlist(name)) > 1 for name in query if name not in lists):
        raise RefusalError(problem("invalid_request", "An option appears twice in the query. Give it once."))
    try:
        return TableOptions.model_validate({**query, **lists})
    except ValidationError as error:
        raise RefusalError(invalid_request(error.errors(), TableOptions)) from None
