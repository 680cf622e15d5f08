"""Which values of a series speak of its future, and what kind of values they are."""

from dataclasses import dataclass

import numpy as np

from arbima.automatic.bounds import Box
from arbima.automatic.finding.life import are_small_counts, find_zeros, launch_position, zeros_stand_apart
from arbima.automatic.finding.study import Study
from arbima.automatic.occasions import listed_holidays, own_occasions, with_holidays
from arbima.automatic.tuning import Tuning
from arbima.model.inputs.auto_model import Zeros
from arbima.model.inputs.automatic import AutoOptions
from arbima.model.inputs.numbers import FloatArray, as_decimal
from arbima.model.inputs.occasions import Occasion
from arbima.model.inputs.options import Deadline
from arbima.model.inputs.series import Series, observed_at
from arbima.model.inputs.spec import Model
from arbima.model.inputs.terms import Holidays
from arbima.preparation import box_cox
from arbima.preparation.dates import calendar_of, tail
from arbima.preparation.frequency import natural_period
from arbima.preparation.prepare import prepare
from arbima.preparation.timeline import Timeline
from arbima.selection.pattern_warning import pattern_in_values

_VALUES_A_SECOND = 8_000  # of the time limit, that the search takes on
_FEWEST_IN_HASTE = 1000
_MARGIN = 1e-3  # of the span, where no value lies on a bound
_MARGIN_ON_BOUND = 0.02
_LEAST_RATE = 0.3  # of the mean count: a count that has been seen may come again


@dataclass(frozen=True)
class Opening:
    study: Study
    origin: str | None
    holidays: Holidays | None
    occasions: list[Occasion]
    pattern: Model | None  # that continues a series without noise
    launch: int | None
    zeros: Zeros | None
    margin: float
    lowest: float | None
    hurried: bool  # whether the time limit left out older values


def open_study(series: Series, options: AutoOptions, deadline: Deadline, tuning: Tuning) -> Opening:
    calendar = calendar_of(series)
    origin = None if calendar is None else calendar.time(0)
    pattern = _exact_pattern(series, options)
    launch = 0 if pattern else launch_position(series.values.doubles)
    seen = observed_at(series)
    most = int(min(tuning.most_values, max(_FEWEST_IN_HASTE, _VALUES_A_SECOND * (options.time_limit or np.inf))))
    first = max(launch, int(seen[-most:][0]))
    recent = tail(series, first) if first else series
    holidays = listed_holidays(series, options.holidays)
    occasions = own_occasions(series, options)
    timeline = Timeline(recent, origin, first, with_holidays(occasions, holidays))
    values = recent.values.doubles
    zeros = None
    may_close = tuning.closures and options.non_negative is not False and not options.opens_bounds and not pattern
    if may_close and zeros_stand_apart(values):
        zeros = find_zeros(timeline, values)
        values = np.where(values == 0, np.nan, values)
    if options.box_cox is not None and options.box_cox.power not in (None, 1):
        idle = (np.arange(len(series)) < launch) | ((series.values.doubles == 0) & (zeros is not None))
        box_cox.check_domain(series.values.replaced(idle, None), as_decimal(options.box_cox.power))
    margin = _margin(values, options)
    non_negative = bool(np.nanmin(series.values.doubles) >= 0) if options.non_negative is None else options.non_negative
    is_plain = non_negative and not margin and options.box_cox is None and not pattern and zeros is None
    counts = tuning.counts and is_plain and are_small_counts(values)
    lowest = 0.0 if non_negative else None
    if counts:
        lowest = _LEAST_RATE * min(float(np.nanmean(values)), float(np.nanmean(values[values > 0])) / len(values) * 2)
    study = Study(timeline, Box.of(options.bounds, margin).opened(values), counts, options, tuning, deadline)
    hurried = most < min(len(seen), tuning.most_values)
    return Opening(study, origin, holidays, occasions, pattern, launch or None, zeros, margin, lowest, hurried)


def _margin(values: FloatArray, options: AutoOptions) -> float:
    if not options.opens_bounds:
        return 0.0
    box = Box.of(options.bounds, 0.0)
    distances = np.minimum(values - box.lower, box.upper - values)
    span = box.upper - box.lower if np.isfinite(box.upper - box.lower) else float(np.nanmean(distances)) or 1.0
    return float(f"{span * (_MARGIN if np.nanmin(distances) > 0 else _MARGIN_ON_BOUND):.2g}")


def _exact_pattern(series: Series, options: AutoOptions) -> Model | None:
    """Returns the model that continues a series without noise. A season must have come round whole, and twice."""
    present = series.values.doubles[observed_at(series)]
    changes = np.count_nonzero(np.diff(present))
    asked = options.calendar or options.holidays or options.occasions or options.periods or options.box_cox
    if changes and (asked or series.regressors or options.opens_bounds or len(present) < 4):
        return None
    if not changes:
        return Model((0, 1, 0))
    model = pattern_in_values(prepare(Series(series.values), Model(), spare=0), natural_period(series.frequency))
    if model is None or not model.seasonal[1]:
        return model
    recurs = len(present) > 2 * model.seasonal[3] and changes > 4
    return model if recurs and options.periods is None else None
