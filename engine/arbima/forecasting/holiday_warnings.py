"""What to know about the holidays and occasions of a model, given its series."""

import numpy as np

from arbima.model.inputs.series import Series
from arbima.model.inputs.spec import Model
from arbima.model.results.parts import Notice
from arbima.preparation.calendars import day_counts, holiday_counts, occasion_days, years_spanned
from arbima.preparation.dates import calendar_of
from arbima.preparation.holidays import coverage_warnings


def holiday_warnings(series: Series, model: Model, horizon: int = 0) -> list[Notice]:
    """Returns the warnings about a model's holidays and occasions, over the series and `horizon` more steps."""
    calendar = calendar_of(series) if model.day_terms else None
    if calendar is None:
        return []
    observed = ~np.isnan(series.values.doubles)
    notices = []
    for occasion in model.occasions if model.coefficients is None else ():
        if not day_counts(occasion_days(occasion, "/occasions"), *calendar.days(len(series)))[observed].any():
            message = f"No day of {occasion.name!r} has a value in the series, so the forecasts allow nothing for it."
            notices.append(Notice("occasion_not_seen", message))
    if model.holidays is None:
        return notices
    notices += coverage_warnings(model.holidays, years_spanned(*calendar.days(len(series) + horizon)))
    holidays = holiday_counts(model.holidays, calendar, len(series)) > 0
    with_values = np.flatnonzero(holidays & observed)
    if not calendar.business and not len(with_values) and model.coefficients is None:
        message = "No public holiday has a value in the series, so the forecasts allow nothing for holidays."
        notices.append(Notice("holidays_not_seen", message))
    if calendar.business and 2 * len(with_values) > holidays.sum():
        message = (
            f"{len(with_values)} public holidays have values, the first on {calendar.time(int(with_values[0]))}. A "
            "fit takes the business to open on them unless they are 0; a stored model of format 2 skips them all. "
            "Business days are every Monday to Friday: if the series leaves holidays out, put a gap at each, or its "
            "dates are off."
        )
        notices.append(Notice("values_on_holidays", message))
    return notices
