"""The best values of the linear unknowns b, for every model of a cell and every series: beta, and forecasts.

With λ as in `forms`, put a = Θ₀ᵀλ, t = (Θ − Θ₀)ᵀλ, r = Φω − Θa and ρ = Θ⁻¹r. Then Θ⁻¹Φω = a + ρ, and exactly

    |Θ⁻¹Φω|² = |a|² + 2λᵀr + |ρ|² − 2tᵀρ.

The first two terms are affine in the polynomials. The rest, as a bilinear form, is at most |Zx|·|Zy| with Z = (√2ρ, t),
and |ρ| ≤ |Wr|/(1 − drift). The corner's term splits likewise. All these are largest at a corner of the cell.
"""

from dataclasses import dataclass

import numpy as np
import scipy  # its submodules load on first use
from flint import arb

from arbima.interval.arithmetic.doubles import Doubles, above, lengths, rounded_up, spectral_norm
from arbima.interval.arithmetic.ladder import check_time
from arbima.interval.uncertain.comparison.forms import Cell
from arbima.model.inputs.numbers import FloatArray


@dataclass(frozen=True)
class _Expansion:
    """The affine part's rows for Δ, at each corner; and upper bounds on |Z·| over the corners."""

    rows: Doubles
    on_targets: FloatArray  # for each h
    on_unknowns: float  # for any Δ of length 1
    on_data: float  # for any (s, 1)


@dataclass(frozen=True)
class _Block:
    """Some rows of Z, at each corner."""

    on_unknowns: Doubles  # the columns for Δ
    on_data: FloatArray  # the most that the other columns make of any (s, 1)

    @classmethod
    def of(cls, rows: Doubles, unknowns: int) -> "_Block":
        return cls(rows[:, :, :unknowns].moved(np.copy), _sizes(rows[:, :, unknowns:]))

    @classmethod
    def stacked(cls, corners: list["_Block"]) -> "_Block":
        on_unknowns = Doubles.joined([corner.on_unknowns for corner in corners], 0)
        return cls(on_unknowns, np.vstack([corner.on_data for corner in corners]))

    def times(self, factor: float) -> "_Block":
        return _Block(self.on_unknowns * factor, above(self.on_data * factor))


def best_unknowns(cell: Cell, targets: FloatArray) -> FloatArray:
    """Returns lower and upper bounds on targets·b, and then on the diagonal of targets·N⁻¹·targetsᵀ.

    They are not finite on failure. With b = change·(Δ, s, 1), the best Δ solves (I + F)Δ = −c. So hᵀΔ = −hᵀc − (Fh)ᵀΔ
    with |Δ| ≤ |c|/(1 − |F|), and hᵀN⁻¹h is |h|² − hᵀFh plus something between 0 and |Fh|²/(1 − |F|).
    """
    count = cell.frame.unknowns
    change = _change_of_basis(cell)
    changed = Doubles.of(targets) @ change
    weights = changed[:, :count]  # each row is an h
    found = _expansion(cell, change, weights)
    excess = found.rows[:, :, :count] - np.eye(count)  # the affine part of F
    cross = found.rows[:, :, count:]  # and of c
    room = 1 - (spectral_norm(excess) + arb(found.on_unknowns) ** 2)
    if not room > 0:
        return np.full((2, 2 * len(targets)), np.nan)
    longest_cross = float(lengths(_sizes(cross).T).max())
    longest_move = rounded_up((longest_cross + arb(found.on_unknowns) * found.on_data) / room)
    on_targets = Doubles.of(found.on_targets)
    turned = weights @ excess
    bends = on_targets * found.on_unknowns + lengths(turned.magnitude.mT).max(axis=0)  # at least |Fh|

    values = changed[:, count:] - weights @ cross
    rest = on_targets * found.on_data + bends * longest_move + _sizes(values[:, :, :-1])
    variances = (weights * weights).sum() - (turned * weights).sum()
    slack = on_targets * on_targets
    lower = np.hstack([(values[:, :, -1] - rest).lower, (variances - slack).lower])
    upper = np.hstack(
        [(values[:, :, -1] + rest).upper, (variances + slack + bends * bends * rounded_up(1 / room)).upper]
    )
    return np.array([lower.min(axis=0), upper.max(axis=0)])


def _change_of_basis(cell: Cell) -> FloatArray:
    """Returns a matrix that makes the best Δ about 0 at the cell's centre, and its normal matrix about the identity.

    Any matrix is sound. Its first block is regular, since the normal matrix in Δ is then shown to be.
    """
    count = cell.frame.unknowns
    columns = cell.frame.columns.mid
    shocks = cell.shocks(columns)
    head = cell.start.middle @ columns[: cell.frame.corner]
    rows = shocks[:, :count].T @ shocks - head[:, :count].T @ head
    root = scipy.linalg.solve_triangular(
        np.linalg.cholesky(rows[:, :count]), np.eye(count), lower=True, check_finite=False
    )
    return np.hstack([root.T, -root.T @ root @ rows[:, count:]])


def _expansion(cell: Cell, change: FloatArray, weights: Doubles) -> _Expansion:
    count = cell.frame.unknowns
    moved = cell.frame.slopes @ change
    columns = Doubles.joined([moved[:, :count], moved[:, count:] + cell.frame.columns[:, count:]], 1)
    rows, rest = _shock_terms(cell, columns)
    if cell.frame.corner:
        start_rows, start_rest = _start_terms(cell, columns)
        rows -= start_rows
        rest += start_rest
    on_unknowns = Doubles.joined([block.on_unknowns for block in rest], 1)
    on_data = np.hstack([block.on_data for block in rest])
    return _Expansion(
        rows,
        on_targets=lengths((on_unknowns @ weights.mT).magnitude).max(axis=0),
        on_unknowns=float(above(np.sqrt(spectral_norm(on_unknowns.mT @ on_unknowns)))),
        on_data=float(lengths(on_data.T).max()),
    )


def _shock_terms(cell: Cell, columns: Doubles) -> tuple[Doubles, list[_Block]]:
    """Returns at each corner the rows for Δ of |a|² + 2λᵀr, and √2ρ and t. `columns` multiply (Δ, s, 1)."""
    count = cell.frame.unknowns
    lags = cell.corners.ma_lags
    dual = cell.dual(columns.mid)
    central = lags.filtered_backwards(cell.ma, dual)  # a
    changes = cell.corners.ma - cell.ma
    rows = []
    corrections = []
    turns = []
    for corner in range(len(cell.corners)):
        check_time()
        miss = cell.filtered(corner, columns) - lags.filtered(cell.corners.ma[corner], central)  # r
        rows.append((dual[:, :count].T @ miss + miss[:, :count].mT @ dual)[None])
        corrections.append(_Block.of(cell.inverted(miss)[None], count))
        turns.append(_Block.of(lags.filtered_backwards(changes[corner], dual)[None], count))
    stretch = rounded_up(arb(2).sqrt() * cell.stretch())
    constant = central[:, :count].mT @ central
    return Doubles.joined(rows, 0) + constant, [_Block.stacked(corrections).times(stretch), _Block.stacked(turns)]


def _start_terms(cell: Cell, columns: Doubles) -> tuple[Doubles, list[_Block]]:
    """Returns the same for |Gω|², which is |G₀ω|² + 2(G₀ω)ᵀDω, plus |Dω|² and the slack."""
    count = cell.frame.unknowns
    head = columns[: cell.frame.corner]
    central = cell.start.middle @ head
    moved = cell.start.moves @ head
    rows = central[:, :count].mT @ (moved + central) + moved[:, :, :count].mT @ central
    heads = head.moved(lambda x: np.broadcast_to(x, moved.mid.shape))
    return rows, [_Block.of(moved, count), _Block.of(heads, count).times(rounded_up(arb(cell.start.slack).sqrt()))]


def _sizes(rows: Doubles) -> FloatArray:
    """Returns at least the size of each row times any vector with entries in [−1, 1]."""
    return above(rows.magnitude.sum(axis=-1))
