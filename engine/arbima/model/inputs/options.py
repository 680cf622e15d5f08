"""What a caller can ask of a fit, a forecast and a proof."""

import math
import time
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from enum import StrEnum
from typing import Annotated, ClassVar, Literal, TypeAlias

from annotated_types import Ge, Le, MaxLen

from arbima.model.errors import ArbimaError, require
from arbima.model.inputs.allowed import Count, Level, NonNegative, Positive, PositiveCount, Probability
from arbima.model.inputs.conform import conform
from arbima.model.inputs.numbers import Number, Values

LimitsFrom: TypeAlias = Literal["model", "bootstrap", "backtest"]
Point: TypeAlias = Literal["median", "mean"]


class Method(StrEnum):
    MAXIMUM_LIKELIHOOD = "maximum_likelihood"
    UNCONDITIONAL_LEAST_SQUARES = "unconditional_least_squares"
    CONDITIONAL_LEAST_SQUARES = "conditional_least_squares"
    MOMENTS = "moments"
    MODIFIED_MOMENTS = "modified_moments"


@dataclass(frozen=True)
class Deadline:
    """When the time limit ends, on the monotonic clock."""

    end: float = math.inf

    @classmethod
    def after(cls, seconds: float | None) -> "Deadline":
        return cls() if seconds is None else cls(time.monotonic() + seconds)

    @property
    def remaining(self) -> float:
        return self.end - time.monotonic()


@dataclass(frozen=True, kw_only=True)
class Timed:
    """What every computation with data is told."""

    time_limit: Positive | None = 60.0
    """Seconds to spend. When they run out, the answer keeps what is done: a fit keeps its estimates, and is
    `unproved`."""


@dataclass(frozen=True, kw_only=True)
class ProofOptions(Timed):
    """Whether to prove, to how many digits, and within how many seconds in all."""

    MAX_DIGITS: ClassVar[int] = 100

    certify: bool = True
    """Whether to prove the results. Without the proof they come much sooner."""
    digits: Annotated[int, Ge(1), Le(MAX_DIGITS)] = 12
    """How many significant digits each enclosure is to fix."""
    include: Collection[str] | None = None
    """The top-level parts of the answer that are wanted, such as `["forecast"]`. The others are not computed.
    `certificate` and `warnings` always come. Default: all."""

    def __post_init__(self) -> None:
        conform(self)
        require(not isinstance(self.include, str), 'include is a list of names, such as ["forecast"].', "/include")

    def wants(self, *parts: str) -> bool:
        """Whether any of these parts will be read. One that will not may be left empty, or without enclosures."""
        return self.include is None or any(part in self.include for part in parts)


@dataclass(frozen=True)
class Span:
    """Some leads in a row, both ends included."""

    first: int
    """The first lead, from 1."""
    last: int
    """The last lead, within the horizon."""


@dataclass(frozen=True)
class ForecastOptions:
    """What to forecast."""

    MAX_PATH_VALUES: ClassVar[int] = 1_000_000  # paths times horizon
    MAX_QUANTILES: ClassVar[int] = 200
    MAX_TOTALS: ClassVar[int] = 1000

    horizon: PositiveCount
    """How many steps to forecast."""
    levels: Sequence[Level] = (0.95,)
    """The probabilities that the prediction limits are to cover."""
    limits_from: LimitsFrom = "model"
    """`model` takes the fitted model as true. `bootstrap` adds the uncertainty of its parameters. `backtest` scales
    the prediction limits by the series' own rolling-origin errors."""
    backward_origin: Count = 0
    """Also forecast from this many earlier origins."""
    regressors: Mapping[str, Values] = field(default_factory=dict)
    """The future values of each regressor of the series."""
    point: Point = "median"
    """Which point forecast to give under Box-Cox. Without it they are the same."""
    seed: Count = 0
    """The seed of the bootstrap and of the paths."""
    quantiles: Annotated[Sequence[Probability], MaxLen(MAX_QUANTILES)] = ()
    """The probabilities at which to give the quantiles of each step and of each total."""
    totals: Annotated[Sequence[Span], MaxLen(MAX_TOTALS)] = ()
    """Spans of leads, each to be forecast as a sum."""
    paths: Count = 0
    """How many possible futures to draw. Times the horizon, it is at most 1,000,000."""

    @property
    def reported(self) -> Sequence[int]:
        """The steps, from 0, that the answer shows."""
        return range(self.horizon)

    def steps_in(self, span: Span) -> Sequence[int]:
        """The steps, from 0, that a total adds up."""
        return self.reported[span.first - 1 : span.last]

    def __post_init__(self) -> None:
        conform(self, "/forecast")
        self._check_totals()
        self._check_paths()

    def _check_totals(self) -> None:
        horizon = len(self.reported)
        for index, span in enumerate(self.totals):
            pointer = f"/forecast/totals/{index}"
            require(span.first >= 1, f"A total starts at lead 1 or later, not at {span.first}.", f"{pointer}/first")
            detail = f"This total ends at lead {span.last}, before it starts at {span.first}."
            require(span.first <= span.last, detail, f"{pointer}/last")
            detail = f"This total ends at lead {span.last}, past the horizon of {horizon}. Raise the horizon."
            require(span.last <= horizon, detail, f"{pointer}/last")

    def _check_paths(self) -> None:
        values = self.paths * len(self.reported)
        if values > self.MAX_PATH_VALUES:
            detail = (
                f"paths times horizon is {values:,}, and the most is {self.MAX_PATH_VALUES:,}. "
                "Ask for fewer paths at a time, each time with another seed."
            )
            raise ArbimaError("too_large", detail, "/forecast/paths")


@dataclass(frozen=True)
class Backcasting:
    """Real back-forecasting, in place of the exact sum of squares that is its limit."""

    max_backcasts: Count = 10
    """The most values to back-forecast."""
    tolerance: NonNegative = 0.01
    """Stop at a backcast within this many standard deviations of the mean."""

    def __post_init__(self) -> None:
        conform(self, "/backcasting")


@dataclass(frozen=True, kw_only=True)
class FitOptions(ProofOptions):
    """How to estimate a model, and what to give with it."""

    method: Method | str = Method.MAXIMUM_LIKELIHOOD
    """What is estimated, and so what the enclosures hold."""
    forecast: ForecastOptions | None = None
    """Also forecast from the fitted model."""
    confidence: Level = 0.95
    """The level of the parameters' confidence limits."""
    starts: PositiveCount | None = None
    """How many local searches to make. Default: a search for the best optimum."""
    initial: Mapping[str, Number] = field(default_factory=dict)
    """Starting values, by name."""
    max_iterations: PositiveCount | None = None
    """The most steps of each local search, or of a moment method, where the default is 100."""
    tolerance: NonNegative | None = None
    """The convergence tolerance of the iteration. 0 means the default."""
    presample: Literal["observed", "zeros"] = "observed"
    """For `conditional_least_squares`: condition on the first p values, or on zeros before the series."""
    backcasting: Backcasting | None = None
    """For `unconditional_least_squares`: minimise the sum with a finite backcast."""
    overfit: bool = False
    """Also refit with one more AR and one more MA term, and say whether either is needed."""
    scope: Literal["local", "global"] = "local"
    """For `maximum_likelihood`: `global` also proves that no other model of this order is more likely."""
    intervals: Literal["wald", "student", "profile"] = "wald"
    """Confidence limits and p values from the normal distribution, from Student's t, or from the likelihood."""

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.tolerance == 0:
            object.__setattr__(self, "tolerance", None)
        self._only_with(self.presample == "zeros", "presample", Method.CONDITIONAL_LEAST_SQUARES)
        self._only_with(self.backcasting is not None, "backcasting", Method.UNCONDITIONAL_LEAST_SQUARES)
        self._only_with(self.scope == "global", "scope", Method.MAXIMUM_LIKELIHOOD)
        require(self.scope == "local" or self.certify, "A global scope is a proof, so it needs certify.", "/scope")
        require(
            self.intervals != "profile" or self.optimises,
            "A moment method optimises nothing, so it has no profile. Use wald or student intervals.",
            "/intervals",
        )

    @property
    def optimises(self) -> bool:
        return self.method not in (Method.MOMENTS, Method.MODIFIED_MOMENTS)

    def degrees_of_freedom(self, observations: int, estimated: int) -> int | None:
        return observations - estimated if self.intervals == "student" else None

    def _only_with(self, given: bool, name: str, method: Method) -> None:
        require(not given or self.method == method, f"{name} applies only to the method {method}.", f"/{name}")
