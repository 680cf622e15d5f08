"""The request for an automatic forecast."""

from typing import Any

from arbima import AutoOptions
from arbima_service.schemas.examples import examples
from arbima_service.schemas.parts import ForecastOptions
from arbima_service.schemas.requests.base import Request, request_for
from arbima_service.schemas.series import Series


@request_for(AutoOptions, common_after="non_negative")
class AutoForecastRequest(Request):
    """A series and a horizon. The other fields overrule what would be found."""

    model_config = examples("auto_forecast")

    series: Series
    """The data. Its dates, if it has them, suggest its periods and its calendar effects."""
    forecast: ForecastOptions
    """How far ahead, and at which levels. It takes no `backward_origin` and no bootstrap."""

    def _options(self, fields: dict[str, Any], deadline: float) -> list[Any]:
        return [fields.pop("forecast"), *super()._options(fields, deadline)]
