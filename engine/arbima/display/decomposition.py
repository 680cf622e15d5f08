"""The panels of an automatic forecast's history and of its components."""

from collections.abc import Sequence
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np

from arbima.display.figures import Panel
from arbima.display.plots import ACCENT, GREY, INK, Course, set_title
from arbima.model.inputs.numbers import FloatArray
from arbima.model.results.automatic import Component, HistoryRow

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_MOST_PANELS = 8


def history(title: str, course: Course, rows: Sequence[HistoryRow], axes: "Axes") -> None:
    """The values within their prediction limits, with the anomalies and the filled gaps marked."""
    times = course.times[: len(rows)]
    lower = [row.lower for row in rows]
    upper = [row.upper for row in rows]
    axes.fill_between(times, lower, upper, color=ACCENT, alpha=0.2, linewidth=0, label="prediction limits")
    axes.plot(times, course.values, color=INK, linewidth=0.9, label="observed")
    if gaps := [row.index for row in rows if row.value is None]:
        axes.plot(times[gaps], [rows[gap].expected for gap in gaps], ".", color=ACCENT, markersize=4, label="filled")
    if odd := [row.index for row in rows if row.anomaly]:
        axes.plot(times[odd], course.values[odd], "o", color="crimson", fillstyle="none", label="anomaly")
    axes.legend(loc="best", frameon=False, ncols=4)
    set_title(axes, title)


def adjusted(title: str, course: Course, values: Sequence[float | None], axes: "Axes") -> None:
    """The series, and the same seasonally adjusted."""
    times = course.times[: len(values)]
    axes.plot(times, course.values, color=GREY, linewidth=0.7, label="observed")
    axes.plot(times, np.array(values, dtype=float), color=INK, linewidth=1.1, label="seasonally adjusted")
    axes.legend(loc="best", frameon=False, ncols=2)
    set_title(axes, title)


def component_panels(course: Course, components: Sequence[Component]) -> list[Panel]:
    """Returns a panel for each component. Of many, those of one kind share a panel, but for the seasons."""
    crowded = len(components) > _MOST_PANELS
    kinds = [component.kind for component in components]
    sums: dict[tuple[str, str], FloatArray] = {}
    for component in components:
        shared = crowded and component.kind != "season" and kinds.count(component.kind) > 1
        key = (component.kind, f"{component.kind} effects" if shared else component.name)
        sums[key] = sums.get(key, 0) + np.array(component.values)
    return [partial(_component, name, course.times, values, len(course.values)) for (_, name), values in sums.items()]


def _component(title: str, times: Any, values: FloatArray, length: int, axes: "Axes") -> None:
    """Over the series, and in another colour over the forecast."""
    axes.plot(times[:length], values[:length], color=INK, linewidth=0.9)
    axes.plot(times[length - 1 :], values[length - 1 :], color=ACCENT, linewidth=0.9)
    set_title(axes, title)
