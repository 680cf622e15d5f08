"""Spikes, level shifts and turns of the trend, from the smoother's scores (de Jong and Penzer 1998)."""

import math
from decimal import Decimal
from statistics import NormalDist

import numpy as np
from numpy.typing import NDArray

from arbima.automatic.finding.candidates.seasons import is_year_of_days
from arbima.automatic.finding.effects.regression import FREE, Jolt, Regression, volatility
from arbima.automatic.finding.study import Study
from arbima.automatic.robust import robust_spread
from arbima.automatic.structural import LEVEL_SHIFT, SPIKE, TURN, Filter, Smoothed
from arbima.model.inputs.numbers import FloatArray

_FEWEST_SPARE = 8  # values, beyond the jolts
# Of the critical value, under a noise that was fitted without the jolt.
_WORTH_A_TRIAL = {SPIKE: 0.75, LEVEL_SHIFT: 0.6, TURN: 0.4}
_TURNS_FROM = 48  # values
_SHORTEST_TURN = 6  # values on either side
_PASSES = 4
_APART = 4  # steps between jolts that are added together
_MOST = 200


def critical_value(study: Study) -> float:
    """Returns Student's, shared among the dates."""
    z = -NormalDist().inv_cdf(study.tuning.false_outliers / (2 * study.present))
    freedom = max(study.present - 4, 2)
    return math.sqrt(freedom * math.expm1(z * z * (freedom - 1.5) / (freedom - 1) ** 2))


def cost(study: Study) -> float:
    """Returns the deviance that a jolt must save."""
    freedom = max(study.present - 4, 2)
    return study.present * math.log1p(critical_value(study) ** 2 / freedom)


def with_jolts_found(fit: Regression) -> Regression:
    study = fit.study
    if not study.options.outliers or study.is_bare or study.is_tied or study.counts:
        return fit
    return _in_batches(fit) if study.is_long else _one_by_one(fit)


def _one_by_one(fit: Regression) -> Regression:
    """In a short series a jolt distorts the effects and the noise, so each is tried with both fitted again."""
    study = fit.study
    while len(fit.jolts) < min(max(3, study.present // 8), study.present - _FEWEST_SPARE) and not study.out_of_time:
        scores = _scores_given_effects(fit)
        trials = []
        for kind, position in enumerate(scores.argmax(axis=1).tolist()):
            if scores[kind, position] > _WORTH_A_TRIAL[kind] * critical_value(study):
                trial = fit.with_jolts(fit.jolts | {Jolt(position, kind)})
                trials.append(trial.with_priors(1).with_noise().with_priors(2))
        if not trials:
            break
        best = min(trials, key=lambda trial: trial.deviance)
        fit = fit.with_priors(1).with_noise().with_priors(2)
        if best.deviance > fit.deviance - cost(study):
            break
        fit = best
    for jolt in sorted(fit.jolts) if len(fit.jolts) > 1 else ():
        without = fit.with_jolts(fit.jolts - {jolt})
        if without.deviance < fit.deviance + cost(study) / 2:  # later jolts explain it
            fit = without
    return fit


def _scores_given_effects(fit: Regression) -> FloatArray:
    """Returns the size of each z score, as [kind, step]. An effect that could take a jolt's place weakens it."""
    scores = fit.filter.shock_scores(fit.filter.errors(fit.columns[:, :-1]))
    information = fit.filter.information[:, :3].T - fit.ridge.explained(scores)
    sizes = np.abs(fit.smoothed.scores) / np.sqrt(np.maximum(information, 1e-4) * fit.ridge.noise_variance)
    return np.where(_possible(fit.filter), sizes, 0.0)


def _possible(noise: Filter) -> NDArray[np.bool_]:
    """Returns where each kind can be told from the others. At the last value a shift is the same as a spike."""
    seen = noise.precisions > 0
    before = np.cumsum(seen) - 1
    after = before[-1] - before
    shifts = seen & (before > 1) & (after > 0)
    turns = seen & (np.minimum(before, after) >= _SHORTEST_TURN) & (before[-1] >= _TURNS_FROM)
    return np.asarray(np.logical_and([seen, shifts, turns], noise.extra.T < FREE))


def _in_batches(fit: Regression) -> Regression:
    """In a long series the effects are held, and all jolts that lie well apart are added at once."""
    study = fit.study
    needed = _needed(fit)
    most = min(study.present // 16, _MOST)
    jolts: set[Jolt] = set()
    for _ in range(_PASSES):
        smoothed = Smoothed(fit.residuals, fit.filter_with(jolts))
        spread = robust_spread(smoothed.standardised[smoothed.noise.informative > 0])
        spreads = max(spread, 1e-12) * np.sqrt(volatility(smoothed))
        information = smoothed.noise.information[:, :3].T
        sizes = np.abs(smoothed.scores) / np.sqrt(np.maximum(information, 1e-12)) / spreads
        jolts -= {jolt for jolt in jolts if _is_spent(jolt, sizes, information, needed)}
        sizes = np.where(_possible(smoothed.noise) & (sizes > needed), sizes, 0.0)
        found = _apart(sizes)[: most - len(jolts)]
        if not found:
            break
        jolts.update(found)
    return fit.with_jolts(frozenset(jolts))


def _needed(fit: Regression) -> FloatArray:
    """Returns the score that each jolt needs, as [kind, step].

    An old turn, such as a lockdown's, would spoil the yearly pattern, and is readily taken out. But it takes two years
    to tell a turn from that pattern, and a late one would go on into the forecast.
    """
    study = fit.study
    tuning = study.tuning
    length = len(study.values)
    shares = np.repeat([[tuning.long_spike], [tuning.long_shift], [tuning.long_turn]], length, axis=1)
    year = max((family.period for family in fit.families if family.period), default=Decimal(0))
    if is_year_of_days(study, year) and length > tuning.years_for_turns * float(year):
        shares[TURN, : length - int(tuning.old * float(year))] = tuning.old_turn
    return np.asarray(critical_value(study) * shares)


def _is_spent(jolt: Jolt, sizes: FloatArray, information: FloatArray, needed: FloatArray) -> bool:
    """Whether a shift or a turn that is in the filter has lost its significance to later jolts."""
    if jolt.kind == SPIKE:
        return False
    left = max(1 - FREE * information[jolt.kind, jolt.position], 1e-15)
    return bool(sizes[jolt.kind, jolt.position] / math.sqrt(left) < 0.8 * needed[jolt.kind, jolt.position])


def _apart(sizes: FloatArray) -> list[Jolt]:
    """Returns the strongest first. A shift or a turn raises the scores far around it."""
    found: list[Jolt] = []
    sizes = sizes.copy()
    while len(found) < _MOST and sizes.any():
        kind, position = map(int, np.unravel_index(sizes.argmax(), sizes.shape))
        found.append(Jolt(position, kind))
        sizes[:, max(position - _APART, 0) : position + _APART + 1] = 0
        if kind != SPIKE:
            sizes[TURN] = 0
            sizes[LEVEL_SHIFT, max(position - 15 * _APART, 0) : position + 15 * _APART] = 0
    return found
