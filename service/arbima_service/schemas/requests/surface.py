"""The request for a likelihood surface."""

from arbima import SurfaceOptions
from arbima_service.schemas.examples import examples
from arbima_service.schemas.parts import Model
from arbima_service.schemas.requests.base import Request, request_for
from arbima_service.schemas.series import Series


@request_for(SurfaceOptions, common_after="confidence")
class SurfaceRequest(Request):
    """A series, a model, and the one or two of its parameters to vary."""

    model_config = examples("surface")

    series: Series
    """The data."""
    model: Model
    """Its other parameters are fitted at each point."""
