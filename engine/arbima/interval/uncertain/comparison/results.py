"""The results of a fit, bounded over the kept cells of a region."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial, reduce

import numpy as np
from flint import arb

from arbima.interval.arithmetic.doubles import rounded_down
from arbima.interval.arithmetic.roots import verdicts
from arbima.interval.uncertain.box import Box
from arbima.interval.uncertain.comparison.cells import LOWER, Cells
from arbima.interval.uncertain.comparison.chart import Chart
from arbima.interval.uncertain.comparison.definite import greatest, least
from arbima.interval.uncertain.comparison.everywhere import ranges_everywhere
from arbima.interval.uncertain.comparison.forms import Cell
from arbima.interval.uncertain.comparison.frame import fit_frame
from arbima.interval.uncertain.comparison.scouting import Comparison, Scouting
from arbima.interval.uncertain.comparison.search import NO_REGION, kept_cells
from arbima.interval.uncertain.comparison.unknowns import best_unknowns
from arbima.interval.uncertain.data import UncertainData, too_uncertain
from arbima.interval.uncertain.equations.minimum import Sum
from arbima.interval.uncertain.fits import Ranges
from arbima.interval.uncertain.given import likelihood_range
from arbima.model.inputs.numbers import FloatArray
from arbima.model.results.parts import Reason, Unproved, Verdict


def compared_ranges(data: UncertainData, start: Sequence[arb], kind: Sum, scouting: Scouting) -> Ranges:
    frame = fit_frame(data, start, kind)
    plain = Chart.plain(data, start)
    failure = too_uncertain(NO_REGION)
    for scout in scouting.scouts(frame, plain):
        chart = Chart(data.layout, plain.origin, scout.axes)
        try:
            return _over_region(data, start, Comparison(frame, chart, scout, scouting.multipliers))
        except Unproved as error:
            if error.reason is Reason.TIME_LIMIT:
                raise
            failure = error
    ranges = ranges_everywhere(data, start, frame, scouting.multipliers)
    if ranges is None:
        raise failure
    return ranges


def _over_region(data: UncertainData, start: Sequence[arb], comparison: Comparison) -> Ranges:
    frame = comparison.frame
    boxes, anchor = kept_cells(comparison)
    cells = Cells(data, comparison, boxes)
    balls = [comparison.chart.balls(box) for box in boxes]
    arma = [_union([each[index] for each in balls]) for index in data.layout.free_arma.tolist()]
    beta, constant = _regression(cells, start)
    total, criterion = (x * arb(data.design.scale) ** 2 for x in _sums(cells, anchor))
    if not total > 0:
        raise too_uncertain("a series within the uncertainty may be fitted perfectly")
    invertibility = {verdicts(data.layout, each)[1] for each in balls}
    return Ranges(
        free=arma + beta,
        constant=constant,
        sigma2=total / (frame.observations - frame.skipped),
        region=replace(cells, beta=[x.value for x in data.at(arma + beta).beta]),
        invertibility=invertibility.pop() if len(invertibility) == 1 else Verdict.UNDECIDED,
        sum_of_squares=total,
        log_likelihood=likelihood_range(criterion, arb(0), frame.observations) if frame.likelihood else None,
        caps=comparison.chart.caps,
    )


def _regression(cells: Cells, start: Sequence[arb]) -> tuple[list[arb], arb]:
    """Returns the free entries of beta, and the constant."""
    data = cells.data
    frame = cells.comparison.frame
    chart = cells.comparison.chart
    targets = np.pad(data.design.beta_jacobian(), ((0, 0), (frame.hidden, 0)))
    moves = cells.hull(frame, partial(_values, targets), range(len(targets))).balls() if len(targets) else []
    beta = [value + move for value, move in zip(start[chart.size :], moves, strict=True)]
    if not data.layout.has_mean:
        return beta, arb(0)
    mean = data.at([*start[: chart.size], *beta]).beta[0].value
    return beta, _union([mean * chart.at_one(box) for box in cells.boxes])


def _sums(cells: Cells, anchor: FloatArray) -> tuple[arb, arb]:
    """Returns S and the criterion S·exp(log det/n). The best model of the region is at least as good as `anchor`."""
    comparison = cells.comparison
    floors = cells.hull(comparison.frame, partial(_floors, comparison), [0], sides=[LOWER])
    least_sum, least_criterion, least_factor = map(arb, floors.lower.tolist())
    form, log_det = comparison.cell(Box.at(anchor)).above()
    highest = greatest(form, comparison.multipliers) * (log_det / comparison.frame.observations).exp()
    return least_sum.union(highest / least_factor), least_criterion.union(highest)


def _floors(comparison: Comparison, cell: Cell) -> FloatArray:
    """Returns lower bounds on S, the criterion and exp(log det/n), in both rows. They are NaN unless positive."""
    frame = comparison.frame
    failure = np.full((2, 3), np.nan)
    if not cell.stationary:
        return failure
    corners = []
    for form, log_det in cell.below(range(len(cell.corners))):
        total = least(form, frame.unknowns, comparison.multipliers, enough=0.0)
        factor = (log_det / frame.observations).exp()
        if not (total > 0 and factor > 0):
            return failure
        corners.append([total, rounded_down(total * factor), rounded_down(factor)])
    return np.tile(np.min(corners, axis=0), (2, 1))


def _values(targets: FloatArray, cell: Cell) -> FloatArray:
    return best_unknowns(cell, targets)[:, : len(targets)]


def _union(balls: list[arb]) -> arb:
    return reduce(arb.union, balls)
