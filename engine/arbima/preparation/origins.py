"""Lining a stored model's terms up with a series that starts at another time than the one it was fitted to."""

from dataclasses import replace
from fractions import Fraction

import numpy as np
from numpy.typing import NDArray

from arbima.model.errors import ArbimaError, invalid
from arbima.model.inputs.origins import ModelOrigin
from arbima.model.inputs.series import Series
from arbima.model.inputs.spec import Model
from arbima.model.results.parts import Notice
from arbima.preparation.calendars import years_spanned
from arbima.preparation.dates import calendar_of, terms_calendar, with_clock_held
from arbima.preparation.frequency import Frequency
from arbima.preparation.holidays import with_list


def origin_of(series: Series) -> ModelOrigin | None:
    """Returns the origin of a model that is fitted to this series. None if it has no dates."""
    calendar = calendar_of(series)
    if calendar is None or series.frequency is None:
        return None
    return ModelOrigin(calendar.time(0), series.frequency)


def with_origin(model: Model, series: Series) -> Model:
    """Returns the model as it is stored. One that has an origin keeps it, since its terms were built from there."""
    calendar = calendar_of(series) if model.holidays else None
    if model.holidays and calendar:
        model = replace(model, holidays=with_list(model.holidays, years_spanned(*calendar.days(len(series)))))
    if model.origin is not None or not model.has_terms:
        return model
    return replace(model, origin=origin_of(series))


def on_model_clock(series: Series, model: Model) -> Series:
    """Returns the series with its terms on the clock by which a stored model was fitted."""
    return with_clock_held(series) if model.is_early_format else series


def steps_since(origin: ModelOrigin | None, series: Series) -> int:
    """Returns how many steps after the origin the series starts. Without dates on both, it starts there."""
    if origin is None or series.frequency is None:
        return 0
    check_frequency(origin.frequency, series.frequency)
    calendar = calendar_of(series)
    return 0 if calendar is None else -calendar.position(origin.time, "/model/origin/time")


def wave_times(origin: ModelOrigin | None, series: Series) -> list[tuple[Fraction, NDArray[np.bool_] | None]]:
    """Returns the steps that a wave has run before the series, once for each setting of the wall clock.

    Beside each is where the clock has that setting, or None for everywhere. An hour that is skipped counts as run.
    """
    elapsed = steps_since(origin, series)
    calendar = terms_calendar(series)
    offsets = calendar.offsets(np.append(np.arange(len(series)), -elapsed)) if calendar and calendar.elapsed else None
    if calendar is None or offsets is None or not np.ptp(offsets):
        return [(Fraction(elapsed), None)]
    gains = offsets[:-1] - offsets[-1]
    return [(elapsed + Fraction(gain, calendar.seconds), gains == gain) for gain in np.unique(gains).tolist()]


def origin_warnings(series: Series, model: Model) -> list[Notice]:
    if model.origin is None or series.start is not None:
        return []
    message = (
        f"The model's terms count from {model.origin.time}, and the series has no dates, so it is taken to start then. "
        "If it does not, the forecast is wrong: give the series its start and frequency."
    )
    return [Notice("origin_assumed", message)]


def check_frequency(stored: str, frequency: str) -> None:
    """Refuses a series whose steps are not those of a stored model."""
    if stored == frequency:
        return
    try:
        fitted = Frequency.parse(stored)
    except ArbimaError as error:
        raise invalid(error.detail, "/model/origin/frequency") from None
    if _step(fitted) != _step(Frequency.parse(frequency)):
        detail = (
            f"The model was fitted to a series of the frequency {stored!r}, and this one has {frequency!r}. "
            "Give a series of the same frequency, or fit a new model."
        )
        raise invalid(detail, "/series/frequency")


def _step(frequency: Frequency) -> tuple[int, int] | Frequency:
    """The same for two ways to write one spacing, such as a quarter and 3 months."""
    length = (frequency.months, frequency.seconds)
    return length if any(length) else frequency
