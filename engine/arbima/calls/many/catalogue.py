"""Many items and their groups, forecast in rounds of jobs that can run anywhere."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, fields, replace
from functools import partial
from typing import Any

import numpy as np

from arbima.calls.many import bases
from arbima.calls.many.entries import Entry
from arbima.calls.many.lining_up import dated_like, ending_together
from arbima.calls.series import Series, origin_of
from arbima.calls.types import Regressors
from arbima.forecasting.open_days import EveryStep
from arbima.groups import history
from arbima.groups.reconciliation import Base, Sum, reconciled, stretch_of_sum
from arbima.groups.structure import Group, Keys, groups_of, named, refuse_repeats
from arbima.model.errors import ArbimaError
from arbima.model.inputs.automatic import AutoOptions
from arbima.model.inputs.many import ManyOptions
from arbima.model.inputs.numbers import FloatArray, IntArray
from arbima.model.inputs.options import ForecastOptions
from arbima.model.inputs.series import observed_at
from arbima.model.results.parts import Notice

_ITEMS_NAMED = 5
_NEW = 12  # an item with fewer values is new
_MOST_NEW = 0.1  # of a group's size
# What a group takes over from the options of its items. The others are about an item's own values.
_FOR_GROUPS_TOO = ("periods", "outliers", "calendar", "holidays", "occasions", "history", "anomaly_level", "time_limit")


@dataclass
class _Total:
    """A set of items that one group or several hold."""

    entries: list[Entry]
    leads: IntArray


class Catalogue:
    """What `forecast_many` runs, for a caller with workers of its own. It pickles, and so do its jobs.

    Add the items. Then call each of `jobs()`, and give `take` what they return or the ArbimaErrors that they raise,
    until there are no more. `items` and `groups` then hold each one's `keys`, and its `error` or its `result()`.
    """

    def __init__(
        self, forecast: ForecastOptions, options: ManyOptions, forecaster: bases.Forecaster | None = None
    ) -> None:
        """`forecaster` makes the result of an item, in place of the automatic forecast."""
        options.check_forecast(forecast)
        self.items: list[Entry] = []
        self.groups: list[Entry] = []
        self._options = options
        self._wanted = replace(forecast, point="mean") if options.groups else forecast
        self._forecaster = forecaster or partial(bases.automatically, options)
        self._series: dict[int, Series] = {}
        self._futures: dict[int, Any] = {}
        self._zeros: set[int] = set()
        self._groups: list[Group] = []
        self._totals: dict[tuple[int, ...], _Total] = {}
        self._rounds_done = 0
        self._waiting: list[list[Entry]] = []  # for each job that is out, the entries that wait for it

    def add(
        self, keys: Keys, series: Series | ArbimaError, regressors: Regressors | None = None, *, zeros: bool = False
    ) -> None:
        """`regressors` are the future ones. `zeros` says that the item is 0 from its end to that of the others."""
        number = len(self.items)
        self.items.append(Entry(keys))
        try:
            if isinstance(series, ArbimaError):
                raise series
            origin_of(series)  # which reads its calendar
        except ArbimaError as error:
            self.items[number].error = error.with_traceback(None)
            return
        self._series[number] = series
        if regressors is not None:
            self._futures[number] = regressors
        if zeros:
            self._zeros.add(number)

    def jobs(self) -> list[Callable[[], object]]:
        """Returns the next round of jobs: the items', then the groups', and then none."""
        rounds = (self._item_jobs, self._group_jobs, self._finish)
        jobs: list[tuple[list[Entry], Callable[[], object]]] = []
        while not jobs and self._rounds_done < len(rounds):
            jobs = list(rounds[self._rounds_done]())
            self._rounds_done += 1
        self._waiting = [entries for entries, _ in jobs]
        return [job for _, job in jobs]

    def take(self, outcomes: Sequence[object]) -> None:
        """Takes the outcome of each job, in their order."""
        for entries, outcome in zip(self._waiting, outcomes, strict=True):
            assert isinstance(outcome, ArbimaError | bases.Made)
            for entry in entries:
                if isinstance(outcome, ArbimaError):
                    entry.error = outcome
                else:
                    entry.made = outcome

    def _item_jobs(self) -> Iterator[tuple[list[Entry], Callable[[], object]]]:
        keys = [item.keys for item in self.items]
        refuse_repeats(keys)
        self._groups = groups_of(keys, self._options.groups)
        self.groups = [Entry(group.keys) for group in self._groups]
        self._line_up()
        for number, series in self._series.items():
            wanted = (
                replace(self._wanted, regressors=self._futures[number]) if number in self._futures else self._wanted
            )
            yield [self.items[number]], partial(bases.make, self._forecaster, series, wanted, bool(self._groups))

    def _line_up(self) -> None:
        """An item without values has no say in where the others end. Its own forecast refuses it."""
        numbers = self._series if self._groups else sorted(self._zeros)
        with_values = {number: self._series[number] for number in numbers if len(observed_at(self._series[number]))}
        for number, outcome in ending_together(with_values, self._zeros).items():
            if not isinstance(outcome, ArbimaError):
                self._series[number] = outcome
            elif self._groups:
                self.items[number].error = outcome
                del self._series[number]

    def _group_jobs(self) -> Iterator[tuple[list[Entry], Callable[[], object]]]:
        for group, entry in zip(self._groups, self.groups, strict=True):
            members = tuple(number for number in group.members if self.items[number].error is None)
            failed = [self.items[number].keys for number in group.members if self.items[number].error]
            if not members:
                entry.error = ArbimaError("items_failed", f"None of its items has a forecast: {_listed(failed)}.")
                continue
            if failed:
                message = f"It leaves out {len(failed):,} of its {len(group.members):,} items, which failed"
                entry.notices.append(Notice("items_left_out", f"{message}: {_listed(failed)}."))
            if members not in self._totals:
                leads = np.unique(np.concatenate([_base(self.items[number]).leads for number in members]))
                self._totals[members] = _Total([], leads[: self._wanted.horizon])
            self._totals[members].entries.append(entry)
        summed = {number for members in self._totals if len(members) > 1 for number in members}
        parts = {number: history.part_of(self._series[number]) for number in summed}
        forecaster = partial(bases.automatically, self._group_options())
        for members, total in self._totals.items():
            if len(members) > 1:
                longest = max((self._series[number] for number in members), key=len)
                values = history.summed([parts[number] for number in members])
                make = partial(_forecast_of_sum, forecaster, longest, values, total.entries[0].name)
                yield total.entries, partial(make, self._at_leads(total.leads))

    def _group_options(self) -> AutoOptions:
        shared = {name: value for name, value in vars(self._options).items() if name in _FOR_GROUPS_TOO}
        return AutoOptions(certify=False, **shared)

    def _at_leads(self, leads: IntArray) -> ForecastOptions:
        """A group is forecast for the times of its items, whichever its own past would have it skip."""
        same: dict[str, Any] = {each.name: getattr(self._wanted, each.name) for each in fields(ForecastOptions)}
        same |= {"horizon": int(leads[-1]) + 1, "regressors": {}, "limits_from": "model"}
        return EveryStep(**same, shown=leads.tolist())

    def _finish(self) -> Iterator[tuple[list[Entry], Callable[[], object]]]:
        if self._totals:
            self._reconcile()
        self._series = {}
        self._futures = {}
        return iter(())

    def _reconcile(self) -> None:
        numbers = [number for number, item in enumerate(self.items) if item.error is None]
        places = {number: place for place, number in enumerate(numbers)}
        totals = {members: total for members, total in self._totals.items() if total.entries[0].made}
        sums = [
            Sum([places[number] for number in members], _base(total.entries[0]), self._is_evidence(members))
            for members, total in totals.items()
        ]
        of_items, of_sums = reconciled([_base(self.items[number]) for number in numbers], sums)
        for number, means in zip(numbers, of_items, strict=True):
            self.items[number].means = means
        for (members, total), group, means in zip(totals.items(), sums, of_sums, strict=True):
            items = [_base(self.items[number]) for number in members]
            self._set_means(total, means, items)
            for entry in () if group.is_evidence else total.entries:
                entry.stretch = stretch_of_sum(group.base, items)
        for members, total in self._totals.items():
            for entry in total.entries if len(members) == 1 else ():
                entry.made = self.items[members[0]].made
                entry.means = self.items[members[0]].means

    def _is_evidence(self, members: Sequence[int]) -> bool:
        """Whether a group's own forecast may move its items'.

        It knows nothing of their regressors, and would dilute a planned effect. Nor does it know the size of new items.
        """
        if any(self._series[number].regressors for number in members):
            return False
        sizes = np.array([abs(_base(self.items[number]).means[0]) for number in members])
        lengths = np.array([len(self._series[number]) for number in members])
        is_new = lengths < min(_NEW, lengths.max())
        return bool(sizes[is_new].sum() <= _MOST_NEW * sizes.sum())

    @staticmethod
    def _set_means(total: _Total, means: FloatArray, items: Sequence[Base]) -> None:
        """A group is bounded as its items are, whatever its own past suggests. An item that is closed adds 0."""
        all_open = all(np.array_equal(item.leads, total.leads) for item in items)
        lower = sum(item.lower if all_open else min(item.lower, 0) for item in items)
        upper = sum(item.upper if all_open else max(item.upper, 0) for item in items)
        for entry in total.entries:
            assert entry.made is not None
            entry.made = entry.made._replace(base=_base(entry)._replace(lower=lower, upper=upper))
            entry.means = means


def _forecast_of_sum(
    forecaster: bases.Forecaster, template: Series, values: FloatArray, name: str, wanted: ForecastOptions
) -> bases.Made:
    made = bases.make(forecaster, dated_like(template, values, name), wanted, reconciles=True)
    assert made.base is not None
    leads = np.array(wanted.reported)
    base = made.base._replace(leads=leads, means=made.base.means[leads], std_errors=made.base.std_errors[leads])
    return made._replace(base=base)


def _base(entry: Entry) -> Base:
    assert entry.made is not None and entry.made.base is not None
    return entry.made.base


def _listed(items: Sequence[Keys]) -> str:
    more = f" and {len(items) - _ITEMS_NAMED:,} more" if len(items) > _ITEMS_NAMED else ""
    return ", ".join(map(named, items[:_ITEMS_NAMED])) + more
