"""What a caller can ask of a likelihood surface."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Annotated, Literal, TypeAlias

from annotated_types import MaxLen, MinLen

from arbima.model.errors import require
from arbima.model.inputs.allowed import Level, PositiveCount
from arbima.model.inputs.conform import conform
from arbima.model.inputs.numbers import LARGEST
from arbima.model.inputs.options import FitOptions, Method, Timed

Range: TypeAlias = Annotated[Sequence[float], MinLen(2), MaxLen(2)]

_METHODS = {
    "log_likelihood": Method.MAXIMUM_LIKELIHOOD,
    "sum_of_squares": Method.UNCONDITIONAL_LEAST_SQUARES,
    "conditional_sum_of_squares": Method.CONDITIONAL_LEAST_SQUARES,
}
# On an axis, by the number of axes.
_DEFAULT_POINTS = {1: 101, 2: 41}
_MOST_POINTS = {1: 2001, 2: 201}


@dataclass(frozen=True, kw_only=True)
class SurfaceOptions(Timed):
    parameters: Annotated[Sequence[str], MinLen(1), MaxLen(2)]
    """One or two names, such as `ar1` and `ma1`. The others are fitted at each point."""
    ranges: Mapping[str, Range] = field(default_factory=dict)
    """The least and the greatest value of an axis, by name. Default: all the room that a coefficient has in a factor
    of order 1 or 2, and otherwise four standard errors on each side of the estimate."""
    points: PositiveCount | None = None
    """How many on each axis. Default: 101 for one parameter and 41 for two; at most 2,001 and 201."""
    quantity: Literal["log_likelihood", "sum_of_squares", "conditional_sum_of_squares"] = "log_likelihood"
    """The criterion of maximum likelihood, of unconditional least squares or of conditional least squares."""
    confidence: Level = 0.95
    """The level of the region that the answer's `contour` bounds."""

    def __post_init__(self) -> None:
        conform(self)
        count = len(self.parameters)
        distinct = len(set(self.parameters)) == count
        require(distinct, 'parameters is one name or two different ones, such as ["ar1", "ma1"].', "/parameters")
        most = _MOST_POINTS[count]
        detail = f"points lies between 2 and {most}, with {'one parameter' if count == 1 else 'two parameters'}."
        require(self.points is None or 2 <= self.points <= most, detail, "/points")
        for name, (least, greatest) in self.ranges.items():
            require(name in self.parameters, f"{name!r} has a range, and is not among the parameters.", "/ranges")
            valid = -LARGEST <= least < greatest <= LARGEST
            require(valid, f"The range of {name!r} is two numbers, the smaller first.", "/ranges")

    @property
    def axis_points(self) -> int:
        return self.points or _DEFAULT_POINTS[len(self.parameters)]

    def for_fit(self) -> FitOptions:
        """Of the fit whose criterion the surface shows."""
        return FitOptions(
            method=_METHODS[self.quantity], confidence=self.confidence, certify=False, time_limit=self.time_limit
        )
