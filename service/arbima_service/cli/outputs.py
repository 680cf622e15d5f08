"""The files that a command writes: a plot, and a stored model."""

import warnings
from collections.abc import Sequence
from importlib.util import find_spec
from pathlib import Path
from typing import Any

import typer

from arbima_service.cli.flags import Data, Task

_PLOT_FORMATS = (".png", ".svg", ".pdf")
_MOST_PLOTTED = 40


def check_outputs(task: Task) -> None:
    """Before the work, so that none is wasted."""
    plot = task.output.plot
    check_path(plot, "--plot", task.data)
    check_path(task.save_model, "--save-model", task.data)
    if plot and task.operation == "likelihood":
        raise typer.BadParameter("One likelihood makes no plot. Try arbima surface.", param_hint="--plot")
    if plot and plot.suffix.lower() not in _PLOT_FORMATS:
        raise typer.BadParameter(f"The name must end in one of {', '.join(_PLOT_FORMATS)}.", param_hint="--plot")
    if plot and not find_spec("matplotlib"):
        raise typer.BadParameter("Plots need matplotlib. Run: pip install matplotlib", param_hint="--plot")


def check_path(path: Path | None, flag: str, data: Data | None) -> None:
    if path and not path.parent.is_dir():
        raise typer.BadParameter(f"There is no folder {str(path.parent)!r}.", param_hint=flag)
    if path and data and path.resolve() == data.file.resolve():
        raise typer.BadParameter("That would overwrite the data.", param_hint=flag)


def check_count(task: Task, columns: int) -> None:
    if task.save_model and columns > 1:
        advice = "Choose one with --column, or keep the output of --json, which --model reads too."
        raise typer.BadParameter(f"The file has {columns} columns. {advice}", param_hint="--save-model")
    if task.output.plot and columns > _MOST_PLOTTED:
        advice = f"A plot has room for {_MOST_PLOTTED} columns, not {columns}. Choose some with --column."
        raise typer.BadParameter(advice, param_hint="--plot")


def write_files(task: Task, results: Sequence[tuple[str, Any]]) -> None:
    if task.save_model:
        task.save_model.write_text(results[0][1].model.to_json() + "\n", encoding="utf-8")
    if task.output.plot:
        _draw(task.output.plot, results, max(_inches(task, result) for _, result in results))


def _inches(task: Task, result: Any) -> float:
    """The height of one column's plot."""
    if task.operation != "auto_forecast":
        return 6
    history = 1 if result.history else 0
    components = 1 + min(len(result.components), 10) if result.components else 0
    return 4 + 1.5 * (history + components)


def _draw(path: Path, results: Sequence[tuple[str, Any]], height: float) -> None:
    from matplotlib.figure import Figure

    figure = Figure(figsize=(10, height * len(results)), layout="constrained")
    for part, (name, result) in zip(figure.subfigures(len(results), squeeze=False).flat, results, strict=True):
        result.plot_diagnostics(part, name=name)
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")  # a name in a script that the font lacks
        figure.savefig(path, dpi=130 if len(results) < 10 else 80)
