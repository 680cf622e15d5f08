"""Panels on a matplotlib figure. matplotlib loads only when something is drawn."""

from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, Any, TypeAlias

from arbima.model.errors import require
from arbima.model.inputs.conform import shown

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure, SubFigure

Panel: TypeAlias = Callable[["Axes"], None]

_STYLE: dict[Any, Any] = {
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.titlesize": 11,
    "date.converter": "concise",
    "font.size": 9,
}


def draw_one(panel: Panel, axes: "Axes | None") -> "Axes":
    from matplotlib import rc_context
    from matplotlib.axes import Axes

    require(axes is None or isinstance(axes, Axes), f"ax takes a matplotlib Axes, not {shown(axes)}.")
    with rc_context(_STYLE):
        axes = axes or _new_figure(4).subplots()
        panel(axes)
    return axes


def draw_all(panels: Sequence[Panel], figure: "Figure | SubFigure | None") -> "Figure | SubFigure":
    """The first panel across the top, and the others side by side below it."""
    from matplotlib import rc_context

    first, *others = panels
    with rc_context(_STYLE):
        figure = _given_or_new(figure, 6)
        grid = figure.add_gridspec(2, len(others), height_ratios=[3, 2]) if others else figure.add_gridspec()
        first(figure.add_subplot(grid[0, :]))
        for column, panel in enumerate(others):
            panel(figure.add_subplot(grid[1, column]))
    return figure


def draw_stack(panels: Sequence[Panel], figure: "Figure | SubFigure | None") -> "Figure | SubFigure":
    """One below another, along one axis of time. The first is twice as high."""
    from matplotlib import rc_context

    heights = [2, *(1 for _ in panels[1:])]
    with rc_context(_STYLE):
        figure = _given_or_new(figure, 1 + 1.5 * sum(heights))
        rows = figure.subplots(len(panels), sharex=True, height_ratios=heights, squeeze=False)
        for panel, (axes,) in zip(panels, rows, strict=True):
            panel(axes)
    return figure


def _given_or_new(figure: "Figure | SubFigure | None", height: float) -> "Figure | SubFigure":
    from matplotlib.figure import FigureBase

    require(figure is None or isinstance(figure, FigureBase), f"figure takes a matplotlib Figure, not {shown(figure)}.")
    return figure or _new_figure(height)


def _new_figure(height: float) -> "Figure":
    """By pyplot, so that a notebook and `pyplot.show` find it."""
    from matplotlib import pyplot

    return pyplot.figure(figsize=(10, height), layout="constrained")
