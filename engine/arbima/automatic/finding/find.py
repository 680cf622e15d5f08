"""From a series to its automatic model."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from functools import cache

import numpy as np

from arbima.automatic.finding.candidates.family import as_written
from arbima.automatic.finding.effects.scales import Effects, find_effects, no_effects
from arbima.automatic.finding.effects.sized import Sized, sized
from arbima.automatic.finding.life import are_far_from_zero
from arbima.automatic.finding.members.errors import fit_errors
from arbima.automatic.finding.members.fitting import Fitted, fit_member
from arbima.automatic.finding.members.hindsight import hindsight, sifted, usual_lead
from arbima.automatic.finding.members.recipes import AVERAGE, NO_CHANGE, Recipe, of_pattern, recipes
from arbima.automatic.finding.opening import Opening, open_study
from arbima.automatic.finding.periods import calendar_periods, other_periods
from arbima.automatic.finding.study import Study
from arbima.automatic.occasions import EASTER
from arbima.automatic.tuning import TUNING
from arbima.model.errors import ArbimaError
from arbima.model.inputs.auto_model import Arima, AutoModel, Noise, Scale, Zeros
from arbima.model.inputs.automatic import AutoOptions
from arbima.model.inputs.numbers import FloatArray, as_decimal
from arbima.model.inputs.occasions import Occasion
from arbima.model.inputs.options import Deadline
from arbima.model.inputs.series import Series
from arbima.model.inputs.spec import Model
from arbima.model.results.parts import Notice
from arbima.preparation import box_cox

_EFFECTS_SHARE = 0.5  # of the time that is left
_EVIDENT = 2.0  # the log-likelihood ratio from which the findings name a transform
_LAST_VALUES = 12
_OUT_OF_TIME = Notice("time_limit", "Time ran out before this member. Raise time_limit.")


@dataclass(frozen=True)
class LeftOut:
    name: str
    reason: Notice
    scale: Scale | None = None  # with it as the only member, if it was fitted


@dataclass(frozen=True)
class Search:
    """A model, and what only its search knows."""

    model: AutoModel
    left_out: list[LeftOut]
    tried_periods: list[Decimal]
    pattern: Model | None  # that continues a series without noise
    estimated_from: int  # the latest values
    cut_short: bool


def find_model(series: Series, options: AutoOptions, deadline: Deadline) -> Search:
    tuning = TUNING
    opening = open_study(series, options, Deadline.after(deadline.remaining * _EFFECTS_SHARE), tuning)
    study = opening.study
    pattern = opening.pattern
    if pattern is None:
        tried, effects = _periods_and_effects(study)
        periods = [family.period for family in effects.best.families if family.period]
        menu = recipes(study, effects, periods, tried)
    else:
        effects = no_effects(study)
        periods = tried = [Decimal(pattern.seasonal[3])] if pattern.seasonal[1] else []
        menu = [of_pattern(pattern)]
    cut_short = opening.hurried or study.out_of_time

    @cache
    def on_scale(power: Decimal | None) -> Sized:
        return sized(effects.on_scale(power))

    members, left_out = _fit_members(menu, on_scale, effects.best.target.power, deadline)
    may_grow = effects.powers != [None] and effects.evidence >= -tuning.clear_scale
    past, beaten = sifted(study, hindsight(study, members, usual_lead(study, periods or tried)), may_grow)
    for member in members:
        if reason := beaten.get(member.arima.name):
            left_out.insert(0, LeftOut(member.arima.name, reason, _scale(member.scale, [member.arima])))
    best = on_scale(effects.best.target.power)
    scales = _scales(best, past.members)
    is_named = len(effects.powers) == 1 or effects.evidence > _EVIDENT
    model = AutoModel(
        origin=opening.origin,
        frequency=series.frequency,
        length=len(series),
        last_values=() if series.start else _last_values(series),
        regressors=_regressors(scales, opening),
        periods=tuple(map(as_written, periods)),
        holidays=opening.holidays,
        occasions=_occasions(scales + [each.scale for each in left_out if each.scale], opening),
        bounds=options.bounds,
        margin=opening.margin,
        lowest=opening.lowest,
        launch=opening.launch,
        zeros=opening.zeros or _no_zeros(study, scales),
        power=as_written(best.power) if is_named and best.power is not None else None,
        scales=tuple(scales),
        noise=_noise(effects),
        errors=fit_errors(study, past, periods, may_grow, _unsettled(study, best)),
        checksum="",
    )
    cut_short |= any(each.reason is _OUT_OF_TIME for each in left_out)
    return Search(model.sealed(), left_out, tried, pattern, len(study.values), cut_short)


def _periods_and_effects(study: Study) -> tuple[list[Decimal], Effects]:
    """Other periods than the calendar's are sought in what its effects leave."""
    if study.options.periods is not None:
        periods = sorted(set(map(as_decimal, study.options.periods)))
        return periods, find_effects(study, periods)
    if study.is_bare:
        return [], find_effects(study, [])
    periods = calendar_periods(study)
    if not periods:
        periods = other_periods(study, study.values, [])
        return periods, find_effects(study, periods)
    effects = find_effects(study, periods)
    others = other_periods(study, sized(effects.best).adjusted, periods)
    if not others:
        return periods, effects
    periods = sorted(periods + others)
    return periods, find_effects(study, periods)


def _fit_members(
    menu: Sequence[Recipe], on_scale: Callable[[Decimal | None], Sized], power: Decimal | None, deadline: Deadline
) -> tuple[list[Fitted], list[LeftOut]]:
    members: list[Fitted] = []
    starts: dict[str, FloatArray] = {}
    left_out = []
    for recipe in menu:
        if members and deadline.remaining <= 0:
            left_out.append(LeftOut(recipe.full_name, _OUT_OF_TIME))
            continue
        try:
            members.append(fit_member(recipe, on_scale(recipe.power), deadline, starts.get(recipe.name)))
            starts[recipe.name] = members[-1].arma
        except ArbimaError as error:
            left_out.append(LeftOut(recipe.full_name, Notice(error.code, error.detail)))
    if not members:
        members = [fit_member(replace(each, power=power), on_scale(power), deadline) for each in (AVERAGE, NO_CHANGE)]
    return members, left_out


def _scale(own: Sized, members: list[Arima]) -> Scale:
    power = None if own.power is None else as_written(own.power)
    return Scale(tuple(own.terms), tuple(members), power)


def _scales(best: Sized, members: list[Fitted]) -> list[Scale]:
    """The best comes first, even if no member uses it, for it gives the history and the components."""
    by_power = {best.power: best} | {member.scale.power: member.scale for member in members}
    return [
        _scale(own, [member.arima for member in members if member.scale.power == power])
        for power, own in by_power.items()
    ]


def _regressors(scales: list[Scale], opening: Opening) -> tuple[str, ...]:
    used = {term.driver.regressor for scale in scales for term in scale.terms if term.driver}
    used |= {closure.regressor or "" for closure in (opening.zeros.closures if opening.zeros else ())}
    return tuple(name for name in opening.study.timeline.series.regressors if name in used)


def _occasions(scales: list[Scale], opening: Opening) -> tuple[Occasion, ...]:
    days = [term.days for scale in scales for term in scale.terms]
    days += [closure.days for closure in (opening.zeros.closures if opening.zeros else ())]
    has_easter = any(each and each.occasion == EASTER for each in days)
    return tuple(opening.occasions if has_easter else opening.study.options.occasions)


def _no_zeros(study: Study, scales: list[Scale]) -> Zeros | None:
    """A series that has never come near zero is taken to have been closed, should it later show one."""
    if study.options.opens_bounds or study.counts or not (study.values[study.seen] > 0).all():
        return None
    in_logarithms = any(scale.power is not None and float(scale.power) <= 0 for scale in scales)
    return Zeros((), 0) if in_logarithms or are_far_from_zero(study.values[study.seen]) else None


def _last_values(series: Series) -> tuple[float | None, ...]:
    return tuple(None if np.isnan(value) else value for value in series.values.doubles[-_LAST_VALUES:].tolist())


def _noise(effects: Effects) -> Noise:
    fit = effects.best
    variance = fit.ridge.noise_variance * fit.target.unit**2
    white, level, slope, memory = (fit.filter.variances[:4] * variance).tolist()
    return Noise(white, level, slope, memory, float(fit.filter.variances[4]))


def _unsettled(study: Study, best: Sized) -> float:
    """A jump at the last value may last or not, and half of it brings both within the limits. A vast one is a slip."""
    before, last = np.flatnonzero(study.seen)[-2:]
    jump = best.spikes[last] + best.shifts[last] - best.shifts[before]
    without = box_cox.inverse(best.values[[last]] - jump, best.power)[0]
    size = abs(float(study.values[last] - without)) if jump else 0.0
    return size / 2 if size < 2 * abs(study.values[before]) else 0.0
