"""The members of the combination. They err in different directions, and on different scales."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from decimal import Decimal
from typing import Literal

import numpy as np

from arbima.automatic.finding.effects.scales import LOG, ROOT, Effects
from arbima.automatic.finding.study import Study
from arbima.automatic.words import scale_name
from arbima.model.inputs.spec import Model

_LONGEST_SEASON = 400
_SEARCHED = 3_000  # values times period, past which the search for orders costs more than it earns


@dataclass(frozen=True)
class Recipe:
    name: str
    power: Decimal | None
    order: tuple[int, int, int] | None  # None has the orders selected
    mean: Literal["none", "half", "free"] = "none"  # half: a drift of half the slope of a line through the series
    seasonal: tuple[int, int, int] | None = None
    period: int = 1
    fixed: Mapping[str, float] = field(default_factory=dict)

    @property
    def full_name(self) -> str:
        return self.name if self.power is None else f"{self.name} on {scale_name(self.power)}"


NO_CHANGE = Recipe("no change", None, (0, 1, 0))
AVERAGE = Recipe("average", None, (0, 0, 0), "free")


def of_pattern(exact: Model) -> Recipe:
    seasonal = (0, 1, 0) if exact.seasonal[1] else None
    mean: Literal["free", "none"] = "free" if exact.has_mean else "none"
    return Recipe("exact pattern", None, (0, exact.order[1], 0), mean, seasonal, exact.seasonal[3])


def recipes(study: Study, effects: Effects, periods: Sequence[Decimal], tried: Sequence[Decimal]) -> list[Recipe]:
    """Returns the quick ones first, in case time runs out. `periods` are those of `tried` that had evidence."""
    length = len(study.values)
    whole = [int(period) for period in periods if period % 1 == 0 and period <= _LONGEST_SEASON]
    seasons = [period for period in whole if 2 * period + 4 <= length]
    if study.counts or np.mean(study.values[study.seen] == 0) > 0.5:
        every = _of_counts(study)
    elif study.is_tied:
        every = [NO_CHANGE] if study.is_bare else [NO_CHANGE, *_of_counts(study)]
    elif study.present < 4:
        every = [AVERAGE, NO_CHANGE]
    elif study.is_long:
        every = _detailed(effects.best.target.power, seasons)
        if study.tuning.two_scales and len(effects.powers) == 3:
            every += _detailed(LOG if effects.best.target.power == ROOT else ROOT, seasons)
    else:
        # A pattern that changes may fail the test for a fixed one, and still be worth a seasonal AR term.
        usual = next(iter(seasons or [int(period) for period in tried[:1] if period in range(2, 25)]), 1)
        every = _plain(study, usual) + (_seasonal(seasons[0]) if seasons else _trending())
        if effects.evidence > study.tuning.clear_scale and length >= study.tuning.judged_from:
            every += [replace(recipe, power=LOG) for recipe in every if recipe.name in ("airline", "ARMA with drift")]
        every.append(Recipe("best of a search", None, None, period=usual if length * usual <= _SEARCHED else 1))
    allowed = [replace(recipe, power=_allowed(recipe.power, effects)) for recipe in every]
    return list({recipe.full_name: recipe for recipe in allowed}.values())


def _plain(study: Study, period: int) -> list[Recipe]:
    return [
        Recipe("random walk with drift", ROOT, (0, 1, 0), "free"),
        Recipe("smoothing", LOG, (0, 1, 1)),
        Recipe("smoothing with drift", None, (0, 1, 1), "free"),
        Recipe("Theta", ROOT, (0, 1, 1), "half", (1, 0, 0) if period > 1 else None, period),
        Recipe("damped trend", LOG, (1, 1, 2), fixed={"ar1": study.tuning.damping}),
        Recipe("ARMA with drift", ROOT, (1, 1, 1), "free"),
        Recipe("return to the mean", LOG, (1, 0, 1), "free"),
    ]


def _seasonal(period: int) -> list[Recipe]:
    return [
        Recipe("airline", ROOT, (0, 1, 1), "none", (0, 1, 1), period),
        Recipe("seasonal smoothing", LOG, (1, 0, 1), "half", (0, 1, 1), period),
    ]


def _trending() -> list[Recipe]:
    return [Recipe("local trend", ROOT, (0, 2, 2)), Recipe("ARMA with half the drift", LOG, (1, 1, 1), "half")]


def _detailed(power: Decimal | None, seasons: list[int]) -> list[Recipe]:
    """Hours and days have a short memory on top of a slow level, and more than one season."""
    short = seasons[0] if seasons else 1
    season = (1, 0, 1) if seasons else None
    return [
        Recipe("ARMA on a slow level", power, (1, 1, 1)),
        Recipe("short memory on a slow level", power, (2, 1, 1), "none", season, short),
        Recipe("short memory on a fixed level", power, (2, 0, 1), "free", season, short),
        *(Recipe(f"smoothing by {period}", power, (2, 0, 1), "none", (0, 1, 1), period) for period in seasons[:2]),
        *([] if seasons else [Recipe("smoothing with drift", power, (0, 1, 1), "free")]),
        *([] if seasons else [Recipe("damped trend", power, (1, 1, 2))]),
    ]


def _of_counts(study: Study) -> list[Recipe]:
    """The rate of an INGARCH(1,1) is the forecast of an ARMA(1,1). Rare counts say too little to fit its memory."""
    slow = Recipe("slow smoothing", None, (0, 1, 1), fixed={"ma1": 0.9})
    if study.is_bare:
        return [AVERAGE, slow]
    return [Recipe("smoothing", None, (0, 1, 1)), Recipe("return to the mean", None, (1, 0, 1), "free"), slow]


def _allowed(power: Decimal | None, effects: Effects) -> Decimal | None:
    """A regressor's effect can be far off on the wrong scale, so with one a short series has only its best."""
    study = effects.best.study
    is_driven = not study.is_long and any(family.term.driver for family in effects.best.families)
    if is_driven or len(effects.powers) == 1 or effects.evidence < -study.tuning.clear_scale:
        return effects.best.target.power
    return ROOT if power == LOG and LOG not in effects.powers else power
