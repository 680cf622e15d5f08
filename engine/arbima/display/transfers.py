"""Plots and lines of text about how a regressor drives the series."""

from typing import TYPE_CHECKING, TypeVar

import numpy as np

from arbima.display.plots import ACCENT, GREY, counted, stems
from arbima.display.report import Heading, Report, Words
from arbima.display.wording import figure
from arbima.model.errors import invalid
from arbima.model.results.fits import Response
from arbima.model.results.identification import CrossCorrelations

if TYPE_CHECKING:
    from matplotlib.axes import Axes

T = TypeVar("T", CrossCorrelations, Response)

_LAGS_NAMED = 12


def of_regressor(each: list[T], name: str | None, what: str) -> T:
    """Returns the entry of that name, or the first."""
    if not each:
        raise invalid(f"This result has no {what}.")
    for entry in each:
        if name in (None, entry.regressor):
            return entry
    raise invalid(f"This result has no {what} for {name!r}. It has: {', '.join(entry.regressor for entry in each)}.")


def cross_correlations(found: CrossCorrelations, axes: "Axes") -> None:
    axes.axhspan(-found.band, found.band, color=GREY, alpha=0.2, linewidth=0)
    stems(f"Prewhitened cross-correlations with {found.regressor}", np.array(found.lags), found.values, axes)
    if found.suggested:
        delay = found.suggested.delay
        axes.plot(delay, found.values[found.lags.index(delay)], "o", color=ACCENT, label="suggested delay")
        axes.legend(frameon=False)
    counted(axes, "steps by which the regressor leads")


def response(found: Response, axes: "Axes") -> None:
    lags = np.arange(len(found.weights))
    stems(f"Response to one unit of {found.regressor}", lags, found.weights, axes)
    axes.plot(lags, np.cumsum(found.weights), ".-", color=ACCENT, linewidth=0.8, label="running total")
    if found.gain is not None:
        label = f"gain, {figure(found.gain.estimate)}"
        axes.axhline(found.gain.estimate, color=ACCENT, linewidth=0.6, linestyle="--", label=label)
    axes.legend(frameon=False)
    counted(axes, "lag")


def of_cross_correlations(each: list[CrossCorrelations]) -> Report:
    if each:
        yield Heading("Cross-correlations, after prewhitening")
    for found in each:
        pairs = zip(found.lags, found.values, strict=True)
        outside = [f"{lag} ({value:.2f})" for lag, value in pairs if abs(value) > found.band]
        more = ", ..." if len(outside) > _LAGS_NAMED else ""
        seen = f"lags outside the band: {', '.join(outside[:_LAGS_NAMED]) or 'none'}{more}"
        if transfer := found.suggested:
            advice = f"Try delay {transfer.delay}, numerator {transfer.numerator}, denominator {transfer.denominator}."
        else:
            advice = "No response stands out from chance."
        yield Words(f"{found.regressor}: {seen}. {advice}")
