"""What a method's proof establishes."""

from dataclasses import dataclass

from flint import arb, arb_mat

from arbima.interval.claims import (
    Claim,
)
from arbima.model.results.traces import MomentTrace


@dataclass(frozen=True, kw_only=True)
class Solution:
    """Balls that hold the exact estimate, in the data's units and the engine's sign."""

    claim: Claim
    free: list[arb]  # one for each slot of layout.free
    sigma2: arb
    sum_of_squares: arb | None = None  # None: the exact S at these coefficients
    log_likelihood: arb | None = None  # None: left to the caller
    covariance: arb_mat | None = None  # over layout.free; None: the errors stay unproved
    on_circle: bool = False  # an MA root is proved to lie on the unit circle
    moments: MomentTrace | None = None  # replaces the one in doubles
