"""The requests that look for a model."""

from typing import Annotated, TypeAlias

from pydantic import BeforeValidator

from arbima import IdentifyOptions, SelectOptions
from arbima_service.schemas.examples import examples
from arbima_service.schemas.fields import PositiveCount
from arbima_service.schemas.parts import whole_period
from arbima_service.schemas.requests.base import Request, request_for
from arbima_service.schemas.series import Series

Period: TypeAlias = Annotated[PositiveCount, BeforeValidator(whole_period)]


@request_for(IdentifyOptions, common_after="box_cox", period=Period)
class IdentifyRequest(Request):
    """A series, and how to difference it before looking at its correlations."""

    model_config = examples("identify")

    series: Series
    """The data."""


@request_for(SelectOptions, common_after="forecast", period=Period)
class SelectRequest(Request):
    """A series, and the bounds of the search for its model."""

    model_config = examples("select")

    series: Series
    """The data."""
