"""What each member would have forecast from earlier points of the series, with its final coefficients."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from decimal import Decimal

import numpy as np

from arbima.automatic.finding.members.fitting import Fitted
from arbima.automatic.finding.study import Study
from arbima.model.inputs.numbers import LARGEST, FloatArray, IntArray
from arbima.model.results.parts import Notice
from arbima.preparation import box_cox

_MOST_TARGETS = 700
_MOST_LEADS = 12
_LONGEST_LEAD = 400
_TURN_UNKNOWN = 0.5  # the share of a turn that counts as an error, since the trend may turn again
_GOLDEN = 0.6180339887  # evenly spaced targets could all fall in one season


@dataclass(frozen=True)
class Hindsight:
    members: list[Fitted]
    targets: IntArray  # positions in the series
    leads: IntArray  # from 1
    misses: FloatArray  # [member, target, lead], on each member's scale. The jolts are taken as known
    weights: FloatArray  # [target, lead]: recent targets count more, and 0 where the origin is too early

    def forecasts(self, knowing_jolts: bool) -> FloatArray:
        """Returns [member, target, lead], on the scale of the series."""
        origins = np.maximum(self.targets[:, None] - self.leads, 0)
        tables = []
        for member, misses in zip(self.members, self.misses, strict=True):
            scale = member.scale
            table = scale.values[self.targets, None] - misses
            if not knowing_jolts:
                lasting = scale.shifts + _TURN_UNKNOWN * scale.turns
                table -= (scale.spikes + lasting)[self.targets, None] - lasting[origins]
            tables.append(box_cox.inverse(table, scale.power))
        return np.clip(tables, -LARGEST, LARGEST)


def usual_lead(study: Study, periods: Sequence[Decimal]) -> int:
    """Returns how far ahead such a series is mostly forecast. The members are judged up to there."""
    season = float(min(periods, default=1))
    cycles = 4 if season == 7 else 2 if season >= 24 else 1.5
    return int(min(max(8, cycles * season if season < 50 or study.is_long else 13), _LONGEST_LEAD))


def hindsight(study: Study, members: list[Fitted], reach: int) -> Hindsight:
    """An error at lead k is a sum of the last k residuals, so no filter need be run again."""
    length = len(study.values)
    first = max(member.first for member in members)
    reach = max(1, min(reach, (length - first) // 2))
    seen = np.flatnonzero(study.seen)
    targets = seen[seen >= min(first, seen[-1])]
    if len(targets) > _MOST_TARGETS:
        shares = (np.arange(_MOST_TARGETS) * _GOLDEN) % 1
        targets = targets[np.unique((shares * len(targets)).astype(np.int64))]
    leads = np.arange(1, reach + 1)
    if reach > _MOST_LEADS:
        leads = np.unique(np.rint(np.linspace(1, reach**0.5, _MOST_LEADS) ** 2)).astype(np.int64)
    places = targets[:, None] - np.arange(reach)
    misses = []
    for member in members:
        shocks = np.nan_to_num(member.residuals)[np.maximum(places, 0)]
        misses.append(np.cumsum(shocks * member.psi(reach), axis=1)[:, leads - 1])
    ages = (length - 1 - targets) / max(length - targets[0], 24)
    known = places[:, leads - 1] >= first
    weights = np.where(known, study.tuning.error_memory ** ages[:, None], 0.0)
    return Hindsight(members, targets, leads, np.array(misses), weights)


def optimism(parameters: float, length: int) -> float:
    """Returns how much larger errors are on new values than on fitted ones (Akaike's final prediction error)."""
    return float(np.sqrt((length + parameters) / max(length - parameters, 1)))


def sifted(study: Study, past: Hindsight, in_roots: bool) -> tuple[Hindsight, dict[str, Notice]]:
    """Returns the members that the series does not plainly speak against, and why each other one is left out.

    On a short series the best fit is no guide to the best forecast, so all stay. Errors `in_roots` let every stretch
    count, where the swings grow with the level.
    """
    tuning = study.tuning
    if study.present < tuning.judged_from or len(past.members) < 3 or not past.weights.any():
        return past, {}
    outcomes = study.values[past.targets, None]
    forecasts = past.forecasts(knowing_jolts=True)
    errors = np.sqrt(outcomes) - np.sqrt(np.maximum(forecasts, 0)) if in_roots else outcomes - forecasts
    # Absolute errors resist a wild stretch, but among many zeros they would favour a forecast of zero.
    degree = 2 if study.counts else 1
    losses = (np.abs(errors) ** degree * past.weights).sum(axis=(1, 2)) ** (1 / degree)
    losses *= [optimism(member.parameters, study.present) for member in past.members]
    reference = float(np.sort(losses)[1])
    tolerance = max(tuning.tolerance * np.sqrt(past.leads[-1] / study.present), tuning.least_tolerance)
    kept = losses <= reference * (1 + tolerance)
    if not (reference > 0 and kept.any()):
        return past, {}
    beaten = {past.members[at].arima.name: _beaten(losses[at] / reference) for at in np.flatnonzero(~kept)}
    members = [past.members[at] for at in np.flatnonzero(kept)]
    return replace(past, members=members, misses=past.misses[kept]), beaten


def _beaten(ratio: float) -> Notice:
    size = f"{ratio:.2f} times" if ratio < 100 else "over 100 times"
    return Notice("larger_errors", f"Its errors on the series itself are {size} those of the best members.")
