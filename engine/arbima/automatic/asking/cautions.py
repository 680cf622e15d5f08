"""What to know before relying on an automatic forecast."""

from collections.abc import Iterator

import numpy as np

from arbima.automatic.asking.distribution import Combination
from arbima.automatic.asking.findings import zeros_at_end
from arbima.automatic.asking.past import Past
from arbima.automatic.asking.setting import Setting
from arbima.automatic.robust import robust_spread
from arbima.automatic.words import when
from arbima.forecasting.misfit import by_chance
from arbima.model.results.parts import Notice

_FEW = 12  # values
_LATE = 3  # values from the end, within which a level shift may yet turn out to pass
_FAR_ABOVE = 2.0  # times the model's own errors
_STRIKING = 6.0  # standard errors, of a last value that the model has not seen
_OTHER_LEVEL = 5.0  # times the level that the model was found at
_BEYOND = 0.05  # of the range of a regressor
_UNLIKELY = 1e-3


def cautions(past: Past) -> list[Notice]:
    setting = past.setting
    return [*_out_of_stock(past), *_short(setting), *_at_end(setting), *_unused(setting), *_out_of_range(setting)]


def _out_of_stock(past: Past) -> Iterator[Notice]:
    run = zeros_at_end(past) or _unlikely_zero_counts(past.setting)
    if run:
        values = "value is" if run == 1 else f"{run:,} values are"
        message = (
            f"The last {values} zero, which is unlike the rest: the item may be out of stock, or have stopped. The "
            "forecast cannot know which, and its upper prediction limits allow for a return. If the zeros are not "
            "demand, give them as gaps."
        )
        yield Notice("zeros_at_end", message)


def _unlikely_zero_counts(setting: Setting) -> int:
    values = setting.values[~np.isnan(setting.values)]
    sales = np.flatnonzero(values)
    if setting.model.errors.family != "negative_binomial" or len(sales) < 2:
        return 0
    run = len(values) - 1 - int(sales[-1])
    share = (sales[-1] + 2 - len(sales)) / (sales[-1] + 3)
    return run if share**run < _UNLIKELY and run > np.diff(sales).max() else 0


def _short(setting: Setting) -> Iterator[Notice]:
    model = setting.model
    count = np.count_nonzero(~np.isnan(setting.values))
    few_cycles = any(model.length < 1.5 * float(period) for period in model.periods)
    if count < max(_FEW, setting.horizon) or few_cycles:
        message = f"{count} values are few for this forecast, so it and its limits are rough. Give more, if you can."
        yield Notice("short_series", message)


def _at_end(setting: Setting) -> Iterator[Notice]:
    seen = np.flatnonzero(~np.isnan(setting.values))
    for shock in [term.shock for term in setting.best.scale.terms if term.shock and term.kind == "outlier"]:
        index = shock.step - int(setting.timeline.steps[0])
        if index == seen[-1]:
            taken = "a passing spike" if shock.kind == "spike" else "a lasting change of level"
            is_wider = setting.model.errors.unsettled and not setting.new_steps
            message = (
                f"The last value ({when(index, setting.series)}) is far from what was expected, and was taken for "
                f"{taken}. Only later values can tell{', so the prediction limits are wider' if is_wider else ''}. "
                "If it is a mistake or is incomplete, leave it out."
            )
            yield Notice("outlier_at_end", message)
        elif shock.kind == "level_shift" and seen[-_LATE:][0] <= index < seen[-1]:
            message = (
                f"The level changed as lately as {when(index, setting.series)}. The forecast takes it that the change "
                "will last."
            )
            yield Notice("outlier_at_end", message)


def _unused(setting: Setting) -> Iterator[Notice]:
    model = setting.model
    for name, column in setting.series.regressors.items():
        if name not in model.regressors:
            is_constant = not np.ptp(column.doubles[~np.isnan(setting.values)])
            why = "never changes in the series" if is_constant else "shows no effect that the model could use"
            yield Notice("regressor_left_out", f"The regressor {name!r} {why}, so the forecast takes no account of it.")


def _out_of_range(setting: Setting) -> Iterator[Notice]:
    ranges: dict[str, tuple[float, float]] = {}
    for driver in [term.driver for term in setting.best.scale.terms if term.driver]:
        if driver.above is not None and driver.below is not None:
            least, most = ranges.get(driver.regressor, (np.inf, -np.inf))
            ranges[driver.regressor] = (min(least, float(driver.above)), max(most, float(driver.below)))
    for name, (least, most) in ranges.items():
        future = setting.whole.regressors[name].doubles[len(setting.series) :]
        if (np.abs(future - future.clip(least, most)) > _BEYOND * (most - least)).any():
            message = (
                f"The regressor {name!r} goes beyond {least:.6g} to {most:.6g}, where the series shows how it acts, "
                "and is taken to act as at the nearer end. To carry its effect on in a line, fit a model by hand."
            )
            yield Notice("regressor_out_of_range", message)


def cautions_for_stored(past: Past, forecast: Combination) -> list[Notice]:
    """Returns the warnings that only a model from an earlier series can earn."""
    setting = past.setting
    notices = []
    if not setting.is_lined_up and any(term.harmonics or term.shock for term in setting.best.scale.terms):
        message = (
            "The model has no dates, and the series does not hold its last values, so the two are taken to start "
            "together. If they do not, the forecast is wrong: find the model on a series with dates."
        )
        notices.append(Notice("origin_assumed", message))
    if _has_left_its_level(forecast):
        message = (
            "The series is far from the level that the model was found at, and its members disagree. The forecast may "
            "be wrong. Check that it is the right series, in the same unit, or leave model out to find a new one."
        )
        return [*notices, Notice("model_does_not_fit", message)]
    # Without the outliers, since each spoils the errors of the next few values too.
    counted = np.flatnonzero(past.smoothed.noise.informative)
    errors = past.smoothed.standardised[counted]
    is_new = setting.timeline.steps[counted] >= setting.model.length
    for part in (errors[is_new], errors):
        # A median, so that a few odd values are not taken for a model that no longer fits.
        if len(part) > _LATE and (ratio := robust_spread(part)) > max(_FAR_ABOVE, by_chance(len(part) // 2)):
            message = (
                f"The model's errors on this series are {ratio:.3g} times those that it was found with. The forecast "
                "may be wrong, and its prediction limits too narrow. Check that it is the right series, in the same "
                "unit, or leave model out to find a new one."
            )
            return [*notices, Notice("model_does_not_fit", message)]
    return [*notices, *_striking_last_value(past)]


def _striking_last_value(past: Past) -> Iterator[Notice]:
    setting = past.setting
    counted = np.flatnonzero(past.filtered.noise.informative)
    if not len(counted) or setting.model.errors.family != "student":
        return
    last = int(counted[-1])
    is_new = setting.timeline.steps[last] >= setting.model.length
    if is_new and abs(past.filtered.standardised[last]) > _STRIKING:
        message = (
            f"The last value ({when(last, setting.series)}) is far from what was expected, and a stored model follows "
            "it as it would any other. If it is a mistake or is incomplete, leave it out."
        )
        yield Notice("outlier_at_end", message)


def _has_left_its_level(forecast: Combination) -> bool:
    """On logarithms a change of unit leaves the errors as they were, but it spoils the members on other scales."""
    level = float(np.abs(forecast.centre).mean()) / forecast.setting.model.errors.level
    is_near = 1 / _OTHER_LEVEL < level < _OTHER_LEVEL
    return not is_near and bool(forecast.disagreement.sum() > _FAR_ABOVE * forecast.usual_sizes.sum())
