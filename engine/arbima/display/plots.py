"""The panels that plots are made of. Each draws on the matplotlib Axes that it is given last."""

from collections.abc import Sequence
from importlib import import_module
from statistics import NormalDist
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from arbima.display.report import printable
from arbima.display.wording import percent, spaced
from arbima.model.inputs.numbers import FloatArray
from arbima.model.results.backtests import Backtest
from arbima.model.results.forecasts import Forecast
from arbima.model.results.parts import Quantity
from arbima.model.results.surfaces import Surface

if TYPE_CHECKING:
    from matplotlib.axes import Axes

INK = "#1f3a5f"
ACCENT = "#d1600f"
GREY = "#8a94a0"
_HISTORY = 300  # values shown before a short forecast, which a long past would squeeze out of sight


class Course(NamedTuple):
    """A series along its axis. `times` goes on for as long as any forecast does."""

    times: Any
    values: FloatArray


def series(
    title: str, course: Course, forecast: Forecast | None, outliers: Sequence[int], axes: "Axes", whole: bool = False
) -> None:
    length = len(course.values)
    ahead = len(course.times) - len(course.values)
    first = max(0, length - max(_HISTORY, 10 * ahead)) if ahead and not whole else 0
    marker = "." if length < 150 else ""
    past = course.times[first:length], course.values[first:]
    axes.plot(*past, color=INK, linewidth=1.1, marker=marker, markersize=3, label="observed")
    if marked := [index for index in outliers if index >= first]:
        axes.plot(course.times[marked], course.values[marked], "o", color="crimson", fillstyle="none", label="outlier")
    if forecast:
        _forecast(axes, course.times[length:], forecast)
    if forecast or marked:
        axes.legend(loc="best", frameon=False)
    set_title(axes, title)


def _forecast(axes: "Axes", future: Any, forecast: Forecast) -> None:
    steps = forecast.steps
    for index, limits in enumerate(steps[0].limits):
        lower = [_height(step.limits[index].lower) for step in steps]
        upper = [_height(step.limits[index].upper) for step in steps]
        label = f"{percent(limits.level)} prediction limits"
        shade = 0.12 + 0.6 * min(1 - limits.level, 0.3)
        edge = 4 if len(steps) == 1 else 0  # a band of one step has no width of its own
        axes.fill_between(future, lower, upper, color=ACCENT, alpha=shade, linewidth=edge, label=label)
    means = [step.mean.estimate for step in steps]
    axes.plot(future, means, ".-", color=ACCENT, linewidth=1.1, markersize=3, label="forecast")


def _height(end: Quantity | None) -> float:
    """An unbounded end is not drawn."""
    return np.nan if end is None else end.estimate


def stems(title: str, positions: Any, heights: Any, axes: "Axes") -> None:
    if len(heights) > 2000:  # too many to tell apart, and slow to draw one by one
        axes.plot(positions, heights, color=INK, linewidth=0.4)
    else:
        axes.vlines(positions, 0, heights, color=INK, linewidth=2 if len(heights) < 70 else 1)
    axes.axhline(0, color=GREY, linewidth=0.6)
    if positions.dtype.kind == "M":  # the panel is narrow
        dates = import_module("matplotlib.dates")
        axes.xaxis.set_major_locator(ticks := dates.AutoDateLocator(minticks=2, maxticks=6))
        axes.xaxis.set_major_formatter(dates.ConciseDateFormatter(ticks))
    set_title(axes, title)


def by_lag(title: str, heights: Sequence[Any], band: float | Sequence[float] | None, axes: "Axes") -> None:
    lags = np.arange(1, len(heights) + 1)
    if band:
        width = np.resize(band, len(lags))
        axes.fill_between(lags, -width, width, color=GREY, alpha=0.2, linewidth=0)
    stems(title, lags, list(map(float, heights)), axes)
    counted(axes, "lag")


def normal_quantiles(residuals: FloatArray, axes: "Axes") -> None:
    ordered = np.sort(residuals[~np.isnan(residuals)])
    expected = np.array([NormalDist().inv_cdf((rank + 0.5) / len(ordered)) for rank in range(len(ordered))])
    if len(ordered):
        axes.plot(expected, ordered.mean() + ordered.std() * expected, color=GREY, linewidth=0.8)
    axes.plot(expected, ordered, ".", color=INK, markersize=3)
    axes.set_xlabel("normal quantile")
    set_title(axes, "Residual quantiles")


def windows(title: str, course: Course, backtest: Backtest, axes: "Axes") -> None:
    series(title, course, None, (), axes)
    for number, window in enumerate(window for window in backtest.windows if window.forecasts):
        times = course.times[window.origin : window.origin + len(window.forecasts)]
        label = None if number else "forecasts"
        axes.plot(times, window.forecasts, ".-", color=ACCENT, linewidth=0.7, markersize=3, alpha=0.7, label=label)
    axes.legend(loc="best", frameon=False)


def errors_by_lead(backtest: Backtest, axes: "Axes") -> None:
    leads = [lead.lead for lead in backtest.leads]
    for name, colour in (("rmse", ACCENT), ("mae", INK)):
        errors = np.array([getattr(lead, name) for lead in backtest.leads], dtype=float)
        axes.plot(leads, errors, ".-", color=colour, label=name.upper())
    axes.set_ylim(bottom=0)
    axes.legend(frameon=False)
    counted(axes, "lead")
    set_title(axes, "Errors")


def surface(title: str, found: Surface, axes: "Axes") -> None:
    """With the optima, and the edge of the confidence region."""
    heights = np.array(found.values, dtype=float)
    first, *others = found.axes
    spots = [each.coefficients[first.name] for each in found.optima]
    if others:
        second = others[0]
        # By quantiles, or the steep edges would take all the shades.
        levels = np.unique(np.nanquantile(heights, np.linspace(0, 1, 15))) if np.isfinite(heights).any() else ()
        if len(levels) > 1:
            shades = "Blues" if found.quantity == "log_likelihood" else "Blues_r"
            axes.contourf(first.values, second.values, heights.T, levels, cmap=shades, norm=_ranks(levels))
            axes.contour(first.values, second.values, heights.T, [found.contour], colors=ACCENT, linestyles="solid")
        axes.plot(spots, [each.coefficients[second.name] for each in found.optima], "o", color=ACCENT)
    else:
        axes.plot(first.values, heights[:, 0], color=INK)
        axes.axhline(found.contour, color=ACCENT, linewidth=0.8)
        axes.plot(spots, [each.value for each in found.optima], "o", color=ACCENT)
    axes.set_xlabel(printable(first.name), parse_math=False)
    axes.set_ylabel(printable(others[0].name) if others else spaced(found.quantity), parse_math=False)
    set_title(axes, f"{title}, and its {percent(found.confidence)} region")


def _ranks(levels: Any) -> Any:
    from matplotlib.colors import BoundaryNorm

    return BoundaryNorm(levels, 256)


def counted(axes: "Axes", label: str) -> None:
    axes.locator_params(axis="x", integer=True, min_n_ticks=1)
    axes.set_xlabel(label)


def set_title(axes: "Axes", text: str) -> None:
    axes.set_title(printable(text), parse_math=False)  # a column's name is text
