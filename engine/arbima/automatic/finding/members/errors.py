"""The distribution of the combined forecast's errors.

Two things make its scale: the members' own variances, and the errors that their median would have made on the series.
The longer the series is beside the lead, the more its errors count, for the scale and for the shape.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal

import numpy as np
import scipy  # its submodules load on first use

from arbima.automatic.finding.members.hindsight import Hindsight, optimism
from arbima.automatic.finding.study import Study
from arbima.automatic.robust import weighted_quantiles
from arbima.automatic.spread import level_factors
from arbima.model.inputs.auto_model import Errors
from arbima.model.inputs.numbers import LARGEST, FloatArray, IntArray

_LEADS = np.array([1, 2, 3, 4, 6, 8, 12, 16, 24, 32, 48, 64, 128, 256, 512])
_GROWTHS = np.array([0, 0.25, 0.5, 0.75, 1, 1.25])
_FREEDOMS = np.array([2.2, 2.6, 3, 4, 5, 7, 10, 20, 50])
_PROBABILITIES = np.array([0.025, 0.1, 0.25, 0.75, 0.9, 0.975])
_WINSORISED = 8.0  # times the median size of an error
_MEAN_SIZE = 0.8  # of a normal error, over its standard deviation
_RECENT = 24  # values, whose mean is the usual level
_PHASE_WORTH = 12.0  # how many errors say as much of a step of the cycle as the mean of all steps does
_UNSEEN_CHANGE = 0.2  # of the level: the size of a change that a series has not yet shown


@dataclass(frozen=True)
class _Seen:
    """What the errors on the series itself show."""

    sizes: FloatArray  # at the leads of the hindsight
    growth: float
    by_phase: FloatArray
    standardised: FloatArray  # [target, lead]


def fit_errors(study: Study, past: Hindsight, periods: Sequence[Decimal], may_grow: bool, unsettled: float) -> Errors:
    """`may_grow` says whether the swings may grow with the level."""
    tuning = study.tuning
    present = study.values[study.seen]
    level = float(np.abs(present[-max(_RECENT, int(past.leads[-1])) :]).mean() or np.abs(present).mean() or 1.0)
    modelled = _modelled(past, level)
    growth = 0.5 if study.counts else tuning.growth if may_grow else 0.0
    is_stepped = study.is_tied and not study.counts
    share = 1 if study.counts else tuning.step_share if is_stepped else tuning.model_share
    variances = share * modelled**2
    by_phase = np.ones(1)
    shape = (tuning.freedom, 1.0, 1.0)
    if past.weights.any(axis=0).all() and not study.is_bare:
        seen = _seen(study, past, periods, level, growth)
        growth = seen.growth
        by_phase = seen.by_phase
        trust = study.present / (study.present + tuning.model_worth * np.minimum(_LEADS, 2 * past.leads[-1]))
        variances = (1 - trust) * variances + trust * _at_leads(seen.sizes, past.leads, modelled) ** 2
        if not study.counts and not study.is_tied:
            shape = _shape(study, seen.standardised, past)
    variances *= 1 + tuning.shortness / study.present
    if study.changes < 2 or is_stepped:
        # After n values without a change, the chance of one is still about 1/n a step.
        variances += (_UNSEEN_CHANGE * level) ** 2 * np.minimum(_LEADS / study.present, 1) / (1 + study.changes)
    elif study.present < tuning.fewest_changes:
        variances += (_UNSEEN_CHANGE * level / study.present**2) ** 2
    return Errors(
        family="negative_binomial" if study.counts else "student",
        leads=tuple(_LEADS.tolist()),
        sizes=tuple(np.clip(np.sqrt(variances), 1e-12 * level, LARGEST).tolist()),
        freedom=shape[0],
        level=level,
        growth=growth,
        lean=1.0 if may_grow and not is_stepped else 0.0,
        fall=shape[1],
        rise=shape[2],
        by_phase=tuple(by_phase.round(4).tolist()),
        disagreement=tuning.disagreement,
        by_effect=tuning.by_effect,
        common=tuning.common,
        unsettled=unsettled,
    )


def _modelled(past: Hindsight, level: float) -> FloatArray:
    """Returns the median of the members' standard errors at each of `_LEADS`, where the forecast is `level`."""
    errors = []
    for member in past.members:
        power = member.scale.power
        slope = 1.0 if power is None else level ** (1 - float(power))
        variances = float(member.arima.sigma2) * np.cumsum(member.psi(_LEADS[-1]) ** 2)[_LEADS - 1]
        errors.append(np.minimum(slope * np.sqrt(variances), LARGEST))
    return np.asarray(np.median(errors, axis=0))


def _at_leads(sizes: FloatArray, leads: IntArray, modelled: FloatArray) -> FloatArray:
    """Past the last lead that the series shows, the errors grow as the models say."""
    last = np.interp(leads[-1], _LEADS, modelled)
    growth = np.maximum(modelled / last, 1) if last > 0 else 1.0
    return np.asarray(np.minimum(np.interp(_LEADS, leads, sizes) * np.where(leads[-1] < _LEADS, growth, 1), LARGEST))


def _seen(study: Study, past: Hindsight, periods: Sequence[Decimal], level: float, growth: float) -> _Seen:
    forecasts = np.median(past.forecasts(knowing_jolts=False), axis=0)
    errors = study.values[past.targets, None] - forecasts
    weights = past.weights
    if (study.is_long or study.timeline.series.regressors) and growth and not study.counts:
        growth = _best_growth(errors, forecasts, weights, level)
    errors /= level_factors(forecasts, level, growth)
    if study.counts or study.is_tied:  # most errors are small, and the few others are what matters
        sizes = np.sqrt((errors**2 * weights).sum(axis=0) / weights.sum(axis=0))
        return _Seen(sizes, growth, np.ones(1), errors)
    usual = np.array([np.median(np.abs(column[used > 0])) for column, used in zip(errors.T, weights.T, strict=True)])
    usual = np.maximum(usual, 1e-14 * level)
    relative = np.minimum(np.abs(errors) / usual, _WINSORISED)
    by_phase = _by_phase(study, past, periods, relative)
    factors = by_phase[study.timeline.clock[past.targets] % len(by_phase), None]
    sizes = usual * (relative / factors * weights).sum(axis=0) / weights.sum(axis=0) / _MEAN_SIZE
    parameters = float(np.median([member.parameters for member in past.members]))
    standardised = errors / factors / np.maximum(sizes, 1e-14 * level)
    sizes *= optimism(parameters, study.present) * np.sqrt(1 + study.tuning.flattery / np.sqrt(study.present))
    if study.is_long:
        # A long cycle that was seen only a few times has taken in some of the wandering of the level.
        share = float(max(periods, default=0)) / len(study.values)
        sizes *= np.sqrt(1 + study.tuning.cycle_optimism * share**2 * np.sqrt(past.leads / past.leads[-1]))
    return _Seen(sizes, growth, by_phase, standardised)


def _best_growth(errors: FloatArray, forecasts: FloatArray, weights: FloatArray, level: float) -> float:
    """Returns the power of the forecast that makes Laplace errors most likely."""
    logs = np.log(level_factors(forecasts, level, 1.0))
    shares = weights / weights.sum()
    sizes = np.abs(errors) * shares
    mean_log = float((logs * shares).sum())
    losses = [np.log((sizes * np.exp(-power * logs)).sum() + 1e-300) + power * mean_log for power in _GROWTHS]
    return float(_GROWTHS[np.argmin(losses)])


def _by_phase(study: Study, past: Hindsight, periods: Sequence[Decimal], relative: FloatArray) -> FloatArray:
    """Returns the size of the errors at each step of the shortest cycle, over their mean."""
    period = min(periods, default=Decimal(1))
    if not study.is_long or period % 1 or period > 100:
        return np.ones(1)
    phases = study.timeline.clock[past.targets] % int(period)
    weights = past.weights.mean(axis=1)
    sums = (relative * past.weights).mean(axis=1)
    sums *= weights.sum() / max(sums.sum(), 1e-300)
    totals = np.bincount(phases, weights, int(period))
    return np.asarray((np.bincount(phases, sums, int(period)) + _PHASE_WORTH) / (totals + _PHASE_WORTH))


def _shape(study: Study, standardised: FloatArray, past: Hindsight) -> tuple[float, float, float]:
    """Returns the freedom, and the factors for falls and for rises, whose quantiles best match those of the errors."""
    tuning = study.tuning
    independent = study.present / float(past.leads.mean())
    trust = independent**2 / (independent**2 + tuning.shape_worth**2)
    seen = weighted_quantiles(standardised.ravel(), past.weights.ravel(), _PROBABILITIES)
    usual = np.abs(scipy.special.stdtrit(tuning.freedom, _PROBABILITIES))
    wanted = np.log(trust * np.maximum(seen * np.sign(_PROBABILITIES - 0.5), 0.1 * usual) + (1 - trust) * usual)
    ratios = wanted - np.log(np.abs(scipy.special.stdtrit(_FREEDOMS[:, None], _PROBABILITIES)))
    falls, rises = np.split(ratios, 2, axis=1)
    best = int(np.argmin(falls.var(axis=1) + rises.var(axis=1)))
    # The limits that people use most, at 80%, are matched exactly.
    return float(_FREEDOMS[best]), float(np.exp(falls[best, 1])), float(np.exp(rises[best, 1]))
