"""The future values of regressors, lined up with the steps that are really forecast.

Dated values go by their dates. A plain list has a value for each step that is forecast or, where steps are skipped,
for each step of the calendar: its length tells which.
"""

from collections.abc import Sequence

import numpy as np

from arbima.model.errors import invalid
from arbima.model.inputs.numbers import Column, IntArray
from arbima.model.inputs.options import ForecastOptions
from arbima.model.inputs.schedules import Schedule, schedules_of
from arbima.model.inputs.series import Series
from arbima.model.inputs.transfers import Transfer
from arbima.model.results.parts import Notice
from arbima.preparation.dates import future_times

_POINTER = "/forecast/regressors"


def lined_up(
    series: Series, asked: ForecastOptions, leads: IntArray, next_lead: int, transfers: Sequence[Transfer] = ()
) -> dict[str, Column]:
    """Returns each regressor's value at every step to the last of `leads`, skipped ones included.

    `leads` are the steps to forecast, from 0, and `next_lead` is the one that would follow them.
    """
    columns = {
        transfer.regressor: _transferred(series, asked, transfer, leads, next_lead)
        for transfer in transfers
        if transfer.regressor in series.regressors and (transfer.delay or transfer.numerator or transfer.denominator)
    }
    for index, (name, values) in enumerate(asked.regressors.items()):
        pointer = f"{_POINTER}/{index}/values"
        if name not in columns:
            columns[name] = _listed(name, Column.of(values, pointer), leads, next_lead, pointer)
    for name, schedule in schedules_of(asked).items():
        if name not in columns:
            columns[name] = _scheduled(schedule, len(series), leads)
    return columns


def reading_warnings(series: Series, asked: ForecastOptions, leads: IntArray) -> list[Notice]:
    """Returns a warning for a list that was read lead by lead, where reading it day by day would give other values."""
    for name, values in asked.regressors.items():
        given = Column.of(values).doubles
        if len(given) != len(leads):
            continue
        covered = leads[leads < len(given)]
        differing = np.flatnonzero(given[covered] != given[: len(covered)])
        if len(differing):
            return [_read_by_lead(series, name, leads, int(differing[0]))]
    return []


def _transferred(series: Series, asked: ForecastOptions, transfer: Transfer, leads: IntArray, next_lead: int) -> Column:
    """A transfer carries on the values of skipped steps too, and its last `delay` values reach no forecast."""
    name = transfer.regressor
    steps = int(leads[-1]) + 1
    needed = max(steps - transfer.delay, 0)
    unused = Column(np.zeros(steps - needed))
    if not needed and name not in asked.regressors:
        return unused
    if name in schedules_of(asked):
        return _scheduled(schedules_of(asked)[name], len(series), np.arange(needed)) + unused
    given = Column.of(asked.regressors.get(name, ()), _POINTER)
    # A shorter list might have been meant lead by lead.
    if steps > len(leads) and len(given) and not steps <= len(given) <= next_lead:
        detail = f"Regressor {name!r} has a transfer, so it needs {steps} values, one for each step that is skipped too"
        raise invalid(f"{detail}. It has {len(given)}.", _POINTER)
    if not needed <= len(given) <= next_lead:
        counts = f"{needed} to {steps}" if transfer.delay else f"{steps}"
        detail = f"A forecast of {steps} steps takes {counts} future values of the regressor {name!r}"
        raise invalid(f"{detail}, whose delay is {transfer.delay}. It has {len(given)}.", _POINTER)
    for row in np.flatnonzero(np.isnan(given.doubles[:needed]))[:1]:
        raise invalid(f"Regressor {name!r} has a gap at future value {row + 1}, which the forecast needs.", _POINTER)
    return given[:needed] + unused


def _listed(name: str, given: Column, leads: IntArray, next_lead: int, pointer: str) -> Column:
    steps = int(leads[-1]) + 1
    if len(given) == len(leads):
        rows = np.arange(len(leads))
    elif steps <= len(given) <= next_lead:  # skipped steps may follow the last lead too
        rows = leads
    else:
        detail = f"Regressor {name!r} has {len(given)} values and needs {len(leads)}"
        if steps > len(leads):
            detail += f", one for each step that is forecast, or {steps}, to count the steps that are skipped too"
        raise invalid(f"{detail}.", pointer)
    for row in rows[np.isnan(given.doubles[rows])][:1]:
        detail = f"Regressor {name!r} has a gap at value {row + 1}. A step that is forecast needs a number there."
        raise invalid(detail, f"{pointer}/{row}")
    if len(given) == len(leads):
        return given.take(np.searchsorted(leads, np.arange(steps)))
    return _filled(given[:steps])


def _scheduled(schedule: Schedule, length: int, leads: IntArray) -> Column:
    column = schedule.at(length + np.arange(leads[-1] + 1))
    for lead in leads[np.isnan(column.doubles[leads])][:1]:
        raise schedule.refusal(length + int(lead), len(leads))
    return _filled(column)


def _filled(column: Column) -> Column:
    """A skipped step that has no value takes the next one. The last step is never skipped."""
    known = np.flatnonzero(~np.isnan(column.doubles))
    return column.take(known[np.searchsorted(known, np.arange(len(column)))])


def _read_by_lead(series: Series, name: str, leads: IntArray, row: int) -> Notice:
    steps = int(leads[-1]) + 1
    time = future_times(series, len(series) + int(leads[row]), 1)[0] or f"step {leads[row] + 1} after the series"
    message = (
        f"The forecast skips {steps - len(leads)} of the next {steps} steps, and the {len(leads)} future values of "
        f"{name!r} were taken to skip them too: value {row + 1} is that of {time}. If they count every step, give "
        f"{steps} values, or give their times."
    )
    return Notice("regressors_by_lead", message)
