"""The gradient of the exact likelihood to about 30 digits, by the presample form (Ljung and Box, 1979).

Put unknown values in front of the disturbance e. Stack a row for each unknown and each gap, and then e. Let G be the
Gram matrix of those rows under the form |φ/θ·x|² − |φ̃/θ·x|², whose second term is cut to p values; φ̃ is φ backwards.
Then S is the reciprocal of the last entry of G⁻¹, and −2 log-likelihood is log det G + (n − 1) log S − log det Q up to
a constant, where Q is the G of p unknowns with θ = 1. The slopes are carried back through each step in turn.
"""

from collections.abc import Callable

import numpy as np

from arbima.floating.double_double import Pairs, add_correlations, add_product, filtered, inverse, product
from arbima.model.inputs.numbers import IntArray
from arbima.preparation.design import Design

_ONE = np.ones(1, dtype=np.complex128)


class _Polynomial:
    """φ(B)Φ(Bˢ) or θ(B)Θ(Bˢ), and the slopes by its coefficients as they are added up."""

    def __init__(self, plain: Pairs, seasonal: Pairs, period: int, lags: IntArray) -> None:
        self.period = period
        self.lags = lags  # at any other, the coefficient is always zero
        self.plain = np.concatenate((_ONE, -plain))
        self.seasonal = np.zeros(len(seasonal) * period + 1, dtype=np.complex128)
        self.seasonal[0] = 1
        self.seasonal[period::period] = -seasonal
        self.coefficients = self.plain
        if len(seasonal):
            padded = np.concatenate((self.seasonal, np.zeros_like(plain)))
            self.coefficients = filtered(self.plain, _ONE, padded[None])[0]
        self.slopes = np.zeros_like(self.coefficients)

    def factor_slopes(self) -> tuple[Pairs, Pairs]:
        """Returns the slopes by the plain and by the seasonal parameters."""
        if len(self.seasonal) == 1:
            return -self.slopes[1:], self.slopes[:0]
        plain = np.zeros_like(self.plain)
        seasonal = np.zeros_like(self.seasonal)
        add_correlations(plain, self.slopes[None], self.seasonal[None], np.arange(len(plain)))
        add_correlations(seasonal, self.slopes[None], self.plain[None], np.arange(0, len(seasonal), self.period))
        return -plain[1:], -seasonal[self.period :: self.period]


class LikelihoodSlopes:
    """For a model without transfer functions, in the data's units."""

    def __init__(self, design: Design, data: Pairs) -> None:
        """`data` has a row for what each entry of beta multiplies, and then the differenced series."""
        self.layout = layout = design.layout
        self.data = data
        self.spare = np.array([[design.observations - 1]], dtype=np.complex128)
        p, q, sp, sq = layout.orders
        self.ar_lags = _lags(p, sp, layout.period)
        self.ma_lags = _lags(q, sq, layout.period)
        self.presample = presample_size(design)
        self.rows = np.eye(self.presample + len(design.gaps) + 1, self.presample + data.shape[1], dtype=np.complex128)
        self.rows[self.presample :] = 0
        for row, gap in zip(self.rows[self.presample :], design.gaps.tolist(), strict=False):
            place = self.presample + gap - design.model.lost
            row[place : place + len(design.differencing)] = design.differencing[: len(row) - place]
        self.units = np.eye(self.ar_lags[-1], dtype=np.complex128)

    def at(self, values: Pairs) -> Pairs:
        """Returns the slopes of −log-likelihood by arma and beta, at those `values`."""
        layout = self.layout
        p, q, sp, _ = layout.orders
        size = layout.arma_size
        ar = _Polynomial(values[:p], values[p + q : p + q + sp], layout.period, self.ar_lags)
        ma = _Polynomial(values[p : p + q], values[p + q + sp : size], layout.period, self.ma_lags)
        self.rows[-1, self.presample :] = product(np.concatenate((-values[size:], _ONE))[None], self.data)
        pulls = _add_slopes(ar, ma, self.rows, self._weights)
        if len(self.units):
            white = _Polynomial(values[:0], values[:0], 1, self.ma_lags[:0])
            _add_slopes(ar, white, self.units, lambda gram: -inverse(gram))
        by_ar, by_sar = ar.factor_slopes()
        by_ma, by_sma = ma.factor_slopes()
        return np.concatenate((by_ar, by_ma, by_sar, by_sma, self._beta_slopes(pulls)))

    def _weights(self, gram: Pairs) -> Pairs:
        """Returns the slopes by G: G⁻¹ + (n − 1)·S·ggᵀ, where g is the last column of G⁻¹."""
        weights = inverse(gram)
        last = weights[-1:].copy()
        factor = product(self.spare, inverse(last[:, -1:].copy()))
        add_product(weights, product(last.T, factor), last)
        return weights

    def _beta_slopes(self, pulls: list[tuple[Pairs, Pairs]]) -> Pairs:
        slopes = np.zeros((len(self.data) - 1, 1), dtype=np.complex128)
        for top, pull in pulls if len(slopes) else []:
            by_disturbance = _transposed(top, _ONE, pull[-1:])[:, self.presample :]
            add_product(slopes, -self.data[:-1, : by_disturbance.shape[1]], by_disturbance.T.copy())
        return slopes[:, 0]


def presample_size(design: Design) -> int:
    """Returns how many unknown values go in front. An early gap's differences must fit among them."""
    p, q, sp, sq = design.layout.orders
    period = design.layout.period
    early = design.model.lost - int(design.gaps[0]) if len(design.gaps) else 0
    return max(q + sq * period, p + sp * period - len(design.response), early)


def _add_slopes(
    ar: _Polynomial, ma: _Polynomial, rows: Pairs, weigh: Callable[[Pairs], Pairs]
) -> list[tuple[Pairs, Pairs]]:
    """Adds half the slopes of a function of G, given `weigh` for its slopes by G.

    Returns for each term of the form its top polynomial, and the slopes by the rows times that polynomial.
    """
    p = len(ar.coefficients) - 1
    phi = ar.coefficients
    theta = ma.coefficients
    shocks = filtered(phi, theta, rows)
    gram = product(shocks, shocks.T)
    if p:
        mirrored = phi[::-1].copy()
        heads = rows[:, :p].copy()
        corner = filtered(mirrored, theta, heads)
        add_product(gram, -corner, corner.T.copy())
    weights = weigh(gram)
    pull = _transposed(_ONE, theta, product(weights, shocks))
    add_correlations(ar.slopes, pull, rows, ar.lags)
    add_correlations(ma.slopes, -pull, shocks, ma.lags)
    if not p:
        return [(phi, pull)]
    corner_pull = _transposed(_ONE, theta, product(-weights, corner))
    backwards = ar.slopes[::-1].copy()
    add_correlations(backwards, corner_pull, heads, p - ar.lags)
    ar.slopes = backwards[::-1].copy()
    add_correlations(ma.slopes, -corner_pull, corner, ma.lags)
    return [(phi, pull), (mirrored, corner_pull)]


def _transposed(top: Pairs, bottom: Pairs, rows: Pairs) -> Pairs:
    """The transpose of a filter is that filter run backwards in time."""
    return filtered(top, bottom, rows[:, ::-1].copy())[:, ::-1].copy()


def _lags(plain: int, seasonal: int, period: int) -> IntArray:
    return np.array(sorted({lag + season * period for lag in range(plain + 1) for season in range(seasonal + 1)}))
