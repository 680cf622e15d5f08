"""The request for the forecasts of many series."""

from typing import Annotated, Any, NamedTuple

from pydantic import Field, ValidationError, ValidatorFunctionWrapHandler, WrapValidator

from arbima import ArbimaError, Catalogue, ManyOptions
from arbima_service.problems import RepliedError
from arbima_service.schemas.examples import examples
from arbima_service.schemas.fields import Part
from arbima_service.schemas.parts import ForecastOptions
from arbima_service.schemas.requests.base import Request, request_for
from arbima_service.schemas.series import Regressor, Series, future_regressors
from arbima_service.schemas.validation import invalid_request

_Label = Annotated[str, Field(max_length=200)]


class Item(Part):
    """One of many series."""

    keys: dict[str, _Label] = Field(max_length=20)
    """What it is, such as `{"region": "north", "product": "tea"}`. No two items have the same."""
    series: Series
    """The data."""
    regressors: list[Regressor] | None = None
    """The future values of its regressors. Those in `forecast.regressors` serve every item."""


class WrongItem(NamedTuple):
    keys: dict[str, str]
    error: ArbimaError


def _alone(given: Any, validate: ValidatorFunctionWrapHandler) -> Item | WrongItem:
    """An item that is wrong fails alone, if its keys can say which it is."""
    try:
        item: Item = validate(given)
    except ValidationError as error:
        faults = error.errors()
        if any(fault["loc"][:1] in ((), ("keys",)) for fault in faults):
            raise
        return WrongItem(given["keys"], RepliedError(invalid_request(faults, Item)))
    return item


@request_for(ManyOptions)
class ForecastManyRequest(Request):
    """Many series, one horizon, and the ways to add them up. `time_limit` is for each series."""

    model_config = examples("forecast_many")

    items: list[Annotated[Item, WrapValidator(_alone)]] = Field(min_length=1, fail_fast=True)
    """One that is wrong gets its own error, and spoils no other."""
    forecast: ForecastOptions
    """For every item and group. With `groups` it takes no `paths`."""

    def arguments(self, deadline: float) -> list[Any]:
        (options,) = self._options(self.given("items", "forecast", "include"), deadline)
        forecast = self.forecast.to_engine()
        catalogue = Catalogue(forecast, options)
        items: list[Item | WrongItem] = list(self.items)
        for item in items:
            if isinstance(item, WrongItem):
                catalogue.add(*item)
                continue
            try:
                future = forecast.regressors | future_regressors(item.regressors)
                catalogue.add(item.keys, item.series.to_engine(), future, zeros=item.series.absent == "zero")
            except ArbimaError as error:
                catalogue.add(item.keys, error.with_traceback(None))
        return [catalogue]
