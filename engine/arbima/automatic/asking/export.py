"""The members as stored models of their own, which the route forecast takes.

Seasons, a few outliers and calendar effects become a model's ordinary terms. The other effects become its adjustment.
"""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from arbima.automatic.asking.setting import Setting
from arbima.model.inputs.auto_model import Scale
from arbima.model.inputs.effects import ADJUSTMENT, Adjustment, Term
from arbima.model.inputs.numbers import Number, as_decimal
from arbima.model.inputs.origins import ModelOrigin
from arbima.model.inputs.spec import BoxCox, Model
from arbima.model.inputs.terms import Event, Fourier
from arbima.preparation.dates import calendar_of

_MOST_EVENTS = 25  # each is a column of its own, whereas the adjustment is one for all


def stored_members(setting: Setting, scale: Scale) -> list[Model]:
    """Returns the members of one scale as models of the series itself, or of its logit if it has bounds."""
    fields, shared = _terms(setting, scale.terms)
    return [
        Model(
            order=arima.order,
            seasonal_order=arima.seasonal_order,
            include_mean="mean" in arima.coefficients,
            box_cox=None if scale.power is None else BoxCox(scale.power),
            coefficients={**arima.coefficients, **shared},
            sigma2=arima.sigma2,
            **fields,
        )
        for arima in scale.members
    ]


def _terms(setting: Setting, terms: Sequence[Term]) -> tuple[dict[str, Any], dict[str, Number]]:
    """Returns the fields of a model that hold these terms, and their coefficients."""
    frame = setting.frame
    calendar = calendar_of(setting.series)
    counts_alike = not frame.skipped and not (calendar and calendar.elapsed)
    plain = _plain(terms)
    seasons = [term for term in plain if counts_alike and term.harmonics]
    shocks = [term for term in plain if counts_alike and term.shock][-_MOST_EVENTS:]
    effects = [term for term in plain if term.calendar]
    coefficients: dict[str, Number] = dict.fromkeys(setting.series.regressors, 0)  # they act through the adjustment
    fields: dict[str, Any] = {
        "fourier": _fourier(seasons, coefficients),
        "events": _events(setting, shocks, coefficients),
        "calendar": list(dict.fromkeys(term.name for term in effects)),
    }
    coefficients |= {term.calendar: term.coefficient for term in effects if term.calendar}
    if (seasons or shocks) and frame.origin is not None and setting.model.frequency is not None:
        fields["origin"] = ModelOrigin(frame.origin, setting.model.frequency)
    others = list(terms)
    for term in seasons + shocks + effects:
        others.remove(term)
    if others or setting.idle.any():
        fields["adjustment"] = _adjustment(frame, tuple(others))
        coefficients[ADJUSTMENT] = 1
    return fields, coefficients


def _plain(terms: Sequence[Term]) -> list[Term]:
    """Returns those that an ordinary term holds whole. A model takes one of each period, shock and calendar term."""
    first: dict[object, Term] = {}
    for term in terms:
        factors = (term.harmonics, term.days, term.driver, term.shock, term.calendar)
        if len([factor for factor in factors if factor is not None]) != 1:
            continue
        if term.harmonics and not as_decimal(term.coefficient):
            first.setdefault(as_decimal(term.harmonics.period), term)
        elif term.shock and term.shock.kind != "turn":
            first.setdefault((term.shock.kind, term.shock.step), term)
        elif term.calendar:
            first.setdefault(term.calendar, term)
    return list(first.values())


def _fourier(seasons: list[Term], coefficients: dict[str, Number]) -> list[Fourier]:
    """Adds their coefficients. A wave that a shorter period has too is zero in the longer, and is left out."""
    patterns = sorted((term.harmonics for term in seasons if term.harmonics), key=lambda each: float(each.period))
    cycles = [Fourier(pattern.period, len(pattern.cosines)) for pattern in patterns]
    owned = {name for name, _, _ in Model(fourier=cycles).waves} if len(cycles) > 1 else None
    for pattern, cycle in zip(patterns, cycles, strict=True):
        for name, harmonic, is_sine in cycle.waves():
            weight = (pattern.sines if is_sine else pattern.cosines)[harmonic - 1]
            if owned is None or name in owned or weight:
                coefficients[name] = weight
    return cycles


def _events(setting: Setting, shocks: list[Term], coefficients: dict[str, Number]) -> list[Event]:
    """Adds their coefficients."""
    calendar = None if setting.frame.origin is None else calendar_of(setting.series)
    events = []
    for term in shocks:
        assert term.shock is not None and term.shock.kind != "turn"
        position = term.shock.step - int(setting.timeline.steps[0])
        time = None if calendar is None else calendar.time(position)
        events.append(Event(term.shock.kind, position if time is None else None, time))
        coefficients[events[-1].name] = term.coefficient
    return events


def _adjustment(frame: Adjustment, terms: tuple[Term, ...]) -> Adjustment:
    named = {name for term in terms if term.days for name in (term.days.occasion, term.days.unless)}
    occasions = tuple(occasion for occasion in frame.occasions if occasion.name in named)
    return replace(frame, terms=terms, occasions=occasions)
