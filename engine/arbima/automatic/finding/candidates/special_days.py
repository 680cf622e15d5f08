"""Days that stand out again and again: dates, days of the month, and the days around holidays and Easter.

There are thousands, so only those whose residuals speak for them join the regression. A single striking day is an
outlier and no rule, so each is judged without its most striking occurrence.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cache, lru_cache

import numpy as np

from arbima.automatic.finding.candidates.calendars import has_single_days, holiday_names
from arbima.automatic.finding.candidates.family import Family, of_terms
from arbima.automatic.finding.candidates.seasons import WORKING_DAYS
from arbima.automatic.finding.study import Study
from arbima.automatic.occasions import ANY_HOLIDAY, EASTER
from arbima.automatic.robust import robust_spread
from arbima.automatic.words import days_name
from arbima.model.inputs.effects import Days, Term
from arbima.model.inputs.numbers import FloatArray, IntArray
from arbima.preparation.timeline import weekday

_MOST = 40  # that join at a time
_AROUND = [(offset, offset) for offset in sorted(range(-10, 8), key=abs) if offset]  # the nearest win a tie
_RUNS = [(-2, -1), (-3, -1), (-5, -1), (-7, -1), (-10, -1), (-14, -1), (-21, -1), (1, 2), (1, 3), (1, 5), (1, 7)]
# Carnival, Ascension, Whit Monday and Corpus Christi move with Easter.
_OF_EASTER = [(0, 0), (-48, -48), (-47, -47), (39, 39), (40, 40), (50, 50), (60, 60), (-3, 1), (-2, 1)]
_RUN_UPS = (2, 3, 4, 6, 8, 10, 13, 17, 21)  # days
_MOST_RUN_UPS = 3
_YEARLY_LENGTHS = (1, 3, 7, 14, 21)
# A week that begins on one of these dates holds the first to the fourth such weekday of its month, or the last.
_WEEK_STARTS = [f"{month:02}-{day:02}" for month in range(1, 13) for day in (1, 8, 15, 22, 25)]
_SALES = {4: "11-23", 0: "11-26"}  # Black Friday and Cyber Monday. They come first, and so win a tie
_STRIKING = 5.0  # a larger z score says no more
_EXPECTED = 0.7  # of the usual score, for the days around a known occasion


@dataclass(frozen=True)
class _Trial:
    """Candidates of one length, with the first day of each of their occurrences as [candidate, occurrence]."""

    candidates: list[Days]
    starts: IntArray
    length: int
    share: float = 1.0  # of the usual score, that they need
    working: bool = False


def has_special_days(study: Study) -> bool:
    """Whether they are looked for. An empty list of calendar effects turns them off too."""
    calendar = study.options.calendar
    is_wanted = study.tuning.special_days and (calendar is None or len(calendar) > 0)
    return is_wanted and has_single_days(study) and not study.is_bare


def special_day_families(study: Study, spike_scores: FloatArray, known: set[Days | None], runs: bool) -> list[Family]:
    """Returns the best candidates that are not `known`, single days or else `runs`, by the scores of spikes."""
    days = study.timeline.day_spans[0]
    scores = _DayScores(days, spike_scores, study)
    passed: list[tuple[float, Days, frozenset[int]]] = []
    for trial in (*_around_occasions(study), *_of_months(days), *_of_years(days)):
        if (trial.length > 1) != runs:
            continue
        strengths = _recurring(scores.of(trial)) / (trial.share * study.tuning.day_score)
        for row in np.flatnonzero(strengths > 1).tolist():
            covered = frozenset((trial.starts[row, :, None] + np.arange(trial.length)).ravel().tolist())
            passed.append((strengths[row], trial.candidates[row], covered & scores.days))
    chosen: list[Days] = []
    taken: list[frozenset[int]] = []
    for _, candidate, covered in sorted(passed, key=lambda each: -each[0]):
        is_new = all(len(covered & other) < 0.7 * len(covered | other) for other in taken)
        if is_new and len(chosen) < _MOST:
            taken.append(covered)
            chosen += [] if candidate in known else [candidate]
    terms = [Term(days_name(each), "holiday" if each.occasion else "calendar", days=each) for each in chosen]
    return of_terms(study, terms)


def run_up_families(study: Study, sizes: dict[Term, float]) -> list[Family]:
    """Returns runs of every length that end on one of the highest special days. Together they can make a slope.

    A gradual run-up has no edge but its last day, so its other days do not stand out by themselves.
    """
    single = [term for term in sizes if term.days and _is_one_day_a_year(term.days)]
    families: list[Family] = []
    for peak in sorted(single, key=lambda term: -sizes[term])[: _MOST_RUN_UPS if study.tuning.run_ups else 0]:
        assert peak.days is not None
        own = study.timeline.count(peak.days) > 0
        if any(family.columns[own].any() for family in families):  # it lies within a higher day's run-up
            continue
        runs = [replace(peak.days, first=peak.days.last + 1 - length, weekdays=()) for length in _RUN_UPS]
        terms = [Term(days_name(days), peak.kind, days=days) for days in runs]
        families += of_terms(study, terms, study.tuning.long_cycle_evidence)
    return families


def _is_one_day_a_year(days: Days) -> bool:
    is_yearly = days.yearly is not None or days.occasion not in (None, ANY_HOLIDAY)
    return is_yearly and days.first == days.last <= 0


class _DayScores:
    """The z score of each run of days, against those of all runs of its length."""

    def __init__(self, days: IntArray, spike_scores: FloatArray, study: Study) -> None:
        self.first = int(days[0])
        self.sums = np.bincount(days - self.first, spike_scores)
        self.seen = np.bincount(days - self.first, study.seen) > 0
        self.days = frozenset(days[study.seen].tolist())
        self.by_length: dict[tuple[int, bool], FloatArray] = {}

    def of(self, trial: _Trial) -> FloatArray:
        """Returns [candidate, occurrence], with NaN for an occurrence that the series does not hold."""
        key = (trial.length, trial.working)
        if key not in self.by_length:
            self.by_length[key] = self._runs(*key)
        table = self.by_length[key]
        places = trial.starts - self.first
        return table[np.where((places >= 0) & (places < len(table)), places, -1)]

    def _runs(self, length: int, working: bool) -> FloatArray:
        counted = self.seen & (weekday(self.first + np.arange(len(self.seen))) < 5) if working else self.seen
        window = np.ones(length)
        sums = np.convolve(self.sums * counted, window, "valid")
        held = np.convolve(counted, window, "valid") > 0
        spread = robust_spread(sums[held])
        return np.append(np.where(held & (spread > 0), sums / (spread or 1.0), np.nan), np.nan)


def _recurring(scores: FloatArray) -> FloatArray:
    """Returns each candidate's z score without its most striking occurrence. Disagreement lowers it."""
    counts = np.count_nonzero(~np.isnan(scores), axis=1)
    others = np.maximum(counts - 1, 1)
    scores = np.where(np.isnan(scores), 0.0, scores.clip(-_STRIKING, _STRIKING))
    toward = scores * np.sign(scores.sum(axis=1))[:, None]
    sums = toward.sum(axis=1)
    variances = ((toward**2).sum(axis=1) - sums**2 / np.maximum(counts, 1)) / others
    rest = sums - toward.max(axis=1, initial=0)
    return np.where(counts > 1, rest / np.sqrt(others * np.maximum(variances, 1)), 0.0)


def _around_occasions(study: Study) -> Iterator[_Trial]:
    timeline = study.timeline
    first, end = timeline.day_spans
    names = [*holiday_names(study), *(occasion.name for occasion in study.options.occasions)]
    names += [EASTER] if EASTER in timeline.occasions and EASTER not in names else []
    anchors = {name: timeline.anchors(Days(occasion=name)) for name in names}
    anchors = {name: days[(days > first[0] - 70) & (days < end[-1] + 70)] for name, days in anchors.items()}
    anchors = {name: days for name, days in anchors.items() if len(days) > 1}
    if not anchors:
        return
    # A festival of several days is one occurrence.
    openings = _padded([days[np.diff(days, prepend=days[0] - 2) > 1] for days in anchors.values()])
    closings = _padded([days[np.diff(days, append=days[-1] + 2) > 1] for days in anchors.values()])
    for start, stop in _AROUND + _RUNS:
        yield _Trial(
            _beside(tuple(anchors), start, stop),
            (openings if start < 0 else closings) + start,
            stop - start + 1,
            _EXPECTED,
        )
    for start, stop in _OF_EASTER if EASTER in anchors else ():
        candidate = Days(occasion=EASTER, first=start, last=stop)
        yield _Trial([candidate], anchors[EASTER][None, :] + start, stop - start + 1, _EXPECTED)


def _of_months(days: IntArray) -> Iterator[_Trial]:
    first, last = days[[0, -1]].astype("datetime64[D]").astype("datetime64[M]")
    edges = np.arange(first, last + np.timedelta64(2, "M")).astype("datetime64[D]").astype(np.int64)
    if len(edges) < 5:
        return
    numbers = [*range(1, 29), -3, -2, -1]
    starts = np.array([edges[:-1] + number - 1 if number > 0 else edges[1:] + number for number in numbers])
    for length in (1, 3, 7):
        yield _Trial([Days(monthly=number, last=length - 1) for number in numbers], starts, length, 1.2)


def _of_years(days: IntArray) -> Iterator[_Trial]:
    if days[-1] - days[0] < 366:
        return
    first, last = days[[0, -1]].astype("datetime64[D]").astype("datetime64[Y]").astype(np.int64)
    dates, months, offsets = _dates_of_a_year()
    month_numbers = months[:, None] + 12 * np.arange(first, last + 1)
    starts = month_numbers.astype("datetime64[M]").astype("datetime64[D]").astype(np.int64) + offsets[:, None]
    for length in _YEARLY_LENGTHS:
        yield _Trial(_yearly(length, ()), starts, length)
        yield _Trial(_yearly(length, WORKING_DAYS), starts, length, 1.05, working=True)
    for day in range(7):
        weeks = starts[[dates.index(each.yearly or "") for each in _in_weeks(day)]]
        yield _Trial(_in_weeks(day), weeks + (day - weekday(weeks)) % 7, 1, 1.1)


@cache
def _dates_of_a_year() -> tuple[list[str], IntArray, IntArray]:
    """Returns each as `12-24`, its month from 0, and its day of the month from 0."""
    dates = [str(day)[-5:] for day in np.arange("2001-01-01", "2002-01-01", dtype="datetime64[D]")]
    return dates, np.array([int(date[:2]) - 1 for date in dates]), np.array([int(date[3:]) - 1 for date in dates])


@cache
def _yearly(length: int, weekdays: tuple[int, ...]) -> list[Days]:
    return [Days(yearly=date, last=length - 1, weekdays=weekdays) for date in _dates_of_a_year()[0]]


@lru_cache(maxsize=1024)
def _beside(names: tuple[str, ...], first: int, last: int) -> list[Days]:
    return [Days(occasion=name, first=first, last=last, unless=name) for name in names]


@cache
def _in_weeks(day: int) -> list[Days]:
    sale = [_SALES[day]] if day in _SALES else []
    return [Days(yearly=date, last=6, weekdays=(day,)) for date in sale + _WEEK_STARTS]


def _padded(rows: list[IntArray]) -> IntArray:
    """Returns one table. Its spare places hold a day that no series has."""
    table = np.full((len(rows), max(map(len, rows))), -(10**9))
    for place, row in enumerate(rows):
        table[place, : len(row)] = row
    return table
