"""Running a command: every column through the API's own operation, with no server."""

import json
import math
import os
import sys
from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

import typer
from pydantic import ValidationError

import arbima
from arbima import ArbimaError
from arbima_service import operations
from arbima_service.cli import flags
from arbima_service.cli.flags import Task
from arbima_service.cli.inputs import ColumnRequest, bare_request, column_requests, load_table
from arbima_service.cli.outputs import check_count, check_outputs, write_files
from arbima_service.cli.terminal import Terminal
from arbima_service.declarations import options_of
from arbima_service.limits import Limits
from arbima_service.problems import Reply, refusal
from arbima_service.schemas.text.writing import write_exact

ANSWERED = 0
REFUSED = 1


class _Answer(NamedTuple):
    name: str
    reply: Reply
    result: Any = None  # the library's, unless the request was refused


def run(task: Task) -> int:
    """Returns the exit code."""
    check_outputs(task)
    errors = Terminal(errors=True)
    return refusing(task, errors, lambda: _run(task, size_limits(), errors))


def refusing(task: Task, errors: Terminal, work: Callable[[], int]) -> int:
    """Returns the exit code of the work, and says why if it is refused."""
    try:
        return work()
    except ArbimaError as error:
        reply = refusal(error)
        _complain(errors, task, "Error", reply)
        if task.output.as_json:
            _print_json(reply.body)
    except BrokenPipeError:
        raise  # the reader has gone, as `head` does, and Typer ends quietly
    except OSError as error:
        errors.say(f"Error: {error.filename}: {error.strerror}.", fg="red")
    return REFUSED


def _run(task: Task, limits: Limits, errors: Terminal) -> int:
    columns = _requests(task, limits, errors)
    compile_kernels(errors)
    answers = list(_answer_all(task, columns, limits, errors))
    results = [(answer.name, answer.result) for answer in answers if answer.reply.status == 200]
    if results:  # before printing, which a closed pipe may cut short
        write_files(task, results)
    if task.output.as_json:
        _print_json(answers[0].reply.body if len(answers) == 1 else _as_batch(task.operation, answers))
    else:
        out = Terminal()
        for name, result in results:
            out.show(result, name)
    for name, reply, _ in answers:
        if reply.status != 200:
            _complain(errors, task, f"Error in {name}" if name else "Error", reply)
    return ANSWERED if len(results) == len(columns) else REFUSED


def size_limits() -> Limits:
    if not any(name.upper().startswith("ARBIMA_") for name in os.environ):
        return Limits()  # with no need to load the reader of settings
    from arbima_service.settings import Settings

    try:
        return Settings().limits
    except ValidationError as error:
        fault = error.errors()[0]
        raise typer.BadParameter(fault["msg"], param_hint=f"ARBIMA_{str(fault['loc'][0]).upper()}") from None


def compile_kernels(errors: Terminal) -> None:
    if not arbima.is_compiled():
        errors.say("First run: compiling the numerical kernels, which takes a while. Later runs are quick.", dim=True)
        with errors.progress("Compiling") as report:
            arbima.warm_up(report)  # now, or it would use up the time limit


def say_how_read(table: arbima.Table, errors: Terminal) -> None:
    errors.say(table.reading.summary, dim=True)
    for warning in table.warnings:
        if warning.code != "unequal_spans":  # it advises the cut that each column has had
            errors.say(f"Warning ({warning.code}): {warning.message}", fg="yellow")


def _requests(task: Task, limits: Limits, errors: Terminal) -> list[ColumnRequest]:
    if task.data is None:
        return [bare_request(task, limits)]
    table = load_table(task, task.data, limits)
    columns = column_requests(task, task.data, table, limits)
    check_count(task, len(columns))
    say_how_read(table, errors)
    for column in columns:
        if column.cut:
            errors.say(f"Warning in {column.name} (series_trimmed): {column.cut}", fg="yellow")
    return columns


def _answer_all(task: Task, columns: list[ColumnRequest], limits: Limits, errors: Terminal) -> Iterator[_Answer]:
    with errors.progress("Columns", len(columns) > 1) as report:
        for done, column in enumerate(columns, 1):
            try:
                answer = _answer(task.operation, column, limits)
            except ArbimaError as error:
                answer = _Answer(column.name, refusal(error))
            report(done, len(columns))
            yield answer


def _answer(operation: str, column: ColumnRequest, limits: Limits) -> _Answer:
    results: list[Any] = []
    reply = operations.run(operation, write_exact(column.body), limits, math.inf, on_result=results.append)
    return _Answer(column.name, reply, *results)


def _as_batch(operation: str, answers: list[_Answer]) -> bytes:
    from arbima_service.schemas.batch import Job, write_result, write_results

    return write_results(write_result(Job(at, name, operation), reply) for at, (name, reply, _) in enumerate(answers))


def _print_json(body: bytes) -> None:
    sys.stdout.buffer.write(body + b"\n")
    sys.stdout.buffer.flush()


def _complain(errors: Terminal, task: Task, lead: str, reply: Reply) -> None:
    problem = json.loads(reply.body)
    for fault in problem["errors"] or [{"pointer": "", "detail": problem["detail"]}]:
        errors.say(f"{lead} ({problem['code']}): {fault['detail']}{_place(task, fault['pointer'])}", fg="red")


def _place(task: Task, pointer: str) -> str:
    """Points to the flag behind a field of the request."""
    if task.model_file and pointer.startswith("/model/"):
        return f" See {pointer.removeprefix('/model')} in the model file."
    common = (arbima.TableOptions, arbima.ProofOptions, arbima.ForecastOptions)
    known = {*task.fields, *task.fields.get("model", ()), *(name for each in common for name in options_of(each))}
    known |= {*flags.OTHER_NAMES, "lags", "period", "uncertainty", "windows", "sigma2", "simulate"}
    steps = [step for step in pointer.split("/") if step in known and step != "model"]
    return f" See {flags.flag_name(steps[0])}." if steps else ""
