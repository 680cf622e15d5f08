"""Ranges over all the allowed models at once, for a model with no AR terms whose optima no region surrounds.

Those models are a compact set, so every series has a best one among them. With λ at least the squared norm of Θ,
K(ω) = |Θ⁻¹ω|² ≥ |ω|²/λ. So white noise bounds everything from below, and one allowed model bounds S from above.
"""

from collections.abc import Sequence

import numpy as np
from flint import arb

from arbima.interval.arithmetic.balls import total, within
from arbima.interval.arithmetic.doubles import Doubles
from arbima.interval.uncertain.box import Box
from arbima.interval.uncertain.comparison.chart import Chart, Corners
from arbima.interval.uncertain.comparison.definite import Multipliers, greatest, least
from arbima.interval.uncertain.comparison.forms import Cell
from arbima.interval.uncertain.comparison.frame import Frame
from arbima.interval.uncertain.comparison.matrices import Lags
from arbima.interval.uncertain.comparison.unknowns import best_unknowns
from arbima.interval.uncertain.data import UncertainData
from arbima.interval.uncertain.fits import Ranges
from arbima.interval.uncertain.given import likelihood_range
from arbima.model.results.parts import Verdict

_SHRINKS = (0.0, 1e-6, 1e-2)  # of the estimate toward white noise, until it is proved to be allowed


def ranges_everywhere(data: UncertainData, start: Sequence[arb], frame: Frame, guesses: Multipliers) -> Ranges | None:
    """Returns None if the model has AR terms, or if a series within the uncertainty may be fitted perfectly."""
    chart = Chart.plain(data, start)
    anchor = _allowed_near_estimate(chart)
    if data.degrees[0] or anchor is None:
        return None
    gain = _squared_gain(chart)
    one = Doubles.of([[1.0]])
    white = Cell(frame, Corners(one, one, Lags(()), Lags(())))
    ((white_form, white_log_det),) = white.below([0])
    least_sum = least(white_form, frame.unknowns, guesses) / gain
    least_log_det = white_log_det - frame.hidden * gain.log() if frame.likelihood else arb(0)
    least_factor = (least_log_det / frame.observations).exp()
    form, log_det = Cell(frame, chart.corners(anchor)).above()
    highest = greatest(form, guesses) * (log_det / frame.observations).exp()
    if not (least_sum > 0 and least_factor > 0 and highest.is_finite()):
        return None
    greatest_sum = highest / least_factor
    beta = _regression(data, start[chart.size :], white, gain * greatest_sum)
    if not all(value.is_finite() for value in beta):
        return None
    caps = chart.caps
    free = [within(arb(cap)) for cap in caps.values()] + beta
    unit = arb(data.design.scale) ** 2
    sums = least_sum.union(greatest_sum) * unit
    criteria = highest.union(least_sum * least_factor) * unit
    return Ranges(
        free=free,
        constant=data.at(free).beta[0].value if data.layout.has_mean else arb(0),
        sigma2=sums / frame.observations,
        region=None,
        invertibility=Verdict.UNDECIDED,
        sum_of_squares=sums,
        log_likelihood=likelihood_range(criteria, arb(0), frame.observations) if frame.likelihood else None,
        caps=caps,
    )


def _allowed_near_estimate(chart: Chart) -> Box | None:
    estimate = chart.middle.mid[chart.layout.free_arma]
    return next(filter(chart.invertible, (Box.at(-share * estimate) for share in _SHRINKS)), None)


def _squared_gain(chart: Chart) -> arb:
    """Returns λ, from Σ|coefficient|. With no root inside the circle, that is at most 2^q for a factor of degree q."""
    gain = arb(1)
    for places in chart.factors[1::2]:
        given = 1 + total(abs(chart.origin[index]) for index in places)
        gain *= 2 ** len(places) if places in chart.bounded else given
    return gain * gain


def _regression(data: UncertainData, start: Sequence[arb], white: Cell, longest_square: arb) -> list[arb]:
    """Returns the free entries of beta, given that |ω|² is at most `longest_square` at the best unknowns b.

    If b̂ makes |ω| least, and N is its normal matrix, then (b − b̂)ᵀN(b − b̂) ≤ |ω|². So |hᵀ(b − b̂)|² ≤ hᵀN⁻¹h·|ω|².
    """
    if not start:
        return []
    targets = np.pad(data.design.beta_jacobian(), ((0, 0), (white.frame.hidden, 0)))
    balls = Box(*best_unknowns(white, targets)).balls()
    moves = balls[: len(start)]
    variances = balls[len(start) :]
    reaches = (within((variance * longest_square).abs_upper().sqrt()) for variance in variances)
    return [value + move + reach for value, move, reach in zip(start, moves, reaches, strict=True)]
