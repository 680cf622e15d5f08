"""The regression of a series on its candidates, on one scale, with a wandering level for its noise."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field, replace
from decimal import Decimal
from functools import cached_property
from typing import NamedTuple

import numpy as np

from arbima.automatic.finding.candidates.family import Family
from arbima.automatic.finding.effects.noise import USUAL, Point, fit_noise, variances_at
from arbima.automatic.finding.effects.ridge import Prior, Ridge
from arbima.automatic.finding.study import Study
from arbima.automatic.robust import moving_mean, robust_spread
from arbima.automatic.structural import SPIKE, TURN, Filter, Smoothed, extra_for_gaps
from arbima.model.inputs.numbers import FloatArray
from arbima.preparation import box_cox

FREE = 1e6  # the prior variance of a level shift or a turn, over that of the noise
_LEAST_UNIT = 1e-50  # of the furthest value, so that no square overflows
_NOTABLE = 0.3  # a further variance, over that of the noise
_FIRST_VARIANCE = 100.0  # of a coefficient, over that of the noise


class Jolt(NamedTuple):
    """A shock, before it has a size."""

    position: int
    kind: int  # SPIKE, LEVEL_SHIFT or TURN


@dataclass(frozen=True)
class Target:
    """The transformed values, standardised, with 0 at gaps."""

    power: Decimal | None
    values: FloatArray
    centre: float
    unit: float

    @classmethod
    def of(cls, study: Study, power: Decimal | None) -> "Target":
        transformed = box_cox.transform(study.values, power)
        present = transformed[study.seen]
        centre = float(np.median(present))
        furthest = float(np.abs(present - centre).max())
        unit = max(robust_spread(present - centre) or furthest, _LEAST_UNIT * furthest) or 1.0
        return cls(power, np.nan_to_num((transformed - centre) / unit), centre, unit)


@dataclass(frozen=True)
class Regression:
    """Each step of the search returns a new one. Its results are computed when they are first read."""

    study: Study
    target: Target
    families: list[Family]
    priors: Mapping[Family, Prior] = field(default_factory=dict)
    point: Point = USUAL
    jolts: frozenset[Jolt] = frozenset()
    weights: FloatArray | None = None
    special_noise: FloatArray | None = None  # a further variance of each value

    @cached_property
    def filter(self) -> Filter:
        return self.filter_with(self.jolts)

    def filter_with(self, jolts: Collection[Jolt]) -> Filter:
        extra = extra_for_gaps(self.study.values)
        if self.special_noise is not None:
            extra[:, SPIKE] += self.special_noise
        for position, kind in jolts:
            extra[position, kind] = np.inf if kind == SPIKE else FREE
        return Filter(variances_at(self.point), extra)

    @cached_property
    def columns(self) -> FloatArray:
        """[step, column], with the values last."""
        return np.column_stack([*(family.columns for family in self.families), self.target.values])

    @cached_property
    def ridge(self) -> Ridge:
        weights = self.filter.precisions if self.weights is None else self.filter.precisions * self.weights
        white = self.filter.errors(self.columns)
        white *= np.sqrt(weights)[:, None]
        products = white.T @ white
        priors = [self.priors.get(family) or _first_prior(family) for family in self.families]
        count = float(self.filter.informative.sum()) - sum(jolt.kind != SPIKE for jolt in self.jolts)
        return Ridge(self.families, priors, products[:-1, :-1], products[-1, :-1], products[-1, -1], max(count, 1))

    @cached_property
    def residuals(self) -> FloatArray:
        """The values less the effects. The level, the noise and the jolts are still in them."""
        return self.target.values - self.columns[:, :-1] @ self.ridge.coefficients

    @cached_property
    def smoothed(self) -> Smoothed:
        return Smoothed(self.residuals, self.filter)

    @property
    def deviance(self) -> float:
        """−2 times the marginal log-likelihood of the standardised values, less the jolts' priors and a constant."""
        precisions = self.filter.precisions
        log_det = self.ridge.log_det - float(np.log(precisions[precisions > 0]).sum())
        log_det -= np.log(FREE) * sum(jolt.kind != SPIKE for jolt in self.jolts)
        log_det -= self.study.tuning.turn_allowance * sum(jolt.kind == TURN for jolt in self.jolts)
        count = max(self.study.present - 2, 1)
        return float(count * np.log(self.ridge.penalised_squares / count) + log_det)

    def spike_scores(self, jolts: frozenset[Jolt]) -> FloatArray:
        """Returns the score of a spike at each step, had the filter only these jolts. Unsettled times count less."""
        smoothed = Smoothed(self.residuals, self.filter_with(jolts))
        return np.asarray(smoothed.scores[SPIKE] / np.sqrt(volatility(smoothed)))

    def with_priors(self, updates: int, pruned: bool = False) -> "Regression":
        """Returns it with better prior variances; if `pruned`, without the families that lack evidence."""
        ridge = self.ridge
        for _ in range(updates if self.families else 0):
            ridge = ridge.updated()
        if pruned:
            ridge = ridge.without_unsupported()
        result = replace(self, families=ridge.families, priors=dict(zip(ridge.families, ridge.priors, strict=True)))
        vars(result).update(filter=self.filter, ridge=ridge)
        return result._sharing_columns(self)

    def with_noise(self) -> "Regression":
        """Returns it with the noise that suits its residuals."""
        counted = self.filter.informative.copy()
        counted[[jolt.position for jolt in self.jolts if jolt.kind == SPIKE]] = 1
        if not counted.any():
            return self
        point = fit_noise(self.smoothed.values, self.filter.extra, counted, self.point)
        return self if point == self.point else replace(self, point=point)._sharing_columns(self)

    def on_scale(self, power: Decimal | None) -> "Regression":
        return replace(self, target=Target.of(self.study, power))

    def with_jolts(self, jolts: frozenset[Jolt]) -> "Regression":
        return self if jolts == self.jolts else replace(self, jolts=jolts)._sharing_columns(self)

    def with_special_noise(self) -> "Regression":
        """Returns it with more noise on special days, so that an unusual Easter does not pass for a new level."""
        terms = [part.terms[0] for family in self.families for part in family.parts]
        is_special = [term.kind in ("holiday", "calendar") and term.days is not None for term in terms]
        if not any(is_special) or self.study.counts:
            return self
        effect = self.columns[:, :-1] @ np.where(is_special, self.ridge.coefficients, 0)
        variances = (self.study.tuning.special_noise * effect) ** 2 / self.ridge.noise_variance
        return replace(self, special_noise=np.where(variances > _NOTABLE, variances, 0))._sharing_columns(self)

    def with_weights(self) -> "Regression":
        """Returns it with less weight on the values of unsettled times."""
        weights = 1 / volatility(self.smoothed) if self.study.tuning.volatility else np.ones(len(self.residuals))
        return replace(self, weights=weights / weights[self.study.seen].mean())._sharing_columns(self)

    def _sharing_columns(self, other: "Regression") -> "Regression":
        if self.families == other.families:
            vars(self)["columns"] = other.columns
        return self


def volatility(smoothed: Smoothed) -> FloatArray:
    """Returns the variance of the errors around each step over that of them all, drawn toward 1."""
    sizes = np.abs(smoothed.standardised)
    counted = smoothed.noise.informative
    usual = robust_spread(sizes[counted > 0])
    if not usual:
        return np.ones(len(sizes))
    sizes = np.minimum(sizes, 6 * usual)
    local = moving_mean(sizes, counted, max(len(sizes) // 40, 14))
    return np.asarray(0.3 + 0.7 * (local / sizes[counted > 0].mean()) ** 2)


def _first_prior(family: Family) -> Prior:
    return Prior(_FIRST_VARIANCE, np.full(len(family.parts), _FIRST_VARIANCE))
