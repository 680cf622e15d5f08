"""Posing each method's equations for uncertain data, and reading the proved results."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field

from flint import arb

from arbima.interval.arithmetic.balls import within
from arbima.interval.arithmetic.jets import Jet
from arbima.interval.arithmetic.roots import verdicts
from arbima.interval.uncertain.bounds.existence import trap
from arbima.interval.uncertain.bounds.expansion import Atlas
from arbima.interval.uncertain.bounds.hinting import Hints
from arbima.interval.uncertain.bounds.ranges import result_range
from arbima.interval.uncertain.box import Box
from arbima.interval.uncertain.data import UncertainData, too_uncertain
from arbima.interval.uncertain.equations.autoregression import Autoregression
from arbima.interval.uncertain.equations.minimum import Minimum, Sum
from arbima.interval.uncertain.equations.moments import Moments
from arbima.interval.uncertain.equations.moving_average import MovingAverage
from arbima.interval.uncertain.given import likelihood_range
from arbima.interval.uncertain.prediction import Cover, ParameterBox
from arbima.model.results.parts import Verdict

_LARGEST_DEGREE = 60
_LARGEST_EXPANSION = 4e5  # balls


@dataclass(frozen=True, kw_only=True)
class Ranges:
    """Balls that hold the results of every series, in the data's units and the engine's sign."""

    free: list[arb]
    constant: arb
    sigma2: arb
    region: ParameterBox | Cover | None  # None if it is all the allowed models, over which no forecast is bounded
    invertibility: Verdict = Verdict.PROVED
    sum_of_squares: arb | None = None
    log_likelihood: arb | None = None
    autocovariances: list[arb] = field(default_factory=list)
    caps: dict[int, int] = field(default_factory=dict)  # by index into arma: a size that the coefficient cannot pass


def pose_minimum(data: UncertainData, start: Sequence[arb], kind: Sum) -> Minimum:
    p, q = data.degrees
    layout = data.layout
    counts = [len(set(places) & set(layout.free_arma.tolist())) for places in layout.split(range(layout.arma_size))]
    filters = math.prod(1 + count for count in counts)
    unknowns = len(start) + len(data.design.gaps)
    entries = filters**2 * (1 + unknowns - sum(counts)) * unknowns**2
    pure = not q and p <= min(_LARGEST_DEGREE, len(data.design.response)) and entries <= _LARGEST_EXPANSION
    objective = (Autoregression if pure else MovingAverage)(data, start, kind)
    skipped = p if kind is Sum.CONDITIONAL else 0
    return Minimum(data, start, objective, data.design.observations - skipped)


def minimum_ranges(problem: Minimum, atlas: Atlas, kind: Sum, hints: Hints) -> Ranges:
    """If S were 0 at a solution, it would be 0 at any AR and MA coefficients, and so on the boundary of the box."""
    data = problem.data
    box = trap(atlas, hints)
    arma = len(data.layout.free_arma)
    *free, constant, total, penalty = _every_range(atlas, hints, box, arma)
    if not (arma or total > 0):
        raise too_uncertain("a series within the uncertainty may be fitted perfectly")
    return Ranges(
        free=free,
        constant=constant,
        sigma2=total / problem.terms,
        region=ParameterBox(problem.free, box.balls()),
        invertibility=verdicts(data.layout, [x.value for x in data.at(free).arma])[1],
        sum_of_squares=total,
        log_likelihood=likelihood_range(total, penalty, problem.terms) if kind is Sum.LIKELIHOOD else None,
    )


def moment_ranges(problem: Moments, atlas: Atlas, free_mean: bool, hints: Hints) -> Ranges:
    box = trap(atlas, hints)
    size = problem.size
    ranges = _every_range(atlas, hints, box, size)
    mean, constant, sigma2, *autocovariances = ranges[size:]
    if not (size or sigma2 > 0):
        raise too_uncertain("a series within the uncertainty may have no variance")

    def free(z: Sequence[Jet[arb]]) -> list[Jet[arb]]:
        arma = problem.coefficients(z[:size])
        return [*arma, z[size] + mean.mid()] if free_mean else arma

    return Ranges(
        free=[*ranges[:size], mean] if free_mean else ranges[:size],
        constant=constant,
        sigma2=sigma2,
        region=ParameterBox(free, [*box.balls(), within(mean.rad())]),
        autocovariances=autocovariances,
    )


def _every_range(atlas: Atlas, hints: Hints, box: Box, coefficients: int) -> list[arb]:
    """The first results are the AR and MA coefficients, and get most of the effort."""
    count = len(atlas.origin.rows) - atlas.problem.size
    return [result_range(atlas, hints, box, index, thorough=index < coefficients) for index in range(count)]
