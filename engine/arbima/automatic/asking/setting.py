"""A stored model lined up with the series that it is asked about."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from arbima.automatic.bounds import Box, check_within
from arbima.automatic.occasions import with_holidays
from arbima.automatic.zeros import future_chances
from arbima.model.errors import ArbimaError, invalid, require
from arbima.model.inputs.auto_model import Arima, AutoModel, Scale
from arbima.model.inputs.effects import Adjustment
from arbima.model.inputs.numbers import FloatArray, as_decimal
from arbima.model.inputs.occasions import Occasion
from arbima.model.inputs.series import Series
from arbima.preparation import box_cox
from arbima.preparation.effects import idle, term_values, timeline_of
from arbima.preparation.origins import check_frequency
from arbima.preparation.timeline import Timeline

_INTERMITTENT = 0.25  # the chance of a zero, from which the median says too little and the forecast is the mean


@dataclass(frozen=True)
class Setting:
    model: AutoModel
    series: Series
    whole: Series  # with a gap for each step to forecast, and the regressors' future values
    frame: Adjustment  # without terms: where the steps are counted from, and which values are idle
    is_lined_up: bool  # if not, the series is taken to start where the model's did

    @cached_property
    def timeline(self) -> Timeline:
        return timeline_of(self.whole, self.frame)

    @cached_property
    def box(self) -> Box:
        return Box.of(self.model.bounds, float(self.model.margin))

    @cached_property
    def idle(self) -> NDArray[np.bool_]:
        return idle(self.series, self.frame)

    @cached_property
    def values(self) -> FloatArray:
        """As the members see them: with gaps where the series was idle, and with any bounds opened."""
        return self.box.opened(np.where(self.idle, np.nan, self.series.values.doubles))

    @cached_property
    def best(self) -> "OnScale":
        return OnScale(self, self.model.scales[0])

    @cached_property
    def scales(self) -> list["OnScale"]:
        return [self.best, *(OnScale(self, scale) for scale in self.model.scales[1:])]

    @cached_property
    def zero_chances(self) -> FloatArray:
        """At each step to forecast."""
        if self.model.zeros is None:
            return np.zeros(self.horizon)
        return future_chances(self.model.zeros, self.timeline, len(self.series))

    @property
    def forecasts_rate(self) -> bool:
        """Whether the point forecast is the mean whatever is asked, since the median would mostly be zero."""
        zeros = self.model.zeros
        is_intermittent = zeros is not None and float(zeros.chance) > _INTERMITTENT
        return is_intermittent or self.model.errors.family == "negative_binomial"

    @property
    def horizon(self) -> int:
        return len(self.whole) - len(self.series)

    @property
    def new_steps(self) -> int:
        """How far the series reaches past the one that the model was found on."""
        return int(self.timeline.steps[len(self.series) - 1]) + 1 - self.model.length


@dataclass(frozen=True)
class OnScale:
    setting: Setting
    scale: Scale

    @cached_property
    def power(self) -> Decimal | None:
        return None if self.scale.power is None else as_decimal(self.scale.power)

    @cached_property
    def values(self) -> FloatArray:
        return box_cox.transform(self.setting.values, self.power)

    @cached_property
    def terms(self) -> list[FloatArray]:
        """Each over the series and then the horizon."""
        return [term_values(term, self.setting.timeline) for term in self.scale.terms]

    @cached_property
    def effect(self) -> FloatArray:
        return sum(self.terms, np.zeros(len(self.setting.whole)))

    @cached_property
    def adjusted(self) -> FloatArray:
        return self.values - self.effect[: len(self.values)]

    def effect_of(self, *kinds: str) -> FloatArray:
        pairs = zip(self.scale.terms, self.terms, strict=True)
        return sum((values for term, values in pairs if term.kind in kinds), np.zeros(len(self.setting.whole)))

    def in_units(self, transformed: FloatArray) -> FloatArray:
        """Returns these values on the scale of the series."""
        return self.setting.box.closed(box_cox.inverse(transformed, self.power))


def line_up(model: AutoModel, series: Series, whole: Series) -> Setting:
    """Refuses a series that the model cannot forecast."""
    if model.frequency is not None and series.frequency is not None:
        check_frequency(model.frequency, series.frequency)
    for name in model.regressors:
        require(name in series.regressors, f"The model needs the regressor {name!r}.", "/series/regressors")
    if model.bounds is not None:
        check_within(series, model.bounds)
    skipped = 0 if model.origin is not None else _steps_skipped(model, series)
    occasions = with_holidays(model.occasions, model.holidays)
    frame = Adjustment((), occasions, model.origin, skipped or 0, model.launch, model.zeros is not None)
    setting = Setting(model, series, whole, frame, is_lined_up=skipped is not None)
    if np.isnan(setting.values).all():
        detail = "The series has no values that the model can go on: only gaps, and zeros that it takes for closures."
        raise ArbimaError("too_few_observations", detail, "/series/values")
    _check_length(setting)
    if not model.margin:
        _check_signs(setting)
    return setting


def _check_length(setting: Setting) -> None:
    members = [member for scale in setting.model.scales for member in scale.members]
    needed = max(map(_lost, members))
    present = np.count_nonzero(~np.isnan(setting.values))
    if present < needed:
        detail = f"This model forecasts from {needed} values or more, and the series has {present}. Give older ones."
        raise ArbimaError("too_few_observations", detail, "/series/values")


def _lost(member: Arima) -> int:
    """How many values its differencing uses up."""
    _, seasonal_differences, _, period = member.seasonal_order or (0, 0, 0, 0)
    return member.order[1] + seasonal_differences * period


def _check_signs(setting: Setting) -> None:
    powers = [as_decimal(scale.power) for scale in setting.model.scales if scale.power is not None]
    if not powers:
        return
    values = setting.series.values.replaced(setting.idle, None)
    try:
        box_cox.check_domain(values, min(powers))
    except ArbimaError as error:
        index = int((error.pointer or "").rsplit("/", 1)[1])
        detail = (
            f"Value {index + 1} is {values.doubles[index]:.6g}, and the model was found on a series with no such "
            "value: it takes logarithms or roots. Give that value as a gap, or leave model out to find a new one."
        )
        raise invalid(detail, error.pointer) from None


def with_more_dates(model: AutoModel, given: Sequence[Occasion]) -> AutoModel:
    """Returns the model with further dates of its occasions."""
    occasions = {occasion.name: occasion for occasion in model.occasions}
    for index, occasion in enumerate(given):
        name = occasion.name
        advice = "To estimate its effect, leave model out."
        require(name in occasions, f"The model knows no occasion {name!r}. {advice}", f"/occasions/{index}")
        occasions[name] = replace(occasions[name], dates=tuple(sorted({*occasions[name].dates, *occasion.dates})))
    return replace(model, occasions=tuple(occasions.values())).sealed()


def _steps_skipped(model: AutoModel, series: Series) -> int | None:
    """Without dates, the model's last values show how many older ones the series has lost. None if it lacks them."""
    wanted = np.array([np.nan if value is None else value for value in model.last_values])
    values = series.values.doubles
    if not 0 < len(wanted) <= len(values):
        return None
    windows = np.lib.stride_tricks.sliding_window_view(values, len(wanted))
    matches = (windows == wanted) | (np.isnan(windows) & np.isnan(wanted))
    skips = model.length - len(wanted) - np.flatnonzero(matches.all(axis=1))
    if 0 in skips:
        return 0
    return int(skips[0]) if len(skips) == 1 else None
