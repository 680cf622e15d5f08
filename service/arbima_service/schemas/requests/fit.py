"""The requests that estimate a model."""

from typing import Any, Literal

from arbima import AutocorrelationOptions, FitOptions
from arbima_service.schemas.examples import examples
from arbima_service.schemas.fields import Numbers, PositiveCount
from arbima_service.schemas.parts import Model
from arbima_service.schemas.requests.base import Request, request_for
from arbima_service.schemas.series import Series


@request_for(FitOptions, common_after="overfit")
class FitRequest(Request):
    """A series, and the model to fit to it."""

    model_config = examples("fit")

    series: Series
    """The data."""
    model: Model
    """What to fit. A stored model is fitted afresh."""


@request_for(AutocorrelationOptions, common_after="tolerance", method=Literal["moments", "modified_moments"])
class FitAutocorrelationsRequest(Request):
    """Published autocorrelations, and the model to fit to them."""

    model_config = examples("fit_autocorrelations")

    autocorrelations: Numbers
    """From lag 1; at least p + q of them."""
    observations: PositiveCount
    """The length of the differenced series that they came from."""
    model: Model
    """What to fit."""

    def arguments(self, deadline: float) -> list[Any]:
        options = self._options(self.given("autocorrelations", "observations", "model"), deadline)
        return [self.autocorrelations.decimals(), self.observations, self.model.to_engine(), *options]
