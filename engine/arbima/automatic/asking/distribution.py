"""The joint distribution of an automatic forecast: each step's own, joined by a Gaussian copula."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import scipy  # its submodules load on first use

from arbima.automatic.asking.counts import NegativeBinomial
from arbima.automatic.asking.members import MemberForecast, forecast_members, median_of
from arbima.automatic.asking.setting import Setting
from arbima.automatic.spread import level_factors
from arbima.forecasting.distribution.errors import ForecastErrors
from arbima.forecasting.distribution.probabilities import Probabilities
from arbima.forecasting.distribution.sampling import SampledTotals
from arbima.model.inputs.auto_model import Errors
from arbima.model.inputs.numbers import LARGEST, FloatArray
from arbima.preparation import box_cox

_SCORES = np.linspace(-7, 7, 561)  # at which the distribution is tabulated, for paths and means
_LEAST_TAIL = 1e-100


@dataclass(frozen=True)
class Combination(SampledTotals):
    setting: Setting
    wants_mean: bool
    widening: FloatArray | float = 1.0  # of each step's error, by a backtest

    @cached_property
    def members(self) -> list[MemberForecast]:
        return forecast_members(self.setting)

    @cached_property
    def centre(self) -> FloatArray:
        """The median of the members' medians, with any bounds still opened."""
        return self._floored(median_of([member.median for member in self.members]))

    @property
    def is_mean(self) -> bool:
        return self.wants_mean or self.setting.forecasts_rate

    @cached_property
    def shares(self) -> FloatArray:
        """What the members' median is multiplied by, for the chance of a zero."""
        chances = self.setting.zero_chances
        return 1 - chances if self.is_mean else np.where(chances < 0.5, 1.0, 0.0)

    @cached_property
    def point_if_open(self) -> FloatArray:
        if not self.wants_mean:
            return self._in_units(self.centre)
        if not self.setting.box.margin:
            return self._in_units(median_of([member.expectation for member in self.members]))
        weights = np.exp(-(_SCORES**2) / 2)
        return np.asarray(weights @ self._at_student(self._student_table[:, None]) / weights.sum())

    @property
    def point(self) -> FloatArray:
        return self.shares * self.point_if_open

    @cached_property
    def std_error(self) -> FloatArray:
        errors = self._errors
        if errors.family == "negative_binomial":
            return self._counts.std_error
        if self.setting.box.margin:
            lower, upper = self._at_student(
                Probabilities.at_scores(np.array([-1.0, 1.0])).student_scores(errors.freedom)
            )
            return np.asarray((upper - lower) / 2)
        sides = np.sqrt((errors.fall**2 + errors.rise**2) / 2)
        if_open = self.sizes * sides * np.sqrt(errors.freedom / (errors.freedom - 2))
        chances = self.setting.zero_chances
        return np.asarray(np.sqrt(1 - chances) * np.hypot(if_open, np.sqrt(chances) * self.centre))

    @cached_property
    def usual_sizes(self) -> FloatArray:
        """The scale of each step's error, by its lead, its season and its level."""
        setting = self.setting
        errors = self._errors
        phases = setting.timeline.clock[-setting.horizon :] % len(errors.by_phase)
        sizes = _by_lead(errors, setting.horizon, self._gaps_at_end) * np.array(errors.by_phase)[phases]
        return np.asarray(sizes * level_factors(self.centre, errors.level, errors.growth))

    @cached_property
    def disagreement(self) -> FloatArray:
        """The members' mean distance from their median."""
        medians = np.clip([member.median for member in self.members], -LARGEST, LARGEST)
        return np.asarray(np.abs(medians - np.median(medians, axis=0)).mean(axis=0))

    @cached_property
    def sizes(self) -> FloatArray:
        """The scale of each step's error, with all that adds to it."""
        setting = self.setting
        errors = self._errors
        sizes = np.hypot(self.usual_sizes, errors.disagreement * self.disagreement)
        sizes = np.hypot(sizes, errors.by_effect * self._effect_of_special_days)
        sizes = np.hypot(sizes, errors.unsettled if setting.new_steps == 0 else 0)
        return np.asarray(np.minimum(sizes * self.widening, LARGEST))

    @cached_property
    def psi(self) -> FloatArray:
        """The weights of the shocks, by which the steps move together."""
        return np.asarray(np.median([member.psi() for member in self.members], axis=0))

    def quantiles(self, probabilities: Probabilities) -> FloatArray:
        if self._errors.family == "negative_binomial":
            return self._counts.quantiles(probabilities)
        chances = self.setting.zero_chances
        tails = np.maximum(probabilities.tails, _LEAST_TAIL)[:, None]
        if not chances.any():
            return self._at_student(
                Probabilities(tails[:, 0], probabilities.signs).student_scores(self._errors.freedom)
            )
        # The probability beyond each quantile, among the outcomes that are not zero.
        is_upper = probabilities.signs[:, None] > 0
        with np.errstate(divide="ignore", invalid="ignore"):
            beyond = np.where(is_upper, tails, tails - chances) / (1 - chances)
        is_sale = (beyond > 0) & (beyond < 1)
        scores = scipy.special.stdtrit(self._errors.freedom, np.where(is_sale, beyond, 0.5))
        return np.where(is_sale, self._at_student(np.where(is_upper, -scores, scores)), 0.0)

    def paths(self, count: int, rng: np.random.Generator) -> FloatArray:
        common = rng.standard_normal((count, 1))
        own = ForecastErrors(self.psi).scores(count, rng)
        scores = np.sqrt(1 - self._errors.common) * own + np.sqrt(self._errors.common) * common
        if self._errors.family == "negative_binomial":
            return self._counts.at_scores(scores)
        chances = self.setting.zero_chances
        if chances.any():
            above_zeros = np.maximum(scipy.special.ndtr(scores) - chances, 0) / np.maximum(1 - chances, _LEAST_TAIL)
            scores = scipy.special.ndtri(np.minimum(above_zeros, 1))
        return np.where(scores > -np.inf, self._at_student(np.interp(scores, _SCORES, self._student_table)), 0.0)

    def _at_student(self, scores: FloatArray) -> FloatArray:
        """Returns the outcomes at these values of Student's t. Leaning ones are symmetric in square roots."""
        errors = self._errors
        margins = np.abs(scores) * self.sizes * np.where(scores < 0, errors.fall, errors.rise)
        lean = errors.lean * margins / np.maximum(4 * self.centre, np.maximum(2 * margins, 1e-300))
        outcomes = self.centre + np.sign(scores) * margins + lean * margins
        return self._in_units(outcomes)

    def _in_units(self, values: FloatArray) -> FloatArray:
        lowest = self.setting.model.lowest
        closed = self.setting.box.closed(values)
        return closed if lowest is None else np.maximum(closed, float(lowest))

    def _floored(self, values: FloatArray) -> FloatArray:
        return values if self.setting.box.margin else self._in_units(values)

    @property
    def _errors(self) -> Errors:
        return self.setting.model.errors

    @cached_property
    def _student_table(self) -> FloatArray:
        return Probabilities.at_scores(_SCORES).student_scores(self._errors.freedom)[:, 0]

    @cached_property
    def _counts(self) -> NegativeBinomial:
        return NegativeBinomial.of(self.centre, self.sizes**2)

    @property
    def _gaps_at_end(self) -> int:
        """They add to every lead."""
        values = self.setting.values
        return len(values) - 1 - int(np.flatnonzero(~np.isnan(values))[-1])

    @property
    def _effect_of_special_days(self) -> FloatArray:
        """Such effects rest on few days, and change from year to year."""
        best = self.setting.best
        is_special = [term.kind != "season" and term.days is not None and not term.driver for term in best.scale.terms]
        if not any(is_special):
            return np.zeros(self.setting.horizon)
        effect = np.sum([values for values, keep in zip(best.terms, is_special, strict=True) if keep], axis=0)
        centre = self.centre if best.power is None else np.maximum(self.centre, 1e-300)
        without = box_cox.inverse(box_cox.transform(centre, best.power) - effect[-self.setting.horizon :], best.power)
        return np.asarray(np.minimum(np.abs(centre - without), LARGEST))


def _by_lead(errors: Errors, horizon: int, skipped: int) -> FloatArray:
    leads = np.log(np.arange(1, horizon + 1) + skipped)
    knots = np.log(errors.leads)
    sizes = np.log(errors.sizes)
    slope = max((sizes[-1] - sizes[-2]) / (knots[-1] - knots[-2]), 0)
    return np.asarray(np.exp(np.interp(leads, knots, sizes) + slope * np.maximum(leads - knots[-1], 0)))
