"""Printing. Whatever came from a file is shown as text, and never as a control sequence."""

import os
import shutil
import sys
import textwrap
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from io import TextIOWrapper
from typing import Any

import typer

_PROSE_WIDTH = 100


class Terminal:
    def __init__(self, errors: bool = False) -> None:
        self._stream = sys.stderr if errors else sys.stdout
        if isinstance(self._stream, TextIOWrapper):
            self._stream.reconfigure(errors="backslashreplace")  # not every code page has σ
        self._width = min(shutil.get_terminal_size((_PROSE_WIDTH, 0)).columns, _PROSE_WIDTH)
        self._watched = self._stream.isatty() or bool(os.environ.get("FORCE_COLOR"))
        self._colour = self._watched and not os.environ.get("NO_COLOR")

    def say(self, text: str, **style: Any) -> None:
        plain = "".join(mark if mark.isprintable() else ascii(mark)[1:-1] for mark in text)
        wrapped = textwrap.fill(plain, self._width, break_long_words=False, break_on_hyphens=False)
        typer.secho(wrapped, self._stream, color=self._colour, **style)

    def write(self, report: str) -> None:
        """For the library's reports, which are plain text already."""
        typer.echo(report, self._stream)

    def show(self, result: Any, name: str) -> None:
        typer.echo("\n" + result.report(name, width=self._width, color=self._colour), self._stream, color=self._colour)

    @contextmanager
    def progress(self, label: str, wanted: bool = True) -> Iterator[Callable[[int, int], None]]:
        """Yields a function of how many are done, and of how many there are."""
        if not (wanted and self._watched):
            yield lambda done, total: None
            return
        from rich.console import Console
        from rich.progress import MofNCompleteColumn, Progress

        with Progress(*Progress.get_default_columns(), MofNCompleteColumn(), console=Console(file=self._stream)) as bar:
            task = bar.add_task(label, total=None)
            yield lambda done, total: bar.update(task, completed=done, total=total)
