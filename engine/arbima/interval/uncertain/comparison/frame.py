"""The vector ω that a sum of squares filters, as a matrix times (b, s, 1).

b are the linear unknowns: presample values, corrections to gaps, and moves of beta. Each error is its radius times an
entry of s, so every series within the uncertainty has an s in [−1, 1]. The units are those of `Design.scale`.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import scipy  # its submodules load on first use
from flint import arb

from arbima.interval.arithmetic.doubles import Doubles, rounded_up
from arbima.interval.arithmetic.jets import Jet, constant, variables
from arbima.interval.arithmetic.sequences import Terms
from arbima.interval.data import disturbance, regression_terms
from arbima.interval.uncertain.data import UncertainData
from arbima.interval.uncertain.equations.filters import combine
from arbima.interval.uncertain.equations.minimum import Sum
from arbima.model.inputs.numbers import FloatArray
from arbima.model.results.parts import Reason, Unproved

# A smaller error is taken to be this large. That changes no digit, and keeps its square far from underflow.
_LEAST_RADIUS = 1e-30


@dataclass(frozen=True, kw_only=True)
class Frame:
    """The columns that multiply b, s and 1. The values' are sparse, so that guesses are cheap on a long series."""

    slopes: Doubles
    differencing: "scipy.sparse.csc_array"  # exact, with a column for each value that has an error
    radii: FloatArray  # of those errors
    beta_errors: Doubles  # further columns of errors, where beta is known only as balls
    written: Doubles  # one column
    hidden: int  # how many of the unknowns, from the first, enter the determinant
    skipped: int  # the shocks that a conditional sum leaves out
    corner: int  # p for an exact sum, and 0 for a conditional one
    likelihood: bool  # whether log det(Γ/σ²) is in the criterion
    observations: int

    @property
    def rows(self) -> int:
        return len(self.written.mid)

    @property
    def unknowns(self) -> int:
        return int(self.slopes.mid.shape[1])

    @property
    def error_count(self) -> int:
        return len(self.radii) + int(self.beta_errors.mid.shape[1])

    @cached_property
    def columns(self) -> Doubles:
        errors = Doubles.of(self.differencing.toarray(order="C")) * self.radii
        return Doubles.joined([self.slopes, errors, self.beta_errors, self.written], 1)


def beta_moves(data: UncertainData, start: Sequence[arb]) -> list[Jet[arb]]:
    """Every entry of beta, as an affine function of the last unknowns. The Jacobian is triangular and regular."""
    count = len(data.layout.free_arma)
    moves = combine(data.design.beta_jacobian(), variables([arb(0)] * (len(start) - count), 1))
    free = [constant(x) for x in start[:count]] + [move + x for move, x in zip(moves, start[count:], strict=True)]
    return data.coefficients(free).beta


def fit_frame(data: UncertainData, start: Sequence[arb], kind: Sum) -> Frame:
    """Its unknowns end with the moves of beta."""
    series = data.disturbance(beta_moves(data, start))
    slopes = [series.parts[(j,)] for j in range(len(start) - len(data.layout.free_arma))]
    return _frame(data, kind, series.value, data.design.gaps.tolist(), data.radii, slopes, [])


def forecast_frame(
    data: UncertainData, beta: Sequence[arb], regressors: Sequence[list[arb]], origin: int, horizon: int
) -> Frame:
    """Its unknowns end with each future value less the last level. The radii of beta count among the errors."""
    levels = data.levels[:origin] + [data.levels[origin - 1]] * horizon
    response, terms = regression_terms(levels, [values[: len(levels)] for values in regressors], data.model)
    middle = disturbance(response, terms, [constant(x.mid()) for x in beta]).value
    gaps = [*(gap for gap in data.design.gaps.tolist() if gap < origin), *range(origin, origin + horizon)]
    beta_errors = [column * x.rad() for column, x in zip(terms, beta, strict=True)]
    return _frame(data, Sum.EXACT, middle, gaps, data.radii[:origin], [], beta_errors)


def _frame(
    data: UncertainData,
    kind: Sum,
    written: Terms,
    gaps: list[int],
    radii: list[arb],
    slopes: list[Terms],
    beta_errors: list[Terms],
) -> Frame:
    p, q = data.degrees
    scale = arb(data.design.scale)
    presample = 0 if kind.conditional else max(q, p - written.length)
    rows = presample + written.length

    def columns(sequences: list[Terms]) -> Doubles:
        balls = [x for terms in sequences for x in (terms * (1 / scale)).delayed(presample).balls()]
        return Doubles.holding(balls).moved(lambda x: x.reshape(len(sequences), rows).T.copy())

    differencing = _differencing(data, presample, written.length)
    hidden = np.hstack([np.eye(rows, presample), differencing[:, gaps].toarray()])
    moving = [index for index, radius in enumerate(radii) if not radius.is_zero()]
    return Frame(
        slopes=Doubles.joined([Doubles.of(hidden), columns(slopes)], 1),
        differencing=differencing[:, moving],
        radii=np.maximum([rounded_up(radii[index] / scale) for index in moving], _LEAST_RADIUS),
        beta_errors=columns(beta_errors),
        written=columns([written]),
        hidden=hidden.shape[1],
        skipped=p if kind is Sum.CONDITIONAL else 0,
        corner=0 if kind.conditional else p,
        likelihood=kind is Sum.LIKELIHOOD,
        observations=data.design.observations,
    )


def _differencing(data: UncertainData, presample: int, count: int) -> "scipy.sparse.csc_array":
    """Returns the matrix from the levels to `presample` zeros and then `count` differenced values."""
    lost = data.model.lost
    weights = np.array([float(weight) for weight in data.differencing.kept])
    if not all(exact == rounded for exact, rounded in zip(data.differencing.kept, weights.tolist(), strict=True)):
        raise Unproved(Reason.TOO_LARGE, "the weights of so many differences do not fit in doubles")
    lags = np.flatnonzero(weights)
    band = scipy.sparse.diags_array(weights[lags].tolist(), offsets=(lost - lags).tolist(), shape=(count, count + lost))
    return scipy.sparse.vstack([scipy.sparse.csr_array((presample, count + lost)), band]).tocsc()
