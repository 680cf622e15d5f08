"""From a bound on F to the certificate."""

import math
from collections.abc import Callable
from dataclasses import replace
from decimal import Decimal

from flint import arb

from arbima.interval.arithmetic.balls import ball, too_wide
from arbima.interval.arithmetic.ladder import climb, working
from arbima.interval.arithmetic.roots import require_proved_stationary, verdicts
from arbima.interval.bound.problem import BITS, Problem
from arbima.interval.claims import (
    GAP,
    Claim,
    GlobalClaim,
    Models,
    NoOptimum,
    sentence,
)
from arbima.interval.data import BallDesign
from arbima.interval.forms.exact.sums import ExactSums
from arbima.interval.forms.likelihood import log_likelihood
from arbima.model.inputs.options import Deadline
from arbima.model.results.fits import Fit
from arbima.model.results.parts import Status
from arbima.preparation.design import Design

_DECIMALS = 10


def attained(fit: Fit, design: Design, deadline: Deadline) -> arb:
    """The log-likelihood at the proved optimum, or else at the coefficients as they are printed."""
    if fit.certificate.status is Status.PROVED:
        ends = fit.log_likelihood.enclosure if fit.log_likelihood else None
        if ends is None:
            raise too_wide("the log-likelihood of the optimum was not enclosed")
        with working(BITS):
            return ball(Decimal(ends.lower)).union(ball(Decimal(ends.upper)))
    pairs = zip(design.layout.slots, fit.parameters, strict=True)
    free = [slot.sign * parameter.value.estimate for slot, parameter in pairs if slot.fixed is None]
    return likelihood_at(design, lambda _: [ball(value) for value in free], deadline)


def likelihood_at(design: Design, free: Callable[[BallDesign], list[arb]], deadline: Deadline) -> arb:
    """`free` gives the free parameters at the working precision. Success proves the model stationary."""

    def attempt() -> arb:
        data = BallDesign(design)
        coefficients = data.at(free(data))
        require_proved_stationary(verdicts(design.layout, [x.value for x in coefficients.arma])[0])
        form = ExactSums(data, coefficients)
        value = log_likelihood(form.sum_of_squares.value, form.log_det.value, design.observations)
        if not (value.is_finite() and value.rad() < 1e-12):
            raise too_wide("the log-likelihood could not be enclosed")
        return value

    return climb(attempt, 12, deadline)


def bounded(fit: Fit, design: Design, problem: Problem, criterion: float, reached: arb | None) -> tuple[Fit, bool]:
    """Adds that F ≥ `criterion` for every model, and says whether that comes within the gap of `reached`.

    Without `reached`, the bound is stated and nothing is made of it.
    """
    if not math.isfinite(criterion):
        return fit, False
    with working(BITS):
        tops = [problem.log_likelihood(criterion)]
        # The returned model may lie within the AR margin, and so above all that the search covers.
        if fit.log_likelihood:
            tops.append(arb(fit.log_likelihood.estimate))
        if reached is not None:
            tops.append(reached)
        units = max(int((top * 10**_DECIMALS).upper().ceil().unique_fmpz()) for top in tops)
        bound = Decimal(f"{units}e-{_DECIMALS}")
        closed = reached is not None and bool(ball(bound) - reached < ball(Decimal(GAP)))
    assert isinstance(fit._claim, Claim | NoOptimum)
    return claiming(fit, GlobalClaim(fit._claim, models(design, problem.region.margin), bound, closed)), closed


def claiming(fit: Fit, claim: GlobalClaim) -> Fit:
    certificate = replace(
        fit.certificate,
        claim=sentence(claim.clauses()),
        scope="global" if claim.is_global else fit.certificate.scope,
        log_likelihood_bound=f"{claim.bound:f}",
    )
    return replace(fit, certificate=certificate, _claim=claim)


def models(design: Design, margin: Decimal) -> Models:
    """The models that a cover holds."""
    layout = design.layout
    ar, ma, sar, sma = layout.split([index in layout.free_arma for index in range(layout.arma_size)])
    return Models(
        fixed=len(layout.free) < layout.arma_size + len(layout.beta_slots),
        box_cox=design.model.box_cox is not None,
        ar_margin=margin if any(ar) or any(sar) else None,
        seasonal_ar=any(sar),
        ma=any(ma) or any(sma),
    )
