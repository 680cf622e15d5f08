"""A regression's effects and jolts as the terms that a model stores."""

from dataclasses import dataclass
from decimal import Decimal

import numpy as np

from arbima.automatic.finding.candidates.family import as_terms
from arbima.automatic.finding.effects.regression import FREE, Jolt, Regression
from arbima.automatic.structural import LEVEL_SHIFT, SPIKE
from arbima.model.inputs.effects import Shock, Term
from arbima.model.inputs.numbers import FloatArray
from arbima.preparation import box_cox
from arbima.preparation.effects import total_effect

_NEGLIGIBLE = 0.02  # of the noise's standard deviation: an effect that never reaches this is not stored
_MOST_ONE_OFFS = 100
_LASTING = 0.7  # the share of an ordinary shock that is left in the next two values
_WILD = 1.0  # a change, over the smaller of the two values


@dataclass(frozen=True)
class Sized:
    """Arrays are on the transformed scale."""

    power: Decimal | None
    terms: list[Term]
    values: FloatArray
    adjusted: FloatArray  # the values less all the terms
    spikes: FloatArray  # the sum of those terms
    shifts: FloatArray  # the sum of those
    turns: FloatArray  # and of those
    parameters: float  # how many coefficients the data determined, in effect


def sized(fit: Regression) -> Sized:
    timeline = fit.study.timeline
    ridge = fit.ridge
    reach = np.abs(ridge.coefficients) * np.abs(fit.columns[:, :-1]).max(axis=0, initial=0)
    kept = reach > _NEGLIGIBLE * np.sqrt(ridge.noise_variance)
    kept |= np.array([bool(part.terms[0].calendar) for family in fit.families for part in family.parts], dtype=bool)
    parts = [part for family in fit.families for part in family.parts]
    effects = as_terms([parts[at] for at in np.flatnonzero(kept)], ridge.coefficients[kept] * fit.target.unit)
    shocks = [term for jolt in sorted(fit.jolts) for term in _shock_terms(jolt, fit)] + _one_off_parts(fit)
    by_kind = {
        kind: total_effect([term for term in shocks if term.shock and term.shock.kind == kind], timeline)
        for kind in ("spike", "level_shift", "turn")
    }
    values = box_cox.transform(fit.study.values, fit.target.power)
    adjusted = values - total_effect(effects, timeline) - sum(by_kind.values())
    parameters = float(ridge.determined.sum())
    return Sized(
        fit.target.power,
        effects + shocks,
        values,
        adjusted,
        by_kind["spike"],
        by_kind["level_shift"],
        by_kind["turn"],
        parameters,
    )


def _one_off_parts(fit: Regression) -> list[Term]:
    """Returns by how much the latest special days differed from their kind, so that the members do not follow that."""
    if fit.special_noise is None:
        return []
    sizes = fit.special_noise * fit.smoothed.scores[SPIKE]
    positions = np.flatnonzero(np.abs(sizes) > 0.5 * np.sqrt(fit.ridge.noise_variance))[-_MOST_ONE_OFFS:]
    pairs = zip(
        fit.study.timeline.steps[positions].tolist(), (sizes[positions] * fit.target.unit).tolist(), strict=True
    )
    return [Term("one-off parts", "holiday", size, shock=Shock("spike", step)) for step, size in pairs]


def _shock_terms(jolt: Jolt, fit: Regression) -> list[Term]:
    position, kind = jolt
    study = fit.study
    step = int(study.timeline.steps[position])

    def term(size: float, shock: Shock) -> Term:
        return Term("outliers", "outlier", float(size * fit.target.unit), shock=shock)

    if kind == SPIKE:
        lasts = position == np.flatnonzero(study.seen)[-1] and _last_jump_lasts(fit)
        size = fit.residuals[position] - fit.smoothed.signal[position]
        return [term(size, Shock("level_shift" if lasts else "spike", step))]
    size = FREE * fit.smoothed.scores[kind, position]
    if kind == LEVEL_SHIFT:
        return [term(size, Shock("level_shift", step))]
    # A turn goes on more gently, for as long again as it has lasted.
    lasted = len(study.values) - position
    gentle = study.tuning.turn_share * size
    return [term(size - gentle, Shock("turn", step, lasted)), term(gentle, Shock("turn", step, 2 * lasted))]


def _last_jump_lasts(fit: Regression) -> bool:
    """Nothing shows yet if a jump at the last value will stay. It does if ordinary shocks do, unless it is wild."""
    before, last = fit.study.values[fit.study.seen][-2:]
    if abs(last - before) > _WILD * min(abs(last), abs(before)):
        return False
    steady = np.flatnonzero(fit.filter.precisions)[-1]
    _, level_gain, slope_gain, memory_gain = fit.filter.table[steady, :4]
    is_steady = not fit.filter.extra[steady, LEVEL_SHIFT]
    return bool(is_steady and level_gain + slope_gain / 2 + memory_gain > _LASTING)
