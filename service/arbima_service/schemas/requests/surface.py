"""The request for a likelihood surface."""

from typing import Annotated, Literal, TypeAlias

from pydantic import Field

from arbima import ProofOptions, SurfaceOptions
from arbima_service.schemas.examples import examples
from arbima_service.schemas.fields import Digits, Level, Number, PositiveCount
from arbima_service.schemas.parts import Model
from arbima_service.schemas.requests.base import Request, TimeLimit
from arbima_service.schemas.series import Series

Range: TypeAlias = Annotated[list[Number], Field(min_length=2, max_length=2)]
_IDLE = Field(description="Accepted as on every route. A surface is not proved, so it has no effect.")


class SurfaceRequest(Request):
    """A series, a model, and the one or two of its parameters to vary."""

    model_config = examples("surface")
    engine_type = SurfaceOptions
    idle = ("certify", "digits")

    series: Series
    """The data."""
    model: Model
    """Its other parameters are fitted at each point."""
    parameters: list[str] = Field(min_length=1, max_length=2)
    """One or two names, such as `ar1` and `ma1`."""
    ranges: dict[str, Range] | None = None
    """The least and the greatest value of an axis, by name. Default: all the room that a coefficient has in a factor
    of order 1 or 2, and otherwise four standard errors on each side of the estimate."""
    points: PositiveCount | None = None
    """On each axis. Default: 101 for one parameter and 41 for two; at most 2,001 and 201."""
    quantity: Literal["log_likelihood", "sum_of_squares", "conditional_sum_of_squares"] = "log_likelihood"
    """The criterion of maximum likelihood, of unconditional least squares or of conditional least squares."""
    confidence: Level = 0.95
    """The level of the region that the answer's `contour` bounds."""
    certify: Annotated[bool, _IDLE] = True
    digits: Annotated[Digits, _IDLE] = ProofOptions.digits
    time_limit: TimeLimit = None
