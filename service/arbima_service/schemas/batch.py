"""A batch: its schemas, its split into jobs that are each read by a worker, and the text of each result.

`split_batch(body, limits)` gives the jobs. A job without a `refusal` goes to `operations.run(job.operation,
job.text(body), ...)`, and `write_result(job, reply)` gives its entry of `results`, which is also its NDJSON line.
"""

import json
from collections.abc import Iterable
from typing import TYPE_CHECKING, Annotated, Any, NamedTuple

from pydantic import Field, ValidationError

from arbima import ArbimaError, AutoForecast, Backtest, Fit, Projection, Selection
from arbima_service.limits import Limits
from arbima_service.problems import Problem, Reply, refusal, require
from arbima_service.schemas.answers import Answer, absent_unless_given, answer
from arbima_service.schemas.examples import examples
from arbima_service.schemas.fields import Part
from arbima_service.schemas.requests import (
    AutoForecastRequest,
    BacktestRequest,
    FitRequest,
    ForecastRequest,
    SelectRequest,
)
from arbima_service.schemas.text.outline import Span, hollow
from arbima_service.schemas.text.reading import read_json
from arbima_service.schemas.validation import invalid_request

_LONGEST_ID = 200

if TYPE_CHECKING:
    _Fit = Answer
    _Selection = Answer
    _Projection = Answer
    _AutoForecast = Answer
    _Backtest = Answer
else:
    _Fit = answer(Fit)
    _Selection = answer(Selection)
    _Projection = answer(Projection)
    _AutoForecast = answer(AutoForecast)
    _Backtest = answer(Backtest)


class BatchJob(Part):
    """One job, with exactly one of `fit`, `select`, `forecast`, `auto_forecast` and `backtest`."""

    id: Annotated[str, Field(max_length=_LONGEST_ID)] | int
    """Any name or whole number. It comes back with the result."""
    fit: FitRequest | None = None
    """The body of `POST /v1/fit`."""
    select: SelectRequest | None = None
    """The body of `POST /v1/select`."""
    forecast: ForecastRequest | None = None
    """The body of `POST /v1/forecast`."""
    auto_forecast: AutoForecastRequest | None = None
    """The body of `POST /v1/auto-forecast`."""
    backtest: BacktestRequest | None = None
    """The body of `POST /v1/backtest`."""


_FIELDS = set(BatchJob.model_fields)
_KINDS = [name for name in BatchJob.model_fields if name != "id"]
_ONE_KIND = f"A job has exactly one of {', '.join(_KINDS[:-1])} and {_KINDS[-1]}."


class BatchRequest(Part):
    """Many jobs. One that is wrong gets its own error, and spoils no other."""

    model_config = examples("batch")

    jobs: list[BatchJob]
    """They run on all workers at once."""


class BatchResult(Answer, use_attribute_docstrings=True):
    """The outcome of one job, with either its route's answer or an `error`."""

    id: str | int | None
    """The job's own. Null where it had none that could be read."""
    index: int
    """The job's place in `jobs`, from 0."""
    fit: _Fit = absent_unless_given("The answer of `POST /v1/fit`.")
    select: _Selection = absent_unless_given("The answer of `POST /v1/select`.")
    forecast: _Projection = absent_unless_given("The answer of `POST /v1/forecast`.")
    error: Problem = absent_unless_given("What the job's own route would have answered, with the same pointers.")
    auto_forecast: _AutoForecast = absent_unless_given("The answer of `POST /v1/auto-forecast`.")
    backtest: _Backtest = absent_unless_given("The answer of `POST /v1/backtest`.")


class BatchResponse(Answer, use_attribute_docstrings=True):
    """The outcomes of all the jobs."""

    results: list[BatchResult]
    """In the order of `jobs`."""


class Job(NamedTuple):
    position: int
    id: str | int | None
    operation: str = ""
    start: int = 0  # of its request in the batch's body, which is kept once and not job by job
    size: int = 0
    refusal: Reply | None = None  # for a job that is wrong before it reaches a worker

    def text(self, body: bytes | memoryview) -> bytes | memoryview:
        """A request that is no object or array has no place, and null is refused in the same words."""
        return body[self.start : self.start + self.size] or b"null"


def split_batch(body: bytes, limits: Limits) -> list[Job] | Reply:
    """The jobs, or the refusal of the whole batch. No series is parsed, but a large body takes a while."""
    try:
        outline, spans = hollow(body, (0, len(body)), 3, limits)
        envelope = read_json(outline, limits)
        if refused := _misshapen(envelope, BatchRequest):
            return refused
        require(isinstance(envelope["jobs"], list), "jobs is an array of jobs.", "/jobs")
        limits.check("max_jobs", len(envelope["jobs"]), "The count of jobs", "/jobs")
    except ArbimaError as error:
        return refusal(error)
    return [_job(position, body, _span(item, spans), limits) for position, item in enumerate(envelope["jobs"])]


def result_parts(job: Job, reply: Reply) -> tuple[bytes, bytes, bytes]:
    """Apart, so that a large answer need not be copied."""
    outcome = job.operation if reply.status == 200 else "error"
    return f'{{"id":{json.dumps(job.id)},"index":{job.position},"{outcome}":'.encode(), reply.body, b"}"


def write_result(job: Job, reply: Reply) -> bytes:
    return b"".join(result_parts(job, reply))


def write_results(results: Iterable[bytes]) -> bytes:
    return b'{"results":[%b]}' % b",".join(results)


def _job(position: int, body: bytes, span: Span, limits: Limits) -> Job:
    label = None
    try:
        outline, spans = hollow(body, span, 2, limits)
        job = read_json(outline or b"null", limits)
        if isinstance(job, dict) and _is_id(job.get("id")):
            label = job["id"]
        if (label is None or not job.keys() <= _FIELDS) and (refused := _misshapen(job, BatchJob)):
            return Job(position, label, refusal=refused)
        require(label is not None, f"An id is a whole number, or a string of up to {_LONGEST_ID} characters.", "/id")
        asked = [name for name in _KINDS if job.get(name) is not None]
        require(len(asked) == 1, _ONE_KIND, "")
    except ArbimaError as error:
        return Job(position, label, refusal=refusal(error))
    start, end = _span(job[asked[0]], spans)
    return Job(position, label, asked[0], start, end - start)


def _is_id(value: object) -> bool:
    return type(value) is int or (isinstance(value, str) and len(value) <= _LONGEST_ID)


def _span(item: Any, spans: list[Span]) -> Span:
    """Of what `hollow` cut out, or an empty one."""
    return spans[item[0]] if isinstance(item, list) else (0, 0)


def _misshapen(outline: Any, schema: type[Part]) -> Reply | None:
    """Checks the names alone, since the values are placeholders."""
    try:
        schema.model_validate(outline)
    except ValidationError as error:
        kinds = ("missing", "extra_forbidden")
        findings = [f for f in error.errors() if not f["loc"] or (len(f["loc"]) == 1 and f["type"] in kinds)]
        return invalid_request(findings, schema) if findings else None
    return None
