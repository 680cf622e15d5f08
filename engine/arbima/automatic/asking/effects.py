"""The sizes of a model's effects and outliers, in the series' units."""

from collections.abc import Iterator
from typing import Literal

import numpy as np

from arbima.automatic.asking.past import Past
from arbima.automatic.asking.setting import Setting
from arbima.automatic.occasions import ANY_HOLIDAY, EASTER
from arbima.model.inputs.effects import Days
from arbima.model.inputs.numbers import LARGEST, FloatArray
from arbima.model.results.automatic import NamedEffect
from arbima.model.results.selection import Outlier
from arbima.preparation.dates import calendar_of
from arbima.preparation.effects import timeline_of, total_effect

_RARE = 0.1  # the chance of a zero, below which one is an outlier
_MOST_ZEROS = 100
_STEPS_HELD = 336  # over which a regressor's effect is averaged


def named_effects(past: Past) -> list[NamedEffect]:
    """Returns them by kind, the largest first."""
    setting = past.setting
    if not setting.model.zeros and all(term.kind in ("season", "outlier") for term in setting.best.scale.terms):
        return []
    level = _todays_level(setting)
    effects = [*_of_days(setting, level), *_of_regressors(setting, level)]
    return sorted(effects, key=lambda effect: (effect.kind, -abs(effect.size)))


def _todays_level(setting: Setting) -> float:
    """On the first scale, with the level shifts and without the other effects."""
    best = setting.best
    cycle = int(min((float(period) for period in setting.model.periods), default=1))
    latest = np.flatnonzero(~np.isnan(best.adjusted))[-max(cycle, 14) :]
    pairs = zip(best.scale.terms, best.terms, strict=True)
    lasting = sum(values[latest[-1]] for term, values in pairs if term.shock and term.shock.kind != "spike")
    return float(np.median(best.adjusted[latest]) + lasting)


def _in_units(setting: Setting, level: float, effect: FloatArray, base: "FloatArray | float" = 0.0) -> float:
    in_units = setting.best.in_units
    change = in_units(level + effect) - in_units(level + base + np.zeros(len(effect)))
    return float(np.clip(np.nan_to_num(change), -LARGEST, LARGEST).mean())


def _of_days(setting: Setting, level: float) -> Iterator[NamedEffect]:
    """The size of a kind of day is that of all the effects of the calendar and the holidays that meet on it."""
    timeline = setting.timeline
    terms = [term for term in setting.best.scale.terms if term.kind in ("holiday", "calendar")]
    kinds = {term.name: (term.kind, term.days) for term in reversed(terms) if term.days and term.name != ANY_HOLIDAY}
    if any(term.name == ANY_HOLIDAY for term in terms):
        kinds |= {name: ("holiday", Days(name)) for name in timeline.occasions if name not in (ANY_HOLIDAY, EASTER)}
    closures = [closure for closure in (setting.model.zeros.closures if setting.model.zeros else ()) if closure.days]
    closed = np.zeros(len(timeline), dtype=np.bool_)
    for closure in closures:
        assert closure.days is not None
        closed |= timeline.count(closure.days) > 0
        kinds.setdefault(closure.name, ("holiday" if closure.days.occasion else "calendar", closure.days))
    effect = setting.best.effect_of("holiday", "calendar")
    usual = float(setting.best.in_units(np.array([level]))[0])
    for name, (kind, days) in kinds.items():
        steps = timeline.count(days) > 0
        if steps.any():
            size = -usual if closed[steps].all() else _in_units(setting, level, effect[steps])
            yield NamedEffect(name, "holiday" if kind == "holiday" else "calendar", size)


def _of_regressors(setting: Setting, level: float) -> Iterator[NamedEffect]:
    """The size of a regressor is the lasting change when it goes from a low value to a high one."""
    series = setting.series.head(_STEPS_HELD)
    for name in setting.model.regressors:
        terms = [term for term in setting.best.scale.terms if term.driver and term.driver.regressor == name]
        values = setting.series.regressors[name].doubles
        low, high = np.quantile(values, [0.1, 0.9])
        if low == high or len(np.unique(values)) == 2:
            low = values.min()
            high = values.max()
        effects = []
        for value in (high, low):
            held = series.with_values(series.values, {name: np.full(len(series), value)})
            effects.append(total_effect(terms, timeline_of(held, setting.frame)))
        if terms:
            yield NamedEffect(name, "regressor", _in_units(setting, level, *effects))


def outliers(past: Past, final_run: int) -> list[Outlier]:
    """Returns the model's spikes and shifts that lie within the series, and the zeros that no closure explains."""
    setting = past.setting
    best = setting.best
    sizes: dict[tuple[int, Literal["spike", "level_shift"]], float] = {}
    for term in best.scale.terms:
        if term.kind != "outlier" or term.shock is None or term.shock.kind == "turn":
            continue
        index = term.shock.step - int(setting.timeline.steps[0])
        if 0 <= index < len(best.values):
            value = best.values[index]
            sizes[index, term.shock.kind] = _in_units(setting, value, np.zeros(1), -float(term.coefficient))
    zeros = np.flatnonzero(setting.idle & (past.zero_chances < _RARE) & (setting.series.values.doubles == 0))
    single = zeros[: len(zeros) - final_run] if final_run > 1 else zeros
    for index in zeros[: len(single) + 1][-_MOST_ZEROS:].tolist():
        expected = past.expected[0][index]
        size = -float(np.minimum(best.in_units(np.array([expected]))[0], LARGEST))
        sizes[index, "spike" if index in single else "level_shift"] = size
    calendar = calendar_of(setting.series)
    places = sorted(sizes)
    times = [None] * len(places) if calendar is None else calendar.times([index for index, _ in places])
    return [Outlier(index, time, kind, sizes[index, kind]) for (index, kind), time in zip(places, times, strict=True)]
