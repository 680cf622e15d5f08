"""The results that describe a series or a model, and fit nothing to keep."""

from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np

from arbima.calls.results.base import Drawn, Shown
from arbima.display import analyses, plots, transfers
from arbima.display.figures import Panel, draw_one
from arbima.display.report import Report
from arbima.display.wording import model_name, spaced, titled
from arbima.frames import records
from arbima.frames.records import Columns
from arbima.model.results import backtests, identification, likelihoods, processes, surfaces

if TYPE_CHECKING:
    from matplotlib.axes import Axes


class Identification(Drawn, identification.Identification):
    """What a series looks like, and which models to try. Its table is `correlations`.

    Its `summary` is the field of summary statistics, so the text comes from `print` or `report`.
    """

    summary: identification.Summary  # type: ignore[assignment]
    _main_panel = 1

    def plot_cross_correlations(self, regressor: str | None = None, ax: "Axes | None" = None) -> "Axes":
        """Draws those with one regressor, by default the first, on `ax` or on a new figure."""
        found = transfers.of_regressor(self.cross_correlations, regressor, "cross-correlations")
        return draw_one(partial(transfers.cross_correlations, found), ax)

    def _report(self, name: str | None) -> Report:
        return analyses.of_identification(self, name)

    def _tables(self, enclosures: bool) -> dict[str, Callable[[], Columns]]:
        return {"correlations": partial(records.by_lag, {"acf": self.acf, "pacf": self.pacf}, enclosures)}

    def _panels(self, name: str | None) -> list[Panel]:
        asked = self._call.options
        after = " after differencing" if asked and (asked.differences or asked.seasonal_differences) else ""
        return [
            partial(plots.series, name or "", self._course(), None, ()),
            partial(plots.by_lag, f"ACF{after}", self.acf, self.bands.bartlett),
            partial(plots.by_lag, f"PACF{after}", self.pacf, self.bands.white_noise),
        ]


class Backtest(Drawn, backtests.Backtest):
    """How the series would have been forecast from earlier origins. Its tables are `leads`, `windows` and `overall`."""

    def _report(self, name: str | None) -> Report:
        return analyses.of_backtest(self, name, self._call.model)

    def _tables(self, enclosures: bool) -> dict[str, Callable[[], Columns]]:
        return {
            "leads": partial(records.of_leads, self),
            "windows": self._window_columns,
            "overall": partial(records.of_overall, self, "model" if self._call.model else "automatic"),
        }

    def _window_columns(self) -> Columns:
        axis = self._origin.axis
        made = [window for window in self.windows if window.forecasts]
        last = np.concatenate([np.full(len(window.forecasts), window.origin - 1) for window in made])
        leads = np.concatenate([np.arange(1, len(window.forecasts) + 1) for window in made])
        return {
            "cutoff": axis.times(last),
            "time": axis.times(last + leads),
            "lead": leads,
            "value": self._series.values.doubles[last + leads],
            "forecast": records.numbers([value for window in made for value in window.forecasts]),
            "error": records.numbers([error for window in made for error in window.errors]),
        }

    def _panels(self, name: str | None) -> list[Panel]:
        model = self._call.model
        title = titled(name, f"backtest of {model_name(model) if model else 'the automatic forecast'}")
        return [partial(plots.windows, title, self._course(), self), partial(plots.errors_by_lead, self)]


class Likelihood(Shown, likelihoods.Likelihood):
    """The exact sum of squares and likelihood at given coefficients. Its table is `algorithms`."""

    def __getstate__(self) -> Any:
        # The dataclass has slots, and its own state would leave the series behind.
        return super().__getstate__(), vars(self)

    def __setstate__(self, state: Any) -> None:
        super().__setstate__(state[0])  # type: ignore[misc]
        vars(self).update(state[1])

    def _report(self, name: str | None) -> Report:
        return analyses.of_likelihood(self, name, self._call.model)

    def _tables(self, enclosures: bool) -> dict[str, Callable[[], Columns]]:
        return {"algorithms": partial(records.of_records, self.algorithms, "name", "sum_of_squares", "correct_digits")}


class Process(Drawn, processes.Process):
    """What a model implies, in doubles. Its tables are `lags`, `roots` and `simulation`."""

    def _report(self, name: str | None) -> Report:
        return analyses.of_process(self, name, self._call.model)

    def _tables(self, enclosures: bool) -> dict[str, Callable[[], Columns]]:
        lags = {"acf": self.acf or [], "pacf": self.pacf or [], "psi": self.psi_weights, "pi": self.pi_weights}
        values = records.numbers(self.simulation or [])
        return {
            "lags": partial(records.by_lag, lags),
            "roots": partial(records.of_records, self.roots, "polynomial", "real", "imaginary", "modulus"),
            "simulation": lambda: {"time": np.arange(len(values)), "value": values},
        }

    def _panels(self, name: str | None) -> list[Panel]:
        lags = {"ACF": self.acf, "PACF": self.pacf, "ψ weights": self.psi_weights}
        panels: list[Panel] = [partial(plots.by_lag, title, values, None) for title, values in lags.items() if values]
        if self.simulation:
            course = plots.Course(np.arange(len(self.simulation)), np.array(self.simulation))
            panels.insert(0, partial(plots.series, titled(name, "simulation"), course, None, ()))
        return panels


class Surface(Drawn, surfaces.Surface):
    """A criterion over a grid of one or two parameters. Its table is `grid`, with a row for each point."""

    def _report(self, name: str | None) -> Report:
        return analyses.of_surface(self, name)

    def _tables(self, enclosures: bool) -> dict[str, Callable[[], Columns]]:
        points = np.meshgrid(*(axis.values for axis in self.axes), indexing="ij")
        columns = {axis.name: values.ravel() for axis, values in zip(self.axes, points, strict=True)}
        return {"grid": lambda: columns | {self.quantity: np.array(self.values, dtype=float).ravel()}}

    def _panels(self, name: str | None) -> list[Panel]:
        return [partial(plots.surface, titled(name, f"the {spaced(self.quantity)}"), self)]
