"""The parts of requests whose JSON differs from the library's dataclass. `derived.part` makes all the others."""

from decimal import Decimal
from typing import Any

from pydantic import field_validator
from pydantic_core import PydanticCustomError

import arbima
from arbima_service.schemas.derived import part_for
from arbima_service.schemas.fields import Convertible
from arbima_service.schemas.series import Regressor, future_regressors


def whole_period(period: object) -> object:
    if isinstance(period, Decimal) and 2 < period < 10**9 and period % 1:
        advice = f'For a period of {period}, use fourier, as in [{{"period": {period}, "terms": 3}}].'
        raise PydanticCustomError("field", "A seasonal period is a whole number. {advice}", {"advice": advice})
    return period


@part_for(arbima.Model)
class Model(Convertible):
    leading = ("format",)
    required = ("order",)

    @field_validator("seasonal_order", mode="before", check_fields=False)
    @classmethod
    def _whole_period(cls, given: object) -> object:
        if isinstance(given, list) and len(given) == 4:
            whole_period(given[3])
        return given


@part_for(arbima.ForecastOptions, regressors=list[Regressor])
class ForecastOptions(Convertible):
    def to_engine(self) -> Any:
        return arbima.ForecastOptions(regressors=future_regressors(self.regressors), **self.given("regressors"))
