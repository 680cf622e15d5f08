"""The data of the bound, and the way between F = n log S + log det and the log-likelihood."""

from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from functools import cached_property

import numpy as np
from flint import arb

from arbima.interval.arithmetic.balls import ball
from arbima.interval.arithmetic.doubles import LONGEST, Doubles
from arbima.interval.arithmetic.ladder import check_time, working
from arbima.interval.bound.matrices import shifts
from arbima.interval.bound.space import MARGIN, ModelSpace
from arbima.interval.data import BallDesign, differenced
from arbima.interval.terms import regression_balls
from arbima.model.inputs.numbers import FloatArray
from arbima.model.inputs.options import Deadline
from arbima.model.results.parts import Reason, Unproved
from arbima.preparation.design import Design

BITS = 256  # of the balls that the data pass through
_MOST_COEFFICIENTS = 6
_LARGEST_CELL = 4_000_000  # doubles


@dataclass(frozen=True)
class Problem:
    space: ModelSpace
    rows: Doubles  # Yᵀ: a row for each gap, then for each free entry of beta, then the response
    gaps: int
    mean: int | None  # the row that is all ones
    scale: float  # by which the response was divided
    side: int = 0  # if not 0, only those models count in which the last column's coefficient is 0 or has this sign

    @classmethod
    def of(
        cls, design: Design, beta: Sequence[Fraction], held: int | None = None, side: int = 0, margin: Decimal = MARGIN
    ) -> "Problem":
        """`beta`, in the data's units, is taken out of the response, which leaves the least S as it is.

        With `held`, only those models count in which that entry is at `beta`'s, or beyond it on `side`.
        """
        _check_supported(design)
        _check_size(design)
        data = BallDesign(design)
        scale = design.scale
        response, columns = _regression(data, beta)
        rows = [_gap_row(data, gap) for gap in design.gaps.tolist()]
        gaps = len(design.gaps)
        order = sorted(range(len(columns)), key=lambda index: index == held)
        for index in order:
            # A centre is a multiple of the mean's column, so it may go only where the mean is wholly free.
            centre = ball(Fraction(design.column_centres[index]) if design.free_mean and index and held != 0 else 0)
            unit = arb(abs(float(design.column_scales[index])))
            rows.append([(value - centre) / unit for value in columns[index]])
        unit = arb(abs(scale))
        rows.append([value / unit for value in response])
        stacked = Doubles.joined([Doubles.holding(row)[None] for row in rows], 0)
        mean = gaps + order.index(0) if design.free_mean else None
        return cls(ModelSpace.of(design.layout, margin), stacked, gaps, mean, scale, side)

    def residual(self, lower: FloatArray) -> FloatArray:
        """Numbers whose squares add up to the least S, from a Cholesky factor of YᵀΓ⁻¹Y."""
        if not self.side:
            return lower[..., -1, -1:]
        last = lower[..., -1, -2:]  # the first has the sign of the best coefficient, and counts if that is barred
        return np.where(last * [self.side, 0] > 0, 0.0, last)

    @property
    def length(self) -> int:
        return int(self.rows.mid.shape[1])

    @property
    def observations(self) -> int:
        return self.length - self.gaps

    @cached_property
    def lagged(self) -> Doubles:
        """An AR polynomial's coefficients times this are ΦY."""
        return self.rows.moved(lambda rows: shifts(rows, self.space.ar.lags))

    @property
    def cell_size(self) -> int:
        return _cell_size(self.space.size, self.space.ar.degree, *self.rows.mid.shape)

    def log_likelihood(self, criterion: float) -> arb:
        return self._offset() - arb(criterion) / 2

    def criterion(self, log_likelihood: arb) -> arb:
        return 2 * (self._offset() - log_likelihood)

    def _offset(self) -> arb:
        n = self.observations
        return -n * ((2 * arb.pi() * arb(self.scale) ** 2 / n).log() + 1) / 2


def posed(design: Design, beta: Sequence[Fraction], margin: Decimal, deadline: Deadline) -> Problem:
    """The problem of every model whose estimated AR roots are beyond the margin."""
    with working(BITS, deadline):
        return Problem.of(design, beta, margin=margin)


def _check_supported(design: Design) -> None:
    if design.series.uncertainties is not None:
        raise Unproved(Reason.UNSUPPORTED, "the bound is for exact data, and these carry an uncertainty")
    if design.layout.filters:
        raise Unproved(Reason.UNSUPPORTED, "the bound does not cover transfer functions or estimated decays")
    if design.layout.constant is not None:
        raise Unproved(Reason.UNSUPPORTED, "the bound does not cover a fixed constant beside free AR terms")


def _regression(data: BallDesign, beta: Sequence[Fraction]) -> tuple[list[arb], list[list[arb]]]:
    """The response less the fixed terms and less `beta` of the free ones, and the free columns."""
    response = data.response
    model = data.model
    hints = iter(beta)
    free = []
    columns = [[arb(1)] * len(response)] if model.has_mean else []
    columns += [differenced(values, model) for values in regression_balls(data.design.series, model)]
    for slot, column in zip(data.layout.beta_slots, columns, strict=True):
        check_time()
        coefficient = ball(next(hints) if slot.fixed is None else slot.fixed)
        response = [value - coefficient * term for value, term in zip(response, column, strict=True)]
        if slot.fixed is None:
            free.append(column)
    return response, free


def _gap_row(data: BallDesign, gap: int) -> list[arb]:
    impulse = [arb(0)] * len(data.design.series)
    impulse[gap] = arb(1)
    return differenced(impulse, data.model)


def _cell_size(coefficients: int, degree: int, rows: int, length: int) -> int:
    """Roughly the doubles that one cell's bound needs at once."""
    vertex = (degree + 1 + rows) * length + 4 * (degree + rows) ** 2
    return (vertex << coefficients) + (degree + 1) * rows * length


def _check_size(design: Design) -> None:
    layout = design.layout
    length = len(design.response)
    p, q, sp, sq = layout.orders
    count = len(layout.free_arma)
    degree = max(p + sp * layout.period, q + sq * layout.period)
    if count > _MOST_COEFFICIENTS:
        why = f"the model has {count} free AR and MA coefficients, and the search takes {_MOST_COEFFICIENTS} at most"
        raise Unproved(Reason.TOO_LARGE, why)
    if length <= degree:
        raise Unproved(Reason.UNSUPPORTED, "the differenced series is no longer than the model's longest lag")
    rows = len(design.gaps) + len(design.columns) + 1
    if length >= LONGEST or _cell_size(count, degree, rows, length) > _LARGEST_CELL:
        raise Unproved(Reason.TOO_LARGE, "the series, its period, or its count of gaps and regressors is too large")
