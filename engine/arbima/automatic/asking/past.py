"""What a model makes of the series itself: each value's expectation, the trend, and the one-step errors."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from arbima.automatic.asking.setting import Setting, line_up
from arbima.automatic.structural import SPIKE, Filter, Smoothed, Variances, extra_for_gaps
from arbima.automatic.zeros import usual_chances
from arbima.model.inputs.auto_model import AutoModel
from arbima.model.inputs.numbers import FloatArray
from arbima.model.inputs.series import Series

_OUTLYING = 4.5  # standard errors, past which a value is left out of its neighbours' expectations
_PASSES = 6
_ROUND_OFF = 1e-10  # of the values


@dataclass(frozen=True)
class Past:
    """Arrays are on the model's first scale, but where they are said to be in the series' units."""

    setting: Setting

    @cached_property
    def spikes(self) -> FloatArray:
        """The sizes of those that the model knows."""
        best = self.setting.best
        pairs = zip(best.scale.terms, best.terms, strict=True)
        own = (values for term, values in pairs if term.shock and term.shock.kind == "spike")
        return sum(own, np.zeros(len(self.setting.whole)))[: len(best.values)]

    @cached_property
    def effect(self) -> FloatArray:
        """Without the spikes."""
        return self.setting.best.effect[: len(self.spikes)] - self.spikes

    @cached_property
    def unit(self) -> float:
        """The standard deviation of one step of the noise."""
        noise = self.setting.model.noise
        size = float(np.nanmax(np.abs(self.setting.best.values)))
        return max(float(np.sqrt(noise.white + noise.level + noise.slope + noise.memory)), _ROUND_OFF * size, 1e-150)

    @cached_property
    def filtered(self) -> Smoothed:
        """With the known spikes left out, and in `unit`s from `centre`."""
        return self._smoothed(self.spikes != 0)

    @cached_property
    def smoothed(self) -> Smoothed:
        """With any other outliers left out too."""
        smoothed = self.filtered
        left_out = self.spikes != 0
        for _ in range(0 if self.setting.model.errors.family == "negative_binomial" else _PASSES):
            sizes = np.abs(smoothed.scores[SPIKE]) / np.sqrt(np.maximum(smoothed.noise.information[:, SPIKE], 1e-300))
            # An outlier makes its neighbours look odd as well.
            padded = np.pad(sizes, 2)
            is_worst = sizes >= np.max([padded[shift : shift + len(sizes)] for shift in range(5)], axis=0)
            found = is_worst & (sizes > _OUTLYING)
            if not found.any() or 2 * np.count_nonzero(found | left_out) > smoothed.noise.informative.sum():
                break
            left_out = left_out | found
            smoothed = self._smoothed(left_out)
        return smoothed

    @cached_property
    def expected(self) -> tuple[FloatArray, FloatArray]:
        """Each value's expectation from the others, and its standard error."""
        means, variances = self.smoothed.left_out()
        return self._unscaled(means) + self.effect, self.unit * np.sqrt(variances)

    @property
    def trend(self) -> FloatArray:
        return self._unscaled(self.smoothed.trend)

    @cached_property
    def zero_chances(self) -> FloatArray:
        """1 before the launch."""
        setting = self.setting
        length = len(setting.series)
        zeros = setting.model.zeros
        chances = np.zeros(length) if zeros is None else usual_chances(zeros, setting.timeline)[:length]
        if setting.model.launch is not None:
            chances[setting.timeline.steps[:length] < setting.model.launch] = 1
        return chances

    @property
    def one_step_errors(self) -> FloatArray:
        """In the series' units; NaN where they are unknown."""
        predicted = self.setting.best.in_units(self._unscaled(self.filtered.predicted) + self.effect)
        errors = self.setting.series.values.doubles - (1 - self.zero_chances) * predicted
        has_begun = np.cumsum(self.filtered.noise.informative) > 0
        return np.where(has_begun & np.isfinite(errors), errors, np.nan)

    @cached_property
    def centre(self) -> float:
        return float(np.nanmean(self.setting.best.adjusted))

    def _unscaled(self, values: FloatArray) -> FloatArray:
        return self.centre + self.unit * values

    def _smoothed(self, left_out: NDArray[np.bool_]) -> Smoothed:
        values = np.where(left_out, np.nan, (self.setting.best.adjusted - self.centre) / self.unit)
        return Smoothed(values, Filter(self._variances, extra_for_gaps(values)))

    @property
    def _variances(self) -> Variances:
        """They add up to 1."""
        noise = self.setting.model.noise
        variances = np.array([noise.white, noise.level, noise.slope, noise.memory])
        shares = variances / variances.sum() if variances.sum() > 0 else np.array([1.0, 0, 0, 0])
        return np.append(shares, noise.persistence)


def one_step_errors(model: AutoModel, series: Series) -> FloatArray:
    """Returns each value less its forecast from those before it, in the series' units; NaN where that is unknown."""
    return Past(line_up(model, series, series)).one_step_errors
