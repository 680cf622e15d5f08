"""The options of a fit to published autocorrelations."""

from dataclasses import dataclass
from typing import Literal

from arbima.model.errors import require
from arbima.model.inputs.allowed import Level, NonNegative, PositiveCount
from arbima.model.inputs.numbers import Number, as_decimal
from arbima.model.inputs.options import FitOptions, Method, ProofOptions


@dataclass(frozen=True, kw_only=True)
class AutocorrelationOptions(ProofOptions):
    method: Method | str = Method.MOMENTS
    """`moments`, or its bias-corrected iteration `modified_moments`."""
    uncertainty: Number | None = None
    """Each true autocorrelation lies within this distance of the written one."""
    confidence: Level = 0.95
    """The level of the parameters' confidence limits."""
    max_iterations: PositiveCount | None = None
    """The most steps of the method's iteration. Default: 100."""
    tolerance: NonNegative | None = None
    """The width of a step at which the iteration stops. 0 means the default."""
    intervals: Literal["wald", "student"] = "wald"
    """Confidence limits and p values from the normal distribution, or from Student's t."""

    def __post_init__(self) -> None:
        super().__post_init__()
        known = self.method in (Method.MOMENTS, Method.MODIFIED_MOMENTS)
        require(
            known, "Autocorrelations are fitted by moments or modified_moments; the rest need the series.", "/method"
        )
        radius = as_decimal(self.uncertainty or 0, "/uncertainty")
        require(0 <= radius <= 2, "The uncertainty of an autocorrelation lies between 0 and 2.", "/uncertainty")

    def for_fit(self) -> FitOptions:
        """The options that a fit to a series shares."""
        return FitOptions(
            method=self.method,
            confidence=self.confidence,
            max_iterations=self.max_iterations,
            tolerance=self.tolerance,
            digits=self.digits,
            intervals=self.intervals,
        )
