"""What a caller can ask of a fit, a forecast and a proof."""

import math
import time
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from enum import StrEnum
from typing import ClassVar, Literal

from arbima.model.errors import ArbimaError, require
from arbima.model.inputs.conform import conform
from arbima.model.inputs.numbers import Number, Values, as_decimal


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
class ProofOptions:
    """Whether to prove, to how many digits, and within how many seconds in all."""

    MAX_DIGITS: ClassVar[int] = 100

    certify: bool = True
    digits: int = 12
    time_limit: float | None = 60.0
    include: Collection[str] | None = None  # the top-level parts of the answer that will be read; None for all

    def __post_init__(self) -> None:
        conform(self)
        require(1 <= self.digits <= self.MAX_DIGITS, f"digits lies between 1 and {self.MAX_DIGITS}.", "/digits")
        require(self.time_limit is None or self.time_limit > 0, "time_limit must be positive.", "/time_limit")
        require(not isinstance(self.include, str), 'include is a list of names, such as ["forecast"].', "/include")

    def wants(self, *parts: str) -> bool:
        """Whether any of these parts will be read. One that will not may be left empty, or without enclosures."""
        return self.include is None or any(part in self.include for part in parts)


@dataclass(frozen=True)
class Span:
    """Some leads in a row, both ends included."""

    first: int
    last: int


@dataclass(frozen=True)
class ForecastOptions:
    MAX_PATH_VALUES: ClassVar[int] = 1_000_000  # paths times horizon
    MAX_QUANTILES: ClassVar[int] = 200
    MAX_TOTALS: ClassVar[int] = 1000

    horizon: int
    levels: Sequence[Number] = (0.95,)
    limits_from: Literal["model", "bootstrap", "backtest"] = "model"
    backward_origin: int = 0
    regressors: Mapping[str, Values] = field(default_factory=dict)
    point: Literal["median", "mean"] = "median"  # these differ only under Box-Cox
    seed: int = 0  # of the bootstrap and of the paths
    quantiles: Sequence[Number] = ()
    totals: Sequence[Span] = ()
    paths: int = 0

    @property
    def reported(self) -> Sequence[int]:
        """The steps, from 0, that the answer shows."""
        return range(self.horizon)

    def steps_in(self, span: Span) -> Sequence[int]:
        """The steps, from 0, that a total adds up."""
        return self.reported[span.first - 1 : span.last]

    def __post_init__(self) -> None:
        conform(self, "/forecast")
        require(self.horizon >= 1, "horizon is 1 or more.", "/forecast/horizon")
        require(self.backward_origin >= 0, "backward_origin cannot be negative.", "/forecast/backward_origin")
        require(self.seed >= 0, "seed cannot be negative.", "/forecast/seed")
        sources = ("model", "bootstrap", "backtest")
        require(self.limits_from in sources, f"limits_from is one of {sources}.", "/forecast/limits_from")
        require(self.point in ("median", "mean"), 'point is "median" or "mean".', "/forecast/point")
        for index, level in enumerate(self.levels):
            check_level(level, f"/forecast/levels/{index}")
        self._check_quantiles()
        self._check_totals()
        self._check_paths()

    def _check_quantiles(self) -> None:
        detail = f"A forecast takes at most {self.MAX_QUANTILES} quantiles, not {len(self.quantiles):,}."
        require(len(self.quantiles) <= self.MAX_QUANTILES, detail, "/forecast/quantiles")
        for index, probability in enumerate(self.quantiles):
            check_level(probability, f"/forecast/quantiles/{index}", "probability")

    def _check_totals(self) -> None:
        detail = f"A forecast takes at most {self.MAX_TOTALS:,} totals, not {len(self.totals):,}."
        require(len(self.totals) <= self.MAX_TOTALS, detail, "/forecast/totals")
        horizon = len(self.reported)
        for index, span in enumerate(self.totals):
            pointer = f"/forecast/totals/{index}"
            require(span.first >= 1, f"A total starts at lead 1 or later, not at {span.first}.", f"{pointer}/first")
            detail = f"This total ends at lead {span.last}, before it starts at {span.first}."
            require(span.first <= span.last, detail, f"{pointer}/last")
            detail = f"This total ends at lead {span.last}, past the horizon of {horizon}. Raise the horizon."
            require(span.last <= horizon, detail, f"{pointer}/last")

    def _check_paths(self) -> None:
        require(self.paths >= 0, "paths cannot be negative.", "/forecast/paths")
        values = self.paths * len(self.reported)
        if values > self.MAX_PATH_VALUES:
            detail = (
                f"paths times horizon is {values:,}, and the most is {self.MAX_PATH_VALUES:,}. "
                "Ask for fewer paths at a time, each time with another seed."
            )
            raise ArbimaError("too_large", detail, "/forecast/paths")


@dataclass(frozen=True)
class Backcasting:
    """Back-forecast until a backcast is within `tolerance` standard deviations of the mean."""

    max_backcasts: int = 10
    tolerance: float = 0.01


@dataclass(frozen=True, kw_only=True)
class FitOptions(ProofOptions):
    method: Method | str = Method.MAXIMUM_LIKELIHOOD
    forecast: ForecastOptions | None = None
    confidence: Number = 0.95
    starts: int | None = None  # None searches for the best optimum
    initial: Mapping[str, Number] = field(default_factory=dict)
    max_iterations: int | None = None
    tolerance: float | None = None
    presample: Literal["observed", "zeros"] = "observed"
    backcasting: Backcasting | None = None
    overfit: bool = False
    scope: Literal["local", "global"] = "local"
    intervals: Literal["wald", "student", "profile"] = "wald"

    def __post_init__(self) -> None:
        super().__post_init__()
        require(self.method in tuple(Method), f"method is one of {', '.join(Method)}.", "/method")
        check_level(self.confidence, "/confidence")
        for name in ("starts", "max_iterations"):
            value = getattr(self, name)
            require(value is None or value > 0, f"{name} must be positive.", f"/{name}")
        require(
            self.tolerance is None or self.tolerance >= 0, "tolerance is 0, for the default, or more.", "/tolerance"
        )
        if self.tolerance == 0:
            object.__setattr__(self, "tolerance", None)
        require(self.presample in ("observed", "zeros"), 'presample is "observed" or "zeros".', "/presample")
        self._only_with(self.presample == "zeros", "presample", Method.CONDITIONAL_LEAST_SQUARES)
        self._only_with(self.backcasting is not None, "backcasting", Method.UNCONDITIONAL_LEAST_SQUARES)
        require(self.scope in ("local", "global"), 'scope is "local" or "global".', "/scope")
        self._only_with(self.scope == "global", "scope", Method.MAXIMUM_LIKELIHOOD)
        require(self.scope == "local" or self.certify, "A global scope is a proof, so it needs certify.", "/scope")
        known = self.intervals in ("wald", "student", "profile")
        require(known, 'intervals is "wald", "student" or "profile".', "/intervals")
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


def check_level(level: Number, pointer: str, what: str = "level") -> None:
    exact = as_decimal(level, pointer)
    require(0 < exact < 1, f"A {what} lies strictly between 0 and 1, as 0.95 does; {level} does not.", pointer)
    require(
        0 < float(exact) < 1, f"The {what} {level} is too near 0 or 1 for a double. Use a less extreme one.", pointer
    )
