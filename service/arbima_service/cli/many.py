"""The commands for a whole file: its series on all cores or on a cluster, and one CSV out."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import typer

import arbima
from arbima import ArbimaError
from arbima_service.cli.flags import Data, Output, Task, WholeFile
from arbima_service.cli.groups import Fields
from arbima_service.cli.inputs import load_table
from arbima_service.cli.outputs import check_path
from arbima_service.cli.running import ANSWERED, REFUSED, compile_kernels, refusing, say_how_read, size_limits
from arbima_service.cli.terminal import Terminal
from arbima_service.problems import require

_TOTAL = "total"
_SERIES = "series"  # the heading of the names, in a file without keys


def run(operation: str, fields: Fields, source: WholeFile, groups: list[str] | None = None) -> int:
    """Returns the exit code. `operation` is the library's call, and `fields` are its keywords."""
    data = Data(source.file, [source.column] if source.column else None, source.regressor)
    task = Task(operation, fields, Output(), data, source.reading)
    check_path(source.output, "--output", data)
    errors = Terminal(errors=True)
    return refusing(task, errors, lambda: _run(task, data, source, groups, errors))


def _run(task: Task, data: Data, source: WholeFile, groups: list[str] | None, errors: Terminal) -> int:
    limits = size_limits()
    limits.check("max_horizon", task.fields.get("horizon", 1), "The horizon", "/horizon")
    limits.check("max_origins", task.fields.get("windows", 1), "windows", "/windows")
    table = load_table(task, data, limits)
    say_how_read(table, errors)
    keys = list(table.columns[0].keys or ())
    keywords = task.fields | {"id": keys or _SERIES, "time": "time", "regressors": source.regressor}
    if source.column:
        require(keys, "--column chooses among the numbers of a long file. In this one, every column is a series.")
        keywords["value"] = source.column
    if groups:
        keywords["groups"] = [_grouping(text, keys) for text in groups]
    compile_kernels(errors)
    with _client(source.scheduler) as client, errors.progress("Series") as report:
        results = getattr(arbima, task.operation)(
            table, workers=source.workers, client=client, progress=report, **keywords
        )
    text = results.to_csv().encode()
    if source.output:
        source.output.write_bytes(text)
    else:
        sys.stdout.buffer.write(text)
        sys.stdout.buffer.flush()
    errors.write(results.summary())
    return REFUSED if results.errors or (groups and results.groups.errors) else ANSWERED


def _grouping(text: str, keys: list[str]) -> list[str]:
    if text == _TOTAL and _TOTAL not in keys:
        return []
    names = [text] if text in keys else [name.strip() for name in text.split(",")]
    for name in names:
        if name not in keys:
            known = f"Its keys are {', '.join(map(repr, keys))}." if keys else "It has none; see --split-by."
            raise typer.BadParameter(
                f"The file has no key {name!r}. {known} {_TOTAL} adds up all.", param_hint="--group"
            )
    return names


@contextmanager
def _client(scheduler: str | None) -> Iterator[Any]:
    if scheduler is None:
        yield None
        return
    try:
        from distributed import Client

        client = Client(scheduler)
    except ImportError:
        raise ArbimaError("missing_package", "A cluster needs Dask. Run: pip install distributed") from None
    except (OSError, ValueError) as error:
        raise ArbimaError("cluster_unavailable", f"The scheduler {scheduler} cannot be reached: {error}") from None
    with client:
        yield client
