"""The sum of squares and the determinant over a cell of models, from its corners.

With Φ and Θ the lower triangular matrices of the polynomials, the sum of squares of a vector ω is

    K(ω) = |Θ⁻¹Φω|² − |Gω|²,  G = CΘ⁻¹ on the first p entries,

as in `forms/likelihood.py`; a conditional sum has no G, and may drop the first rows of Φω. For any λ,
|Θ⁻¹Φω|² ≥ 2λᵀΦω − |Θᵀλ|². That is concave in the two polynomials together, so it is least at a corner, and it
is exact at the centre if λ is the best one there. No interval goes through 1/θ(B), so the unit circle is no obstacle.
"""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import scipy  # its submodules load on first use
from flint import arb

from arbima.interval.arithmetic.cholesky import factor_below
from arbima.interval.arithmetic.doubles import Doubles, above, inner_products, product, rounded_up, spectral_norm
from arbima.interval.arithmetic.ladder import check_time
from arbima.interval.uncertain.comparison.chart import Corners
from arbima.interval.uncertain.comparison.definite import log_det_above, log_det_below, log_diagonal, reduced
from arbima.interval.uncertain.comparison.frame import Frame
from arbima.interval.uncertain.comparison.matrices import blocks, divided, hankel, lower_product, triangle
from arbima.model.inputs.numbers import FloatArray

_NEGLIGIBLE = 1e-25  # a weight that is dropped, since products of smaller ones underflow, which is slow


@dataclass(frozen=True)
class Start:
    """G is `middle` plus a mix of `moves`, and a rest that changes GᵀG by at most `slack` in norm."""

    middle: FloatArray
    moves: Doubles
    slack: float


class Cell:
    """Any doubles would do for `ar`, `ma`, `inverse` and `dual`. They are the best ones at the cell's centre."""

    def __init__(self, frame: Frame, corners: Corners) -> None:
        self.frame = frame
        self.corners = corners
        self.ar = corners.ar.mid.mean(axis=0)
        self.ma = corners.ma.mid.mean(axis=0)
        self.weights = divided(self.ma, np.eye(1, frame.rows - frame.skipped)[0])
        self.weights[np.abs(self.weights) < _NEGLIGIBLE] = 0

    @cached_property
    def inverse(self) -> FloatArray:
        """W, which is near Θ⁻¹."""
        return np.asarray(scipy.linalg.toeplitz(self.weights, np.zeros(len(self.weights))))

    def drift(self, count: int | None = None) -> float:
        """Returns an upper bound on the norm of J = I − WΘ over the cell, on the first `count` entries or on all."""
        return float(above(self._misses[:, :count].sum(axis=1).max()))

    def stretch(self, count: int | None = None) -> arb:
        """Returns 1/(1 − drift), which bounds the norm of (I − J)⁻¹. It is not finite unless the drift is below 1."""
        drift = self.drift(count)
        return 1 / (1 - arb(drift)) if drift < 1 else arb.nan()

    def shocks(self, columns: FloatArray) -> FloatArray:
        """Returns roughly Θ⁻¹Φ·columns at the centre."""
        return lower_product(self.inverse, self.corners.ar_lags.forwards(self.ar, columns)[self.frame.skipped :])

    def dual(self, columns: FloatArray) -> FloatArray:
        """Returns λ, for each column."""
        return self.inverse.T @ self.shocks(columns)

    def filtered(self, corner: int, columns: Doubles) -> Doubles:
        """Returns Φ·columns at a corner, without the rows that the sum leaves out."""
        if not self.corners.ar_lags.lags:
            return columns
        return self.corners.ar_lags.filtered(self.corners.ar[corner], columns)[self.frame.skipped :]

    def inverted(self, columns: Doubles) -> Doubles:
        """Returns W·columns."""
        return product(lower_product, self.inverse, columns, len(self.weights))

    @cached_property
    def start(self) -> Start:
        """G = G₀ + D(I − J)⁻¹ for any G₀, where D = (C − G₀Θ)W and J = I − ΘW are affine in the polynomials."""
        p = self.frame.corner
        if not p:
            return Start(np.zeros((0, 0)), Doubles.of(np.zeros((len(self.corners), 0, 0))), 0.0)
        inverse = triangle(self.weights, p)
        middle = hankel(self.ar, p) @ inverse
        ar_corners = self.corners.ar.moved(lambda x: hankel(x, p))
        ma_triangles = self.corners.ma.moved(lambda x: triangle(x, p))
        moves = (ar_corners - middle @ ma_triangles) @ inverse
        move = arb(spectral_norm(moves))
        rest = move * self.drift(p) * self.stretch(p)
        slack = (2 * (spectral_norm(Doubles.of(middle)) + move) + rest) * rest
        return Start(middle, moves, rounded_up(slack))

    def below(self, order: Iterable[int]) -> Iterator[tuple[Doubles, arb]]:
        """Yields at each corner in that order: a form, and a figure for log det(Γ/σ²), or 0 if the criterion has none.

        They are at most the values there of two concave functions, which are at most K and log det(Γ/σ²) all over the
        cell. The cell must be `stationary`. If any figure is not finite, the others mean nothing.
        """
        frame = self.frame
        dual = self.dual(frame.columns.mid)
        linear = None
        for corner in order:
            check_time()
            if linear is None or self.corners.ar_lags.lags:
                half = inner_products(Doubles.of(dual), self.filtered(corner, frame.columns))
                linear = half + half.mT
            back = self.corners.ma_lags.filtered_backwards(self.corners.ma[corner], dual)
            form = self._less_start(linear - inner_products(back, back), corner, self.start.slack)
            if frame.likelihood:
                yield form, log_det_below(form[: frame.hidden, : frame.hidden]) - self._ar_tangents[corner]
            else:
                yield form, arb(0)

    def above(self) -> tuple[Doubles, arb]:
        """For a cell of one stationary point: a form in (s, 1) that is at least S, and at least log det(Γ/σ²)."""
        frame = self.frame
        shocks = self.inverted(self.filtered(0, frame.columns))
        squares = inner_products(shocks, shocks) * rounded_up(self.stretch() ** 2)
        form = self._less_start(squares, 0, -self.start.slack)
        log_det = arb(0)
        if frame.likelihood:
            log_det = log_det_above(form[: frame.hidden, : frame.hidden]) - 2 * log_diagonal(self._ar_factors[0])
        return reduced(form, frame.unknowns), log_det

    @property
    def stationary(self) -> bool:
        """True proves it for the whole cell: by Schur and Cohn, it holds where Q = ΦᵀΦ − CᵀC is positive definite."""
        return bool(np.isfinite(self._ar_factors).all())

    @cached_property
    def _misses(self) -> FloatArray:
        """The sizes of J's weights, at each corner."""
        count = len(self.weights)
        delayed = scipy.linalg.toeplitz(self.weights, np.zeros(len(self.ma)))
        products: Doubles = self.corners.ma @ delayed.T
        return (products - np.eye(1, count)).magnitude

    @cached_property
    def _ar_factors(self) -> FloatArray:
        """Factors from below at the corners, of Q with ΦᵀΦ replaced by its tangent. That is concave, and ≤ Q."""
        p = len(self.ar) - 1
        if not p:
            return np.zeros((len(self.corners), 0, 0))
        lower, corner = blocks(self.corners.ar, p)
        step = lower - triangle(self.ar, p)
        return factor_below(lower.mT @ lower - step.mT @ step - corner @ corner)

    @cached_property
    def _ar_tangents(self) -> list[arb]:
        """At least the corners' values of a convex function that is at least log det Q.

        For a triangular X, log det Q ≤ |ΦX|² − |CX|² − p − 2Σlog X[i, i]. The square of CX is replaced by its tangent.
        """
        p = len(self.ar) - 1
        if not p:
            return [arb(0)] * len(self.corners)
        central_lower = triangle(self.ar, p)
        central_corner = hankel(self.ar, p)
        root = np.linalg.inv(np.linalg.cholesky(central_lower.T @ central_lower - central_corner @ central_corner))
        root = np.triu(root.T)
        touching = central_corner @ root
        lower, corner = (block @ root for block in blocks(self.corners.ar, p))
        traces = (lower * lower - (corner + corner - touching) * touching).sum().sum()
        return [arb(trace) - p - 2 * log_diagonal(root) for trace in traces.upper.tolist()]

    def _less_start(self, form: Doubles, corner: int, slack: float) -> Doubles:
        """Takes away |Gω|². A positive slack bounds that from above, and a negative one from below."""
        if not self.frame.corner:
            return form
        head = self.frame.columns[: self.frame.corner]
        moved = (self.start.moves[corner] + self.start.middle) @ head
        return form - inner_products(Doubles.joined([moved, head], 0), Doubles.joined([moved, head * slack], 0))
