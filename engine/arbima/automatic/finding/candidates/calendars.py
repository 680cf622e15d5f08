"""Holidays, the caller's occasions, Easter and trading days."""

from collections.abc import Sequence
from dataclasses import replace

from arbima.automatic.finding.candidates.family import ALWAYS, Family, of_harmonics, of_terms
from arbima.automatic.finding.candidates.seasons import WEEKEND, WORKING_DAYS, steps_in_day
from arbima.automatic.finding.study import Study
from arbima.automatic.occasions import ANY_HOLIDAY, EASTER
from arbima.automatic.words import WEEKDAYS, beside
from arbima.model.errors import require
from arbima.model.inputs.effects import Days, Term
from arbima.model.inputs.terms import Effect, effect_names
from arbima.preparation.calendars import dated, suits
from arbima.preparation.frequency import DAY

_YEARS: dict[Effect, int] = {"easter": 3, "trading_days": 4, "month_length": 8}  # that it takes to test each
_VALUES_A_COLUMN = 11
_NEIGHBOURS = (-2, -1, 1, 2, 3)
_NEIGHBOURING_WEEKS = (-14, -7, 7)


def calendar_families(study: Study) -> list[Family]:
    return _effects(study) + _holidays(study) + _occasions(study)


def has_single_days(study: Study) -> bool:
    """Whether each step lies within one day."""
    calendar = study.calendar
    if calendar is None:
        return False
    return calendar.frequency.count == 1 if calendar.business else 0 < calendar.seconds <= DAY


def holiday_names(study: Study) -> list[str]:
    own = {occasion.name for occasion in study.options.occasions}
    return [name for name in study.timeline.occasions if name not in {ANY_HOLIDAY, EASTER, *own}]


def _effects(study: Study) -> list[Family]:
    asked = study.options.calendar
    for index, effect in enumerate(asked or ()):
        pointer = f"/calendar/{index}"
        calendar = dated(study.timeline.series, f"The effect {effect}", pointer)
        steps = "steps of less than a year" if effect == "easter" else "months or quarters"
        require(suits(effect, calendar), f"{effect} is for {steps}, and not for {calendar.frequency}.", pointer)
    families = []
    for effect in _testable(study) if asked is None else asked:
        terms = [Term(effect, "calendar", calendar=name) for name in effect_names(effect)]
        families += of_terms(study, terms, study.tuning.long_cycle_evidence if asked is None else ALWAYS)
    return families


def _testable(study: Study) -> list[Effect]:
    """Among single days, Easter is one of the special days."""
    calendar = study.calendar
    if calendar is None or study.is_bare or has_single_days(study):
        return []
    first, end = study.timeline.day_spans
    years = (end[-1] - first[0]) / 365
    return [
        effect
        for effect, least in _YEARS.items()
        if suits(effect, calendar) and years >= least and study.present >= _VALUES_A_COLUMN * len(effect_names(effect))
    ]


def _holidays(study: Study) -> list[Family]:
    """Each holiday's effect is the common one plus its own, which is shrunk toward zero."""
    if ANY_HOLIDAY not in study.timeline.occasions:
        return []
    common = Term(ANY_HOLIDAY, "holiday", days=Days(occasion=ANY_HOLIDAY))
    if not has_single_days(study):
        weekly = study.calendar is not None and not study.calendar.months
        named = _with_neighbours(study, holiday_names(study)) if weekly and study.tuning.named_holidays else []
        return of_terms(study, [common, _on(common, WORKING_DAYS)]) + named
    families = of_terms(study, [common, _on(common, WORKING_DAYS), _on(common, WEEKEND)], 0.0)
    if not study.tuning.named_holidays:
        return families
    named_terms = [Term(name, "holiday", days=Days(occasion=name)) for name in holiday_names(study)]
    families += of_terms(study, named_terms + [_on(term, WORKING_DAYS) for term in named_terms])
    families += of_terms(study, [_on(common, (day,)) for day in range(len(WEEKDAYS))])
    return families + of_terms(study, _beside_any_holiday())


def _beside_any_holiday() -> list[Term]:
    """The days around it, those of them that are working days, and the Mondays and Fridays that bridge to a weekend."""
    terms = {}
    for offset in _NEIGHBOURS:
        days = Days(occasion=ANY_HOLIDAY, first=offset, last=offset, unless=ANY_HOLIDAY)
        terms[offset] = Term(beside("a public holiday", offset, offset), "holiday", days=days)
    bridges = [_on(terms[-1], (0,)), _on(terms[1], (4,))]
    return [*terms.values(), *(_on(term, WORKING_DAYS) for term in terms.values()), *bridges]


def _occasions(study: Study) -> list[Family]:
    """The caller vouches for these, so one past date is evidence enough."""
    names = [occasion.name for occasion in study.options.occasions]
    if not has_single_days(study):
        return _with_neighbours(study, names)
    families = []
    for name in names:
        term = Term(name, "holiday", days=Days(occasion=name))
        families += of_terms(study, [term], 0.0)
        families += of_terms(study, [_on(term, WEEKEND)])
        if (day := steps_in_day(study)) is not None:
            families += of_harmonics(study, (term,), day, range(1, min(int(day) // 2, 4) + 1), 1.0)
    return families


def _with_neighbours(study: Study, names: Sequence[str]) -> list[Family]:
    """For steps of a week or more."""
    own = [Term(name, "holiday", days=Days(occasion=name)) for name in names]
    if study.calendar is None or study.calendar.months:
        return of_terms(study, own)
    neighbours = [
        Term(beside(name, offset, offset), "holiday", days=Days(occasion=name, first=offset, last=offset))
        for name in names
        for offset in _NEIGHBOURING_WEEKS
    ]
    return of_terms(study, own) + of_terms(study, neighbours, study.tuning.long_cycle_evidence)


def _on(term: Term, weekdays: tuple[int, ...]) -> Term:
    return replace(term, days=replace(term.days or Days(), weekdays=weekdays))
