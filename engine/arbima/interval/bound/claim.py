"""From a cover to the certificate: the bound on the log-likelihood, and whether a fit is the global maximum."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from decimal import Decimal

from flint import arb

from arbima.interval.arithmetic.balls import ball, too_wide
from arbima.interval.arithmetic.ladder import climb, working
from arbima.interval.arithmetic.roots import beyond, require_proved_stationary, verdicts
from arbima.interval.bound.cover import Cover
from arbima.interval.bound.floor import floor
from arbima.interval.bound.problem import BITS, Problem
from arbima.interval.claims import GAP, Claim, GlobalClaim, Models, NoOptimum, sentence
from arbima.interval.data import BallDesign
from arbima.interval.forms.exact.sums import ExactSums
from arbima.interval.forms.likelihood import log_likelihood
from arbima.model.inputs.options import Deadline
from arbima.model.results.fits import Fit
from arbima.model.results.parts import Quantity, Status, Unproved, Verdict
from arbima.preparation.design import Design

_DECIMALS = 10  # of the bound


@dataclass(frozen=True)
class Candidate:
    """A fit that may be the global maximum: its proved optimum, or else its coefficients as they are printed."""

    fit: Fit
    design: Design
    reached: arb | None  # its log-likelihood, if that could be enclosed

    @classmethod
    def of(cls, fit: Fit, design: Design, deadline: Deadline) -> "Candidate":
        try:
            return cls(fit, design, attained(fit, design, deadline))
        except Unproved:
            return cls(fit, design, None)

    def criterion(self, problem: Problem) -> float:
        """About F at the fit, as a level for the search to aim at."""
        with working(BITS):
            estimate = self.fit.log_likelihood.estimate if self.fit.log_likelihood else -math.inf
            return float(problem.criterion(arb(estimate) if self.reached is None else self.reached).upper())

    def is_left_out(self, margin: Decimal) -> bool:
        """Whether it may have an estimated AR root within the margin. Its likeliest rivals are then left out too.

        The exception is a likelihood with no maximum, whose fit is the end of a ridge that the search does cover.
        """
        fit = self.fit
        layout = self.design.layout
        if fit.certificate.status is not Status.PROVED and any(notice.code == "no_maximum" for notice in fit.warnings):
            return False
        with working(BITS):
            values = [arb(0)] * layout.size
            for slot, parameter in zip(layout.slots, fit.parameters, strict=True):
                values[slot.index] = slot.sign * _ball_of(parameter.value)
            ar, _, sar, _ = layout.split(range(layout.arma_size))
            return any(
                beyond([values[index] for index in places], ball(margin)) is not Verdict.PROVED
                for places in (ar, sar)
                if any(index in layout.free_arma for index in places)
            )

    def bounded(self, cover: Cover) -> tuple[Fit, bool]:
        """The fit with the cover's bound in its certificate, and whether it is proved to come within GAP of that."""
        fit = self.fit
        problem = cover.problem
        assert isinstance(fit._claim, Claim | NoOptimum)
        assert type(cover) is Cover and not problem.side  # it holds every model
        criterion = max(cover.bound, floor(problem))
        if not math.isfinite(criterion):
            return fit, False
        reached = None if self.is_left_out(problem.space.margin) else self.reached
        with working(BITS):
            tops = [problem.log_likelihood(criterion)]
            # The returned model may lie within the AR margin, and so above all that the search covers.
            if fit.log_likelihood:
                tops.append(arb(fit.log_likelihood.estimate))
            if reached is not None:
                tops.append(reached)
            bound = max(map(_rounded_up, tops))
            closed = reached is not None and bool(ball(bound) - reached < ball(Decimal(GAP)))
        claim = GlobalClaim(fit._claim, models(self.design, problem.space.margin), bound, closed)
        return claiming(fit, claim), closed


def attained(fit: Fit, design: Design, deadline: Deadline) -> arb:
    """The log-likelihood at the proved optimum, or else at the coefficients as they are printed."""
    if fit.certificate.status is Status.PROVED:
        if fit.log_likelihood is None or fit.log_likelihood.enclosure is None:
            raise too_wide("the log-likelihood of the optimum was not enclosed")
        with working(BITS):
            return _ball_of(fit.log_likelihood)
    pairs = zip(design.layout.slots, fit.parameters, strict=True)
    free = [Decimal(repr(slot.sign * parameter.value.estimate)) for slot, parameter in pairs if slot.fixed is None]
    return likelihood_at(design, free, deadline)


def likelihood_at(design: Design, free: Sequence[Decimal], deadline: Deadline) -> arb:
    """The log-likelihood at these values of the free parameters. Success proves the model stationary."""

    def attempt() -> arb:
        data = BallDesign(design)
        coefficients = data.at([ball(value) for value in free])
        stationarity, _ = verdicts(design.layout, [x.value for x in coefficients.arma])
        require_proved_stationary(stationarity)
        form = ExactSums(data, coefficients)
        value = log_likelihood(form.sum_of_squares.value, form.log_det.value, design.observations)
        if not (value.is_finite() and value.rad() < 1e-12):
            raise too_wide("the log-likelihood could not be enclosed")
        return value

    return climb(attempt, 12, deadline)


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


def _ball_of(quantity: Quantity) -> arb:
    """Holds its enclosure, or without one its estimate as printed."""
    if quantity.enclosure is None:
        return ball(quantity.estimate)
    return ball(Decimal(quantity.enclosure.lower)).union(ball(Decimal(quantity.enclosure.upper)))


def _rounded_up(value: arb) -> Decimal:
    units = int((value * 10**_DECIMALS).upper().ceil().unique_fmpz())
    return Decimal(f"{units}e-{_DECIMALS}")
