"""The ways in which a regressor may act: at once, with a delay, smoothed, curved, and by the hour or the day."""

from collections.abc import Sequence
from dataclasses import replace
from decimal import Decimal

import numpy as np

from arbima.automatic.finding.candidates.calendars import has_single_days
from arbima.automatic.finding.candidates.family import Family, of_harmonics, of_terms
from arbima.automatic.finding.candidates.seasons import WEEKEND
from arbima.automatic.finding.study import Study
from arbima.model.inputs.effects import Days, Driver, Term
from arbima.model.inputs.numbers import FloatArray

_LAGS = (1, 2, 3)
_LONG_LAGS = (4, 5, 6, 7)
_MEMORIES = (0.6, 0.85, 0.96)
_KNOTS = (0.1, 0.25, 0.5, 0.75, 0.9)  # quantiles of the regressor
_WANDERING = 0.7  # the correlation of each value with the last
_VALUES_A_COLUMN = 2
_MOST_COLUMNS = 200  # of all the regressors' shapes
_MOST_CELLS = 3_000_000
_COLUMNS_EACH = 25  # about as many as the shapes of one regressor take


def driver_families(study: Study, periods: Sequence[Decimal]) -> list[Family]:
    regressors = study.timeline.series.regressors
    room = min(study.present // _VALUES_A_COLUMN * 2, _MOST_COLUMNS, _MOST_CELLS // len(study.values))
    has_room = _COLUMNS_EACH * len(regressors) <= room
    families = []
    for name, column in regressors.items():
        values = column.doubles[study.seen]
        levels = np.unique(values)
        if len(levels) == 1:
            continue
        # A flag's effect is counted from its being off, and any other regressor's from its usual value.
        plain = Driver(name, centre=float(levels[0] if len(levels) == 2 else np.median(values)))
        # Nothing shows how a value acts that lies outside those seen, but a trend or a wandering level must leave them.
        if len(levels) > 2 and not _wanders(values):
            plain = replace(plain, above=float(levels[0]), below=float(levels[-1]))
        families += of_terms(study, [_term(plain)], 0.0)
        if has_room and study.tuning.driver_shapes and not study.is_bare:
            families += _delays(study, plain) + _by_time(study, plain, periods, is_flag=len(levels) == 2)
            families += _curves(study, plain, values) if len(levels) > 2 else []
    return families


def _wanders(values: FloatArray) -> bool:
    scaled = values / np.abs(values).max()
    return bool(np.mean(np.diff(scaled) ** 2) < 2 * (1 - _WANDERING) * scaled.var())


def _term(driver: Driver, days: Days | None = None) -> Term:
    return Term(driver.regressor, "regressor", driver=driver, days=days)


def _delays(study: Study, plain: Driver) -> list[Family]:
    lags = _LAGS + _LONG_LAGS if study.present > 150 else _LAGS
    delayed = [replace(plain, lag=lag) for lag in lags]
    smoothed = [replace(plain, memory=memory) for memory in _MEMORIES]
    return of_terms(study, [_term(driver) for driver in delayed + smoothed], 2 * study.tuning.effect_evidence)


def _curves(study: Study, plain: Driver, values: FloatArray) -> list[Family]:
    """Hinges that open away from the usual value, as heating and cooling do."""
    drivers = []
    for knot in np.unique(np.quantile(values, _KNOTS, method="nearest")).tolist():
        if knot >= float(plain.centre):
            drivers.append(replace(plain, above=knot, centre=knot))
        if knot <= float(plain.centre):
            drivers.append(replace(plain, below=knot, centre=knot))
    if study.is_long:
        drivers += [replace(driver, memory=_MEMORIES[1]) for driver in drivers[1::2]]
    if values.min() > 0:
        drivers.append(
            replace(
                plain, above=None, below=None, logarithm=float(values.min()), centre=float(np.log(float(plain.centre)))
            )
        )
    return of_terms(study, [_term(driver) for driver in drivers])


def _by_time(study: Study, plain: Driver, periods: Sequence[Decimal], is_flag: bool) -> list[Family]:
    """A flag, such as that of a working day, may have a whole pattern of its own."""
    evidence = 2 * study.tuning.effect_evidence
    families = of_terms(study, [_term(plain, Days(weekdays=WEEKEND))], evidence) if has_single_days(study) else []
    for period in periods[:1]:
        if study.present >= 8 * period:
            count = min(int(period) // 2, 12 if is_flag else 2)
            families += of_harmonics(study, (_term(plain),), period, range(1, count + 1), evidence)
    return families
