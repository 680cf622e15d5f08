"""Regressors over the span of their series: by date where both have dates, and otherwise by row."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from arbima.frames.axis import Axis
from arbima.frames.inputs.alignment import time_text
from arbima.frames.inputs.categories import Category
from arbima.frames.inputs.drivers import Driver
from arbima.frames.inputs.frame import listed
from arbima.frames.inputs.options import ReadingOptions
from arbima.frames.inputs.placing import Placing, arranged
from arbima.frames.stamps import Stamps
from arbima.model.errors import invalid, require
from arbima.model.inputs.numbers import Column
from arbima.model.results.parts import Notice
from arbima.preparation.merging import Absent, Merge


@dataclass(frozen=True)
class Rows:
    """The rows that a series came in."""

    axis: Axis
    stamps: Stamps | None
    placing: Placing
    first: int  # the position of the series' first value
    options: ReadingOptions

    def __len__(self) -> int:
        return len(self.placing.positions)

    def lined_up(self, driver: Driver, absent: Absent | None = None) -> Driver:
        """Returns the regressor ready to give its value at any position."""
        if not self._goes_by_row(driver):
            dated = driver.with_times_read(self.axis, self.options.date_order)
            self._require_one_clock(dated)
            return dated
        if (count := len(driver.values)) != len(self):
            advice = "Without dates on both, regressors go row by row; give later values with the forecast."
            detail = f"Regressor {driver.name!r} has {count} values and needs {len(self)}. {advice}"
            raise invalid(detail, driver.values_pointer)
        values = arranged(driver.values, self.placing, self._merge(driver), absent)
        return replace(driver, values=values, stamps=None, first=-self.first)

    def merge_warnings(self, drivers: Sequence[Driver]) -> list[Notice]:
        """A price or a flag on each till line is seldom meant to be added up."""
        summed = [driver.name for driver in drivers if self._goes_by_row(driver) and self._merge(driver) == "sum"]
        if not summed or len(np.unique(self.placing.positions)) == len(self):
            return []
        message = (
            f"The regressors {listed(summed)} were summed over the rows of each period, as the values were. "
            "For one value a period, give each its own times."
        )
        return [Notice("regressors_summed", message)]

    def _require_one_clock(self, driver: Driver) -> None:
        """Local times that were moved onto one clock are no longer those that a regressor has."""
        moved = self.placing.warns_of("clock_change") and not (self.stamps and self.stamps.are_moments)
        if moved and driver.stamps and driver.stamps.zone is None:
            detail = f"The times cross a change of the clocks. To line {driver.name!r} up with them, set time_zone."
            raise invalid(detail, "/series/time_zone")

    def _goes_by_row(self, driver: Driver) -> bool:
        same_rows = self.stamps and driver.stamps and self.stamps.same_as(driver.stamps)
        return bool(same_rows) or not driver.is_dated_like(self.axis)

    def _merge(self, driver: Driver) -> Merge | None:
        merge = self.options.repeated_dates
        if merge in (None, "first", "last"):
            return merge
        if driver.labels is not None:
            self._require_one_label(driver)
            return "first"
        return "mean" if merge == "count" else merge

    def _require_one_label(self, driver: Driver) -> None:
        codes = driver.values.doubles
        firsts = arranged(driver.values, self.placing, "first").doubles[self.placing.positions]
        for row in np.flatnonzero((codes != firsts) & ~np.isnan(codes) & (self.placing.positions >= 0))[:1]:
            time = time_text(self.axis, self.placing.positions[row] - self.first)
            detail = f"The regressor {driver.name!r} has several labels for {time}. Give each period one."
            raise invalid(detail, driver.values_pointer)


def categories_of(drivers: Sequence[Driver], axis: Axis, values: Column) -> dict[str, Category]:
    observed = ~np.isnan(values.doubles)
    return {
        driver.name: Category.of(
            driver.name, driver.labels, _past(driver, axis, values).doubles[observed], driver.values_pointer
        )
        for driver in drivers
        if driver.labels is not None
    }


def past_terms(
    drivers: Sequence[Driver], categories: Mapping[str, Category], axis: Axis, values: Column
) -> dict[str, Column]:
    """Returns a column for each regressor of numbers, and for each term of a category."""
    columns: dict[str, Column] = {}
    for driver in drivers:
        past = _past(driver, axis, values)
        if driver.labels is None:
            terms = {driver.name: past}
        else:
            terms = categories[driver.name].columns(driver.labels, past.doubles)
        for name in terms:
            require(name not in columns, f"Two regressors have a term named {name!r}. Rename one.", driver.pointer)
        columns |= terms
    return columns


def _past(driver: Driver, axis: Axis, values: Column) -> Column:
    column = driver.at(axis, np.arange(len(values)))
    lacking = np.flatnonzero(np.isnan(column.doubles) & ~np.isnan(values.doubles))
    if not len(lacking):
        return column
    others = f"and at {len(lacking) - 1} more times at which" if len(lacking) > 1 else "where"
    detail = (
        f"Regressor {driver.name!r} has a gap at {time_text(axis, lacking[0])}, {others} the series has a value. "
        "Give it those values, or shorten the series."
    )
    raise invalid(detail, driver.values_pointer)
