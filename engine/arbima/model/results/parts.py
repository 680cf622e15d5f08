"""The parts that every answer is made of. Attribute docstrings become descriptions in the API schema."""

from dataclasses import dataclass
from enum import StrEnum
from typing import Literal


@dataclass(frozen=True, slots=True)
class Enclosure:
    """Bounds that are proved to hold the exact value. They bound numerical error, not statistical error."""

    lower: str
    """A decimal, rounded down."""
    upper: str
    """A decimal, rounded up."""


@dataclass(frozen=True, slots=True)
class Quantity:
    """A result that can be proved."""

    estimate: float
    """The value as a double. Where proved it is the nearest one, but for a profile limit or with an uncertainty."""
    enclosure: Enclosure | None = None
    """Absent where nothing was proved."""

    def __float__(self) -> float:
        return self.estimate


@dataclass(frozen=True, slots=True)
class Limits:
    """A confidence or prediction interval. It describes statistical error."""

    level: float
    """The probability that the interval is meant to cover."""
    lower: Quantity | None
    """Null where a Box-Cox transform, or a flat profile likelihood, leaves this side unbounded."""
    upper: Quantity | None
    """Null where this side is unbounded."""


@dataclass(frozen=True, slots=True)
class Notice:
    """A warning."""

    code: str
    """Stable. Later releases may add codes."""
    message: str
    """The cause, and what to try."""


class Status(StrEnum):
    PROVED = "proved"
    UNPROVED = "unproved"
    NOT_REQUESTED = "not_requested"


class Reason(StrEnum):
    """Why a proof failed."""

    TIME_LIMIT = "time_limit"
    TOO_LARGE = "too_large"
    NOT_CONVERGED = "not_converged"
    SINGULAR = "singular"
    NOT_AN_OPTIMUM = "not_an_optimum"
    ON_BOUNDARY = "on_boundary"
    PRECISION_EXHAUSTED = "precision_exhausted"
    PERFECT_FIT = "perfect_fit"
    UNCERTAINTY_TOO_LARGE = "uncertainty_too_large"
    UNSUPPORTED = "unsupported"


class Verdict(StrEnum):
    """Where the roots of a polynomial are proved to lie."""

    PROVED = "proved"
    DISPROVED = "disproved"
    UNDECIDED = "undecided"


@dataclass(frozen=True, slots=True)
class Certificate:
    """The outcome of the proof, and what the enclosures beside it mean."""

    status: Status
    """Enclosures appear only when this is `proved`."""
    claim: str
    """One plain sentence of what was proved, or of what stopped the proof."""
    reason: Reason | None = None
    """Why, when `unproved`."""
    stationarity: Verdict = Verdict.UNDECIDED
    """Whether every AR root is proved to lie outside the unit circle."""
    invertibility: Verdict = Verdict.UNDECIDED
    """Whether every MA root is proved to lie outside the unit circle; `disproved` for a root on it."""
    scope: Literal["local", "global"] | None = None
    """What was in fact proved of an optimum. Null where no optimum was proved."""
    log_likelihood_bound: str | None = None
    """A decimal, rounded up, that no model of this order exceeds, within the AR margin that the claim states. It may
    be present, and loose, when `scope` is `local`. Null unless a global proof was asked for."""


NOT_REQUESTED = Certificate(Status.NOT_REQUESTED, "No proof was asked for.")


class Unproved(Exception):
    """A proof failed. It carries no claim about the estimates, which are still returned."""

    def __init__(self, reason: Reason, why: str) -> None:
        super().__init__(reason, why)
        self.reason = reason
        self.why = why

    @property
    def certificate(self) -> Certificate:
        return Certificate(Status.UNPROVED, f"Nothing is proved: {self.why}.", self.reason)


@dataclass(frozen=True, slots=True)
class Sensitivity:
    """How far the uncertainty of the data moves a parameter. These are estimates, not proofs."""

    first_order: float
    """The worst change, to first order."""
    attained_lower: float
    """A value that a real series within the uncertainty gives."""
    attained_upper: float
    """A value that another real series within the uncertainty gives."""


@dataclass(frozen=True, slots=True)
class Parameter:
    """One coefficient of a fitted model."""

    name: str
    """`ar1`, `ma1`, `sar1`, `sma1`, `mean`, a regressor's name, or a Fourier term such as `sin1_12`."""
    value: Quantity
    """In the sign that `ma_sign` asks for."""
    std_error: Quantity | None = None
    """Null for a fixed parameter, and, with a warning, where it would mean nothing."""
    t_statistic: float | None = None
    """The value over its standard error."""
    p_value: float | None = None
    """Two-sided, from the normal distribution, Student's t or the likelihood ratio, as `intervals` says."""
    confidence_interval: Limits | None = None
    """The value, plus and minus a quantile times the standard error; or the profile-likelihood interval."""
    fixed: bool = False
    """Whether the value was given and not estimated."""
    sensitivity: Sensitivity | None = None
    """Present when the data carry an uncertainty."""
