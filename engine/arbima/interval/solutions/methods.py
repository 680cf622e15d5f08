"""What is proved of each method's estimate, and in which words."""

from dataclasses import dataclass, field, replace
from functools import partial

from flint import arb, ctx

from arbima.interval.arithmetic.balls import quantity
from arbima.interval.claims import (
    Claim,
    Values,
)
from arbima.interval.data import BallDesign
from arbima.interval.forms.backcasting import backcast_sum
from arbima.interval.forms.exact.sums import ExactSums
from arbima.interval.forms.likelihood import conditional_sum
from arbima.interval.solutions.iterates import list_iterates
from arbima.interval.solutions.moments import Matched, Sample, covariance, match, match_limit
from arbima.interval.solutions.optimum import Hinter, Hints, prove_least_squares, prove_maximum_likelihood
from arbima.interval.solutions.solution import Solution
from arbima.model.estimate import Estimate
from arbima.model.inputs.options import FitOptions, Method
from arbima.model.results.parts import Unproved
from arbima.model.results.traces import Iterate, MomentTrace
from arbima.preparation.layout import Layout


@dataclass(frozen=True)
class MomentProof:
    subject: Values
    model: Matched
    iterations: list[Iterate] = field(default_factory=list)


def prove_estimate(data: BallDesign, found: Estimate, hinter: Hinter, options: FitOptions) -> Solution:
    """Encloses the exact estimate at the working precision, or raises Unproved. A moment method needs no hints."""
    if found.moments is not None:
        return _prove_moments(data, found, found.moments, options)
    hints = hinter(data)
    errors = options.wants("parameters", "covariance")
    try:
        if options.method == Method.MAXIMUM_LIKELIHOOD:
            return prove_maximum_likelihood(data, hints, errors)
        return _prove_squares(data, found, options, hints, errors)
    except Unproved as failure:
        raise hints.cause(failure, ctx.prec) from None


def prove_correlations(r: list[arb], layout: Layout, n: int, options: FitOptions, listed: int) -> MomentProof:
    """From autocorrelations at lags 0…p + q. The first `listed` iterates are enclosed too."""
    if options.method == Method.MOMENTS:
        return MomentProof(Values.ONLY_MOMENT_SOLUTION, match(r, layout.orders[0]))
    limit, models = match_limit(r, layout.orders[0], n, listed)
    return MomentProof(
        Values.ITERATION_LIMIT, limit, list_iterates(models, layout, lambda value: quantity(value, options.digits))
    )


def _prove_squares(data: BallDesign, found: Estimate, options: FitOptions, hints: Hints, errors: bool) -> Solution:
    prove = partial(prove_least_squares, data, hints, errors)
    n = data.design.observations
    if found.backcasting is not None:
        count = found.backcasting.count
        backcasts = "1 backcast" if count == 1 else f"{count} backcasts"
        name = f"the unconditional sum of squares with {backcasts}"
        return prove(partial(backcast_sum, data, count=count), n, name)
    if options.method == Method.UNCONDITIONAL_LEAST_SQUARES:
        return prove(lambda at: ExactSums(data, at).sum_of_squares, n, "the exact unconditional sum of squares")
    skipped = 0 if options.presample == "zeros" else data.degrees[0]
    name = f"the conditional sum of squares of shocks {skipped + 1} to {n}"
    return prove(lambda at: conditional_sum(data, at, skipped), n - skipped, name)


def _prove_moments(data: BallDesign, found: Estimate, trace: MomentTrace, options: FitOptions) -> Solution:
    design = data.design
    sample = Sample.of(data)
    proof = prove_correlations(
        sample.autocorrelations, data.layout, design.observations, options, len(trace.iterations)
    )
    autocovariances = [quantity(value, options.digits, design.scale**2) for value in sample.autocovariances]
    solution = sample.solution(proof.model, Claim(proof.subject))
    if options.wants("parameters", "covariance") and found.covariance is not None:
        variance = sample.autocovariances[0] if design.free_mean else None
        solution = replace(
            solution, covariance=covariance(proof.model, data.layout.orders[0], design.observations, variance)
        )
    return replace(solution, moments=MomentTrace(autocovariances, proof.iterations, trace.stop_reason))
