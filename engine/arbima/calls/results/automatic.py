"""The automatic forecast."""

from collections.abc import Callable
from functools import partial

from arbima.calls.results.base import Drawn
from arbima.display import plots, summaries
from arbima.display.figures import Panel
from arbima.display.report import Report
from arbima.display.wording import titled
from arbima.frames import records
from arbima.frames.records import Columns
from arbima.model.results import automatic


class AutoForecast(Drawn, automatic.AutoForecast):
    """A combined forecast. Its tables are `forecast`, `outliers` and `members`."""

    def _report(self, name: str | None) -> Report:
        return summaries.of_auto_forecast(self, name)

    def _tables(self, enclosures: bool) -> dict[str, Callable[[], Columns]]:
        return self._forecast_tables(self.forecast, enclosures) | {
            "outliers": self._outlier_columns,
            "members": self._member_columns,
        }

    def _outlier_columns(self) -> Columns:
        outliers = self.findings.outliers
        times = self._origin.axis.times(records.numbers([each.index for each in outliers]).astype(int))
        return {"time": times} | records.of_records(outliers, "kind", "size")

    def _member_columns(self) -> Columns:
        return {
            "name": [each.name for each in self.members],
            "model": [each.model and each.model.to_json() for each in self.members],
            "reason": [each.reason and each.reason.message for each in self.members],
        }

    def _panels(self, name: str | None) -> list[Panel]:
        marked, course = [each.index for each in self.findings.outliers], self._course(self.forecast)
        return [partial(plots.series, titled(name, "automatic forecast"), course, self.forecast, marked)]
