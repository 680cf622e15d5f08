"""The request for an automatic forecast."""

from typing import Any

from pydantic import Field

from arbima import AutoOptions, ProofOptions
from arbima_service.schemas.examples import examples
from arbima_service.schemas.fields import Number
from arbima_service.schemas.parts import BoxCox, Effect, ForecastOptions, Holidays
from arbima_service.schemas.requests.base import Certify, ProvedDigits, Request, TimeLimit
from arbima_service.schemas.series import Series


class AutoForecastRequest(Request):
    """A series and a horizon. The other fields overrule what would be found."""

    model_config = examples("auto_forecast")
    engine_type = AutoOptions

    series: Series
    """The data. Its dates, if it has them, suggest its periods and its calendar effects."""
    forecast: ForecastOptions
    """How far ahead, and at which levels. It takes no `backward_origin` and no bootstrap."""
    periods: list[Number] | None = Field(None, fail_fast=True)
    """The lengths of the cycles, in steps: up to six, whole or not. An empty list for none."""
    box_cox: BoxCox | None = None
    """The one scale of every member. Power 1 is the series' own."""
    outliers: bool = True
    """Whether to look for outliers."""
    calendar: list[Effect] | None = None
    """The calendar effects to take in. An empty list for none."""
    holidays: Holidays | None = None
    """Public holidays to take in. A business-day forecast skips them."""
    non_negative: bool | None = None
    """Whether to hold the forecasts and their limits at zero or above. Default: true if no value is negative."""
    certify: Certify = True
    digits: ProvedDigits = ProofOptions.digits
    time_limit: TimeLimit = None

    def _options(self, fields: dict[str, Any], deadline: float) -> list[Any]:
        return [fields.pop("forecast"), *super()._options(fields, deadline)]
