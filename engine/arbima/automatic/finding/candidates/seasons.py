"""Seasonal patterns, as harmonics of each period."""

from collections.abc import Sequence
from decimal import Decimal
from fractions import Fraction

import numpy as np

from arbima.automatic.finding.candidates.family import ALWAYS, Family, of_harmonics
from arbima.automatic.finding.study import Study
from arbima.automatic.occasions import ANY_HOLIDAY
from arbima.automatic.words import cycle_name
from arbima.model.inputs.effects import Days, Term
from arbima.preparation.frequency import DAY, Frequency

WEEKEND = (5, 6)
WORKING_DAYS = (0, 1, 2, 3, 4)
_MOST_WAVES = 280
_MOST_CELLS = 6_000_000  # of the waves' columns
_WEEKEND_HARMONICS = 6
_LEAST_DAYS = 250  # in a year of business days
_RESERVED = 3  # harmonics, for each longer period


def harmonic_counts(periods: Sequence[Decimal], length: int, present: int) -> dict[Decimal, int]:
    """Returns how many are worth trying, shortest period first. A week of hours needs many, since its days differ."""
    room = min(present * 2 // 3 - 1, _MOST_WAVES, max(_MOST_CELLS // length, 4 * len(periods))) // 2
    ordered = sorted(periods)
    counts = {}
    for place, period in enumerate(ordered):
        later = len(periods) - place - 1
        share = -(-room // (later + 1))
        if any(period % shorter == 0 and period <= 7 * shorter for shorter in ordered[:place]):
            most = min(84, 2 * share)
        else:
            most = min(8 if period > 1000 else 26, share)
        count = min(int(period) // 2, max(most, min(2, share)), max(share, room - _RESERVED * later))
        if count > 0:
            counts[period] = count
            room -= count
    return counts


def season_families(study: Study, periods: Sequence[Decimal]) -> list[Family]:
    tuning = study.tuning
    families: list[Family] = []
    taken: set[Fraction] = set()  # the turns a step that shorter periods have
    for period, count in harmonic_counts(periods, len(study.values), study.present).items():
        own = [harmonic for harmonic in range(1, count + 1) if harmonic / Fraction(period) not in taken]
        taken |= {harmonic / Fraction(period) for harmonic in own}
        is_likely = period <= 24 or is_year_of_days(study, period)
        evidence = tuning.season_evidence if is_likely else tuning.long_cycle_evidence
        term = Term(cycle_name(period, study.timeline.series), "season")
        families += of_harmonics(study, (term,), period, own, evidence if study.options.periods is None else ALWAYS)
    return families + _days_off(study, periods) + _weekends_by_season(study, periods)


def steps_in_day(study: Study) -> Decimal | None:
    """Returns the period of a day, if it holds several steps."""
    calendar = study.calendar
    if calendar is None or not 0 < calendar.seconds < DAY or DAY % calendar.seconds:
        return None
    return Decimal(DAY // calendar.seconds)


def is_year_of_days(study: Study, period: Decimal) -> bool:
    """Whether this is the year of a series of days or shorter steps."""
    text = study.timeline.series.frequency
    frequency = Frequency.parse(text) if text else None
    return frequency is not None and period > _LEAST_DAYS and round(max(frequency.cycles, default=0)) == round(period)


def _weekends_by_season(study: Study, periods: Sequence[Decimal]) -> list[Family]:
    """School holidays empty the working days, and fine weather fills the weekends."""
    year = max(periods, default=Decimal(0))
    if study.calendar is None or not study.tuning.days_off or not is_year_of_days(study, year):
        return []
    term = Term(cycle_name(year, study.timeline.series), "season", days=Days(weekdays=WEEKEND))
    return of_harmonics(study, (term,), year, range(1, _WEEKEND_HARMONICS + 1), study.tuning.weekend_evidence)


def _has_working_day_flag(study: Study) -> bool:
    """Such a regressor knows the days off better, and gets their pattern itself."""
    weekend = study.timeline.count(Days(weekdays=WEEKEND)) > 0
    for column in study.timeline.series.regressors.values():
        is_on = column.doubles == column.doubles.max()
        agreement = np.mean(is_on == weekend)
        if max(agreement, 1 - agreement) > 0.9 and len(np.unique(column.doubles)) == 2:
            return True
    return False


def _days_off(study: Study, periods: Sequence[Decimal]) -> list[Family]:
    """Weekends teach what a holiday's hours look like."""
    day = steps_in_day(study)
    if day is None or 7 * day not in periods or not study.tuning.days_off or _has_working_day_flag(study):
        return []
    terms = [Term(cycle_name(7 * day, study.timeline.series), "season", days=Days(weekdays=WEEKEND))]
    if ANY_HOLIDAY in study.timeline.occasions:
        terms.append(Term(ANY_HOLIDAY, "holiday", days=Days(occasion=ANY_HOLIDAY, weekdays=WORKING_DAYS)))
    harmonics = range(min(int(day) // 2, 12) + 1)
    return of_harmonics(study, tuple(terms), day, harmonics, study.tuning.effect_evidence)
