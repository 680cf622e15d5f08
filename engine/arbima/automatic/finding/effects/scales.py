"""The search for the effects: on which scale, which of them, and how large."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from decimal import Decimal

import numpy as np

from arbima.automatic.finding.candidates.calendars import calendar_families
from arbima.automatic.finding.candidates.drivers import driver_families
from arbima.automatic.finding.candidates.family import Family
from arbima.automatic.finding.candidates.seasons import season_families
from arbima.automatic.finding.candidates.special_days import has_special_days, run_up_families, special_day_families
from arbima.automatic.finding.effects.jolts import cost, with_jolts_found
from arbima.automatic.finding.effects.regression import Jolt, Regression, Target
from arbima.automatic.finding.effects.slips import find_slips
from arbima.automatic.finding.study import Study
from arbima.automatic.structural import SPIKE
from arbima.model.inputs.numbers import as_decimal

LOG, ROOT = Decimal(0), Decimal("0.5")
_TINY = 1e-12  # Box and Cox take 1 from a square root, which leaves few digits of a smaller value
_HIGH = 2.0  # standard deviations of the noise, for a day that may end a run-up
_MANY_ZEROS = 0.15


@dataclass(frozen=True)
class Effects:
    best: Regression
    powers: list[Decimal | None]  # of the scales that the series allows
    evidence: float  # for a transform over the series' own scale, as a log-likelihood ratio

    def on_scale(self, power: Decimal | None) -> Regression:
        """Returns the same effects and jolts, sized on another scale."""
        if power == self.best.target.power:
            return self.best
        return self.best.on_scale(power).with_priors(1)


def find_effects(study: Study, periods: Sequence[Decimal]) -> Effects:
    """Every candidate is in the regression while jolts are sought, so that neither is taken for the other."""
    families = season_families(study, periods) + calendar_families(study) + driver_families(study, periods)
    slips = find_slips(study, families) if study.options.outliers and not study.counts else frozenset[Jolt]()
    powers = _powers(study)
    fits = _first_fits(study, _tried(study, powers), families, slips)
    scores = [_log_likelihood(fit) for fit in fits]
    best = fits[int(np.argmax(scores))]
    evidence = max(scores[1:], default=scores[0]) - scores[0]
    return Effects(_refined(best), powers, evidence)


def no_effects(study: Study) -> Effects:
    return Effects(Regression(study, Target.of(study, None), []).with_noise(), [None], 0.0)


def _powers(study: Study) -> list[Decimal | None]:
    given = study.options.box_cox
    if given is not None and given.power is not None:
        power = as_decimal(given.power)
        return [None if power == 1 else power]
    values = study.values[study.seen]
    # Among many zeros a transform would forecast the median, which is zero, and not the rate.
    if study.counts or np.signbit(values).any() or np.mean(values == 0) > _MANY_ZEROS or values.max() < _TINY:
        return [None]
    if study.options.opens_bounds:
        return [None]
    return [None, ROOT, LOG] if values.min() > 0 else [None, ROOT]


def _tried(study: Study, powers: list[Decimal | None]) -> list[Decimal | None]:
    """A short series cannot tell square roots from the scales on either side of them."""
    if study.is_bare or study.out_of_time:
        return powers[:1]
    return powers if study.is_long or len(powers) < 3 else [None, LOG]


def _first_fits(
    study: Study, powers: list[Decimal | None], families: list[Family], slips: frozenset[Jolt]
) -> list[Regression]:
    """A long series has nearly the same jolts and priors on every scale, so those of square roots serve for all."""
    if not study.is_long or len(powers) == 1:
        return [_first_fit(study, power, families, slips) for power in powers]
    roots = _first_fit(study, ROOT, families, slips)
    return [roots if power == ROOT else roots.on_scale(power) for power in powers]


def _first_fit(study: Study, power: Decimal | None, families: list[Family], slips: frozenset[Jolt]) -> Regression:
    fit = Regression(study, Target.of(study, power), families, jolts=slips)
    fit = fit.with_priors(1).with_noise().with_priors(2)
    return with_jolts_found(fit)


def _log_likelihood(fit: Regression) -> float:
    """Returns one that can be compared across scales."""
    study = fit.study
    count = study.present - 2
    score = -(fit.deviance + cost(study) * len(fit.jolts)) / 2 - count * np.log(fit.target.unit)
    if fit.target.power is None:
        return float(score)
    # A spike's own value plays no part in the fit, so it has none in the slope of the transform either.
    values = study.values[fit.filter.precisions > 0]
    logs = np.log(np.maximum(values, values[values > 0].min(initial=1.0) / 2))
    return float(score + float(fit.target.power - 1) * logs.mean() * count)


def _refined(fit: Regression) -> Regression:
    study = fit.study
    # Single days come first, since one of them makes every run that it begins or ends look special.
    for runs in (False, True):
        if has_special_days(study) and not study.out_of_time:
            fit = _with_special_days(fit, runs)
    fit = fit.with_special_noise()
    if study.is_long and not study.out_of_time:
        fit = with_jolts_found(fit.with_noise()).with_weights()
    else:
        fit = fit.with_noise()
    return fit.with_priors(3, pruned=True).with_priors(1)


def _with_special_days(fit: Regression, runs: bool) -> Regression:
    """They are sought with the spikes put back, since a special day first shows as one."""
    lasting = frozenset(jolt for jolt in fit.jolts if jolt.kind != SPIKE)
    known = {term.days for family in fit.families for part in family.parts for term in part.terms}
    added = special_day_families(fit.study, fit.spike_scores(lasting), known, runs)
    if runs:
        terms = [part.terms[0] for family in fit.families for part in family.parts]
        sizes = fit.ridge.coefficients / np.sqrt(fit.ridge.noise_variance)
        high = {term: size for term, size in zip(terms, sizes.tolist(), strict=True) if size > _HIGH}
        added += run_up_families(fit.study, high)
    if not added:
        return fit
    touched = np.any([family.columns.any(axis=1) for family in added], axis=0)
    near = touched | np.roll(touched, 1)
    jolts = frozenset(jolt for jolt in fit.jolts if not near[jolt.position])
    wider = replace(fit, families=fit.families + added, jolts=jolts)
    return with_jolts_found(wider.with_priors(2).with_noise().with_priors(1))
