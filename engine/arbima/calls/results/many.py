"""The results of many series."""

import warnings
from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from arbima.display.report import Caution, Grid, Heading, Report, Words, as_html, as_text
from arbima.display.sections import cautions
from arbima.frames import records
from arbima.frames.csv import write_csv
from arbima.frames.records import Columns
from arbima.frames.stamps import Stamps
from arbima.frames.writing import write_frame
from arbima.model.errors import ArbimaError, invalid, require
from arbima.model.inputs.conform import shown
from arbima.model.results.parts import Notice

_ERRORS_SHOWN = 10
_WIDTH = 100


class Layout(NamedTuple):
    """Of the long frame."""

    ids: list[str]
    time: str
    library: str | None
    dtypes: Mapping[str, Any]
    no_times: Stamps
    levels: Sequence[Any] = ()
    quantiles: Sequence[Any] = ()


class Outcome(NamedTuple):
    """What is kept of one series. Its whole result is made only when it is read."""

    columns: Columns  # its rows of the main table
    warnings: list[Notice]
    whole: Callable[[], Any]
    ends_in_gaps: bool = False  # so that it is forecast for times that its frame already has


class _Many(Mapping[Any, Any]):
    """By id, the whole result of each series that did not fail."""

    def __init__(self, outcomes: Mapping[Any, Outcome | ArbimaError], layout: Layout, notices: list[Notice]) -> None:
        self._outcomes = {key: each for key, each in outcomes.items() if isinstance(each, Outcome)}
        self._layout = layout
        self._notices = notices
        self.errors = {key: each for key, each in outcomes.items() if isinstance(each, ArbimaError)}
        """The refusal of each series that failed, by id."""
        self.warnings = {key: each.warnings for key, each in self._outcomes.items() if each.warnings}
        """The warnings of each series that has some, by id."""

    def __getitem__(self, key: Any) -> Any:
        if key in self.errors:
            raise KeyError(f"The series {key!r} failed: {self.errors[key]}")
        return self._outcomes[key].whole()

    def __contains__(self, key: object) -> bool:
        return key in self._outcomes

    def __iter__(self) -> Iterator[Any]:
        return iter(self._outcomes)

    def __len__(self) -> int:
        return len(self._outcomes)

    def summary(self) -> str:
        """How many series were done, which failed, and what they warned of."""
        return as_text(self._report(), _WIDTH, False)

    def __repr__(self) -> str:
        return self.summary()

    def _repr_html_(self) -> str:
        return as_html(self._report())

    def _report(self) -> Report:
        raise NotImplementedError

    def _counted(self) -> str:
        return f"{len(self):,} of {len(self) + len(self.errors):,}"

    def _troubles(self, noun: str) -> Report:
        codes = Counter(code for notices in self.warnings.values() for code in {notice.code for notice in notices})
        if codes:
            first = {notice.code: key for key, notices in reversed(self.warnings.items()) for notice in notices}
            rows = [[code, f"{count:,}", str(first[code])] for code, count in sorted(codes.items())]
            yield Grid(["warning", noun, "the first"], rows)
        for key, error in list(self.errors.items())[:_ERRORS_SHOWN]:
            yield Caution(f"Error in {key} ({error.code}): {error}")
        if len(self.errors) > _ERRORS_SHOWN:
            yield Words(f"And {len(self.errors) - _ERRORS_SHOWN:,} more errors.")
        yield from cautions(self._notices)

    def _main_parts(self) -> list[Columns]:
        return [outcome.columns for outcome in self._outcomes.values()]

    def _parts(self, part: str, enclosures: bool) -> list[Columns]:
        """Returns that table of each whole result."""
        parts = []
        for result in self.values():
            tables = result._tables(enclosures)
            if not isinstance(part, str) or part not in tables:
                raise invalid(f"Each series has the tables {', '.join(map(repr, tables))} here, not {shown(part)}.")
            parts.append(tables[part]())
        return parts

    def _long(self, parts: Sequence[Columns], empty: Columns) -> Columns:
        """Returns the rows of every series, after their ids. `empty` has the columns for when all have failed."""
        layout = self._layout
        counts = [len(next(iter(part.values()))) for part in parts]
        keys = list(self) if len(layout.ids) > 1 else [(key,) for key in self]
        columns: Columns = {
            name: np.repeat(np.fromiter((key[place] for key in keys), object, len(keys)), counts)
            for place, name in enumerate(layout.ids)
        }
        for name, cells in (_stacked(parts) if parts else empty).items():
            own = layout.time if name == "time" else name
            require(own not in columns, f"This table has a column {own!r} of its own. Give the ids other names.")
            columns[own] = cells
        return columns

    def _frame(self, columns: Columns) -> Any:
        layout = self._layout
        dtypes = {name: layout.dtypes[name] for name in layout.ids if name in layout.dtypes}
        return write_frame(columns, layout.library, dtypes)


class Forecasts(_Many):
    """The forecasts of many series. By id it holds the whole result of each that did not fail."""

    def __init__(
        self,
        outcomes: Mapping[Any, Outcome | ArbimaError],
        layout: Layout,
        notices: list[Notice],
        _groups: "Forecasts | None" = None,
    ) -> None:
        super().__init__(outcomes, layout, notices)
        self._groups = _groups

    @property
    def groups(self) -> "Forecasts":
        """The forecasts of the groups. The id of each has None for the columns that it adds up over."""
        if self._groups is None:
            raise invalid('No groups were asked for. Pass some to forecast_many, as in groups=[[], ["state"]].')
        return self._groups

    def to_frame(self, part: str | None = None, *, enclosures: bool = False) -> Any:
        """A long frame of the library that the data came in. `enclosures` adds the proved bounds, as text.

        `part` is `groups`, or any table that each series has, such as `totals`. By default it is their forecasts.
        """
        if part == "groups":
            return self.groups.to_frame(enclosures=enclosures)
        if early := [key for key, outcome in self._outcomes.items() if outcome.ends_in_gaps]:
            # A frame has no place for the results' warnings, and this one says that its dates are already past.
            message = (
                f"{len(early):,} series, such as {early[0]!r}, end in gaps, and are forecast from their last values."
            )
            warnings.warn(f"{message} If that is meant, drop those rows.", stacklevel=2)
        return self._frame(self._columns(part, enclosures))

    def to_csv(self) -> str:
        """The forecasts as text: the series', and then the groups', whose ids are empty where they add up."""
        tables = [each._columns(None, False) for each in (self, self._groups) if each]
        return write_csv(_stacked(tables) if tables else self._columns(None, False))

    def _columns(self, part: str | None, enclosures: bool) -> Columns:
        is_kept = part in (None, "forecast") and not enclosures
        parts = self._main_parts() if is_kept else self._parts(part or "forecast", enclosures)
        layout = self._layout
        return self._long(parts, {"time": layout.no_times} | records.no_forecast(layout.levels, layout.quantiles))

    def _report(self) -> Report:
        yield Heading(f"Forecasts of {self._counted()} series")
        yield from self._troubles("series")
        if self._groups is not None:
            yield Heading(f"Forecasts of {self._groups._counted()} groups, which are the sums of their series'")
            yield from self._groups._troubles("groups")


class Backtests(_Many):
    """The backtests of many series. By id it holds the whole result of each that did not fail."""

    def to_frame(self, part: str | None = None) -> Any:
        """A row for each series, with its scores and those of the baselines. `part` may be `leads` or `windows`."""
        return self._frame(self._long(self._main_parts() if part is None else self._parts(part, False), {}))

    def to_csv(self) -> str:
        """The rows of `to_frame()`, as text."""
        return write_csv(self._long(self._main_parts(), {}))

    def _report(self) -> Report:
        yield Heading(f"Backtests of {self._counted()} series")
        if self._outcomes:
            yield from _comparison(_stacked(self._main_parts()))
        yield from self._troubles("series")


def _comparison(scores: Columns) -> Report:
    """Over the series for which every forecast has a MASE."""
    baselines = [name.removesuffix("_mase") for name in scores if name.endswith("_mase")]
    errors = {"forecast": scores["mase"]} | {name: scores[f"{name}_mase"] for name in baselines}
    is_scored = ~np.isnan(list(errors.values())).any(axis=0)
    if not is_scored.any():
        return
    rows = []
    for name, mase in errors.items():
        beaten = "" if name == "forecast" else f"{(scores['mase'] < mase)[is_scored].sum():,} of {is_scored.sum():,}"
        rows.append([name.replace("_", " "), f"{mase[is_scored].mean():.3f}", beaten])
    yield Grid(["", "mean MASE", "beaten on"], rows)


def _stacked(parts: Sequence[Columns]) -> Columns:
    """A column of numbers that some parts lack has gaps there."""
    names = dict.fromkeys(name for part in parts for name in part)
    return {name: _joined([part[name] if name in part else _gaps(part) for part in parts]) for name in names}


def _gaps(part: Columns) -> Any:
    return np.full(len(next(iter(part.values()))), np.nan)


def _joined(parts: list[Any]) -> Any:
    if isinstance(parts[0], Stamps):
        return replace(parts[0], values=np.concatenate([part.values for part in parts]))
    if any(isinstance(part, list) for part in parts):
        return [text if isinstance(text, str) else None for part in parts for text in part]
    return np.concatenate(parts)
