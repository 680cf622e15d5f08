"""The future values of regressors, from the frames and columns that callers hold them in."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from arbima.frames.axis import Axis
from arbima.frames.inputs.alignment import time_text
from arbima.frames.inputs.categories import Category, coded
from arbima.frames.inputs.drivers import Driver, read_drivers
from arbima.frames.inputs.frame import listed
from arbima.frames.inputs.reading import Origin
from arbima.model.errors import ArbimaError, invalid, require
from arbima.model.inputs.numbers import Column, IntArray
from arbima.model.inputs.schedules import Schedule
from arbima.model.inputs.series import Series

_POINTER = "/forecast/regressors"


@dataclass(frozen=True)
class DatedDriver:
    """A regressor's values along the axis of a series: a `Schedule`."""

    driver: Driver
    axis: Axis

    def at(self, positions: IntArray) -> Column:
        return self.driver.at(self.axis, positions)

    def refusal(self, position: int, horizon: int) -> ArbimaError:
        detail = (
            f"A forecast needs {horizon} future values of the regressor {self.driver.name!r}, and it has none for "
            f"{time_text(self.axis, position)}. Give them with their dates, among the series' regressors or the "
            "forecast's (future_regressors in Python)."
        )
        return invalid(detail, _POINTER)


@dataclass(frozen=True)
class DatedTerm(DatedDriver):
    """One term of a category. It has no value where the label is one that the series never had."""

    category: Category
    term: str

    def at(self, positions: IntArray) -> Column:
        return _terms(self.driver, self.category, super().at(positions))[self.term]

    def refusal(self, position: int, horizon: int) -> ArbimaError:
        code = super().at(np.array([position])).doubles[0]
        if np.isnan(code):
            return super().refusal(position, horizon)
        return _unknown_label(self.driver, self.category, code, f"for {time_text(self.axis, position)}")


def read_future(
    series: Series, origin: Origin, given: Any, argument: str, horizon: int
) -> tuple[dict[str, Column], dict[str, Schedule]]:
    """Returns the plain lists, and the dated regressors, by term. What is `given` goes before the series' own."""
    axis = origin.axis
    lists: dict[str, Column] = {}
    schedules: dict[str, Schedule] = {}
    drivers = {driver.name: driver for driver in origin.drivers}
    for driver in _given_drivers(series, origin, given, argument):
        category = origin.categories.get(driver.name)
        if driver.is_dated_like(axis):
            drivers[driver.name] = driver.with_times_read(axis)
            continue
        drivers.pop(driver.name, None)
        lists |= {driver.name: driver.values} if category is None else _listed_terms(driver, category)
    for name, driver in drivers.items():
        category = origin.categories.get(name)
        if category is None:
            schedules[name] = DatedDriver(driver, axis)
            continue
        schedules |= {term: DatedTerm(driver, axis, category, term) for term in category.terms}
        if not category.terms:  # so that no schedule would meet a new label
            _listed_terms(replace(driver, values=driver.at(axis, len(series) + np.arange(horizon))), category)
    return lists, schedules


def _given_drivers(series: Series, origin: Origin, given: Any, argument: str) -> list[Driver]:
    if given is None or (isinstance(given, Mapping) and not given):
        return []
    names = [driver.name for driver in origin.drivers] or list(series.regressors)
    drivers = read_drivers(given, argument, origin.axis.name, names)
    for driver in drivers:
        require(driver.name in names, f"The series has no regressor {driver.name!r}.", _POINTER)
    return [_of_kind(driver, driver.name in origin.categories) for driver in drivers]


def _of_kind(driver: Driver, is_category: bool) -> Driver:
    """Labels such as 1 and 2 look like numbers, until the series says what they are."""
    if is_category and driver.labels is None:
        texts = [None if number is None else str(number).removesuffix(".0") for number in driver.values.decimals()]
        labels, codes = coded(np.array(texts, dtype=object))
        return replace(driver, values=codes, labels=labels)
    detail = f"The regressor {driver.name!r} has numbers in the series, and labels in the future."
    require(is_category or driver.labels is None, detail, driver.values_pointer)
    return driver


def _listed_terms(driver: Driver, category: Category) -> dict[str, Column]:
    codes = driver.values.doubles
    for row in np.flatnonzero(~category.knows(driver.labels or (), codes) & ~np.isnan(codes))[:1]:
        raise _unknown_label(driver, category, codes[row], f"as its future value {row + 1}")
    return _terms(driver, category, driver.values)


def _terms(driver: Driver, category: Category, codes: Column) -> dict[str, Column]:
    return category.columns(driver.labels or (), codes.doubles)


def _unknown_label(driver: Driver, category: Category, code: float, where: str) -> ArbimaError:
    label = (driver.labels or ())[int(code)]
    detail = (
        f"The regressor {driver.name!r} has the label {label!r} {where}, and never where the series has a value, so "
        f"its effect is unknown. Use one of {listed(category.labels)}."
    )
    return invalid(detail, driver.values_pointer)
