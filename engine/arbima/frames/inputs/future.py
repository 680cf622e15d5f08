"""The future values of regressors, from the frames and columns that callers hold them in."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from arbima.frames.axis import Axis
from arbima.frames.inputs.drivers import Driver, read_drivers, time_text
from arbima.frames.inputs.reading import Origin
from arbima.model.errors import require
from arbima.model.inputs.numbers import Column, IntArray
from arbima.model.inputs.series import Series


@dataclass(frozen=True)
class DatedDriver:
    """A regressor's values along the axis of a series: a `Schedule`."""

    driver: Driver
    axis: Axis

    def at(self, positions: IntArray) -> Column:
        return self.driver.at(self.axis, positions)

    def time(self, position: int) -> str:
        return time_text(self.axis, position)


def read_future(
    series: Series, origin: Origin, given: Any, argument: str
) -> tuple[dict[str, Column], dict[str, DatedDriver]]:
    """Returns the plain lists, and the dated regressors. What is `given` goes before the series' own."""
    nothing = given is None or (isinstance(given, Mapping) and not given)
    drivers = [] if nothing else read_drivers(given, argument, origin.axis.name, list(series.regressors))
    for driver in drivers:
        require(
            driver.name in series.regressors, f"The series has no regressor {driver.name!r}.", "/forecast/regressors"
        )
    dated = {driver.name: driver for driver in drivers if driver.is_dated_like(origin.axis)}
    listed = {driver.name: driver.values for driver in drivers if driver.name not in dated}
    own = {driver.name: driver for driver in origin.drivers if driver.name not in listed}
    return listed, {name: DatedDriver(driver, origin.axis) for name, driver in (own | dated).items()}
