"""The series and its forecast as a sum of parts, in the series' own units.

Effects add up on the transformed scale. Each is turned into units by what it changes when it is put on top of the trend
and the parts before it, so the parts add up exactly, and their order matters a little.
"""

from collections import defaultdict

import numpy as np

from arbima.automatic.asking.distribution import Combination
from arbima.automatic.asking.past import Past
from arbima.automatic.asking.setting import OnScale
from arbima.model.inputs.numbers import LARGEST, FloatArray
from arbima.model.results.automatic import Component, ComponentKind
from arbima.preparation import box_cox

_Effects = dict[tuple[ComponentKind, str], FloatArray]  # by kind and name

_ORDER: tuple[ComponentKind, ...] = ("trend", "season", "calendar", "holiday", "regressor", "outlier")
_SEASONAL = ("season", "calendar", "holiday")


def components(past: Past, forecast: Combination, means: FloatArray, shown: list[int]) -> list[Component]:
    """`means` are those of every step to forecast, and `shown` are the positions to report."""
    setting = past.setting
    best = setting.best
    length = len(setting.series)
    effects = _by_component(best)
    lasting = effects.pop(("trend", "trend"), np.zeros(len(setting.whole)))
    # Ahead, the trend is what the effects leave of the members' median.
    centre = forecast.centre if best.power is None else np.maximum(forecast.centre, 1e-300)
    ahead = box_cox.transform(centre, best.power) - (best.effect - lasting)[length:]
    level = np.concatenate((past.trend + lasting[:length], ahead))
    total = _bounded(best, level)
    parts: list[tuple[ComponentKind, str, FloatArray]] = [("trend", "trend", total)]
    for (kind, name), values in _in_order(effects):
        level = level + values
        with_it = _bounded(best, level)
        parts.append((kind, name, with_it - total))
        total = with_it
    values = np.concatenate((setting.series.values.doubles, means))
    was_closed = (past.zero_chances >= 0.5) & (values[:length] == 0)
    closed_shares = np.concatenate((np.where(was_closed, 1.0, 0.0), 1 - forecast.shares))
    if closed_shares.any():
        parts.append(("calendar", "closed", -closed_shares * total))
        total = total * (1 - closed_shares)
    parts.append(("remainder", "remainder", np.nan_to_num(values - total)))
    return [Component(name, kind, (values[shown] + 0.0).tolist()) for kind, name, values in parts]  # never −0.0


def seasonally_adjusted(past: Past, parts: list[Component]) -> list[float | None]:
    values = past.setting.series.values.doubles.copy()
    for part in parts:
        if part.kind in _SEASONAL:
            values -= part.values[: len(values)]
    return [None if np.isnan(value) else value for value in values.tolist()]


def _by_component(best: OnScale) -> _Effects:
    """Level shifts and turns belong to the trend. Days are too many to list, and `findings.effects` names them."""
    sums: _Effects = defaultdict(lambda: np.zeros(len(best.effect)))
    for term, values in zip(best.scale.terms, best.terms, strict=True):
        if term.shock is not None and term.shock.kind != "spike":
            sums["trend", "trend"] += values
        elif term.kind == "holiday":
            sums["holiday", "holidays and occasions"] += values
        elif term.kind == "calendar" and term.days is not None:
            sums["calendar", "special days"] += values
        else:
            sums[term.kind, term.name] += values
    return dict(sums)


def _in_order(effects: _Effects) -> list[tuple[tuple[ComponentKind, str], FloatArray]]:
    """By kind. The longest cycle comes first, or it would show the ripple of the shorter ones that it multiplies."""
    seasons = [item for item in effects.items() if item[0][0] == "season"]
    others = [item for item in effects.items() if item[0][0] != "season"]
    return sorted([*reversed(seasons), *others], key=lambda item: _ORDER.index(item[0][0]))


def _bounded(best: OnScale, level: FloatArray) -> FloatArray:
    return np.clip(best.in_units(level), -LARGEST, LARGEST)
