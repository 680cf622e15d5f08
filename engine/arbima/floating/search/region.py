"""The chart of a layout: which factors are free, and a point inside the stationary and invertible region."""

from collections.abc import Iterator, Mapping

import numpy as np
from numpy.typing import NDArray

from arbima.floating.criterion import Criterion
from arbima.floating.roots import FACTORS, ON_CIRCLE, free_mask, from_inverse_roots, radius
from arbima.floating.search.chart import PLAIN, SINES, WALLED, Chart
from arbima.model.errors import invalid, require
from arbima.model.inputs.numbers import FloatArray, IntArray
from arbima.preparation.layout import Layout

_ALL_SINES = np.array([SINES] * 4)
FIRST_BARRIER = 1e-3
# The determinant holds the likelihood's AR roots off the circle, if only just. A sum of squares runs into the edge, and
# must still be accurate there.
_LIKELIHOOD_REACH = 1 - 1e-10
_SQUARES_REACH = 1 - 1e-7
# Room for the round-off in repeated roots that are fixed on the circle.
_SLACK = 1e-4
ROOMY = 0.99  # the largest inverse root of a good place to start from


def factor_slices(layout: Layout) -> list[slice]:
    p, q, seasonal_p, _ = layout.orders
    return [slice(0, p), slice(p, p + q), slice(p + q, p + q + seasonal_p), slice(p + q + seasonal_p, layout.arma_size)]


def chart_of(layout: Layout, criterion: Criterion, near: FloatArray | None = None) -> Chart:
    """Refuses fixed values that no stationary and invertible model has. It looks for one first about `near`."""
    reach = _LIKELIHOOD_REACH if criterion is Criterion.LIKELIHOOD else _SQUARES_REACH
    if len(layout.free_arma) == layout.arma_size:
        return Chart(layout.fixed_arma.copy(), layout.free_arma, _ALL_SINES, 0.0, reach)
    anchor = layout.fixed_arma.copy()
    free = np.array(free_mask(layout))
    modes = []
    for name, part in zip(FACTORS, factor_slices(layout), strict=True):
        modes.append(_mode(free[part]))
        if modes[-1] == WALLED:
            guess = anchor[part] if near is None else np.where(free[part], near[part], anchor[part])
            anchor[part] = drawn_inside(guess, np.flatnonzero(free[part]), ROOMY if near is None else 1 - _SLACK)
        size = radius(anchor[part].tolist()) if anchor[part].any() else 0.0
        may_touch = name.endswith("ma") and modes[-1] == PLAIN
        require(size < (1 + _SLACK if may_touch else 1 - 1e-12), _no_room(name), "/model/fixed")
    return Chart(anchor, layout.free_arma, np.array(modes), FIRST_BARRIER if WALLED in modes else 0.0, reach)


def _mode(free: NDArray[np.bool_]) -> int:
    if free.all():
        return SINES
    return WALLED if free.any() else PLAIN


def initial_arma(layout: Layout, chart: Chart, initial: Mapping[int, float]) -> FloatArray:
    """The user's start. Coefficients that it leaves out are zero, or else whatever brings their factor inside."""
    arma = chart.anchor.copy()
    open_ = np.array(free_mask(layout))
    for index, value in initial.items():
        arma[index] = value
        open_[index] = False
    for name, part, mode in zip(FACTORS, factor_slices(layout), chart.modes, strict=True):
        if mode != PLAIN and radius(arma[part].tolist()) > 1 + ON_CIRCLE:
            arma[part] = drawn_inside(arma[part], np.flatnonzero(open_[part]))
            if radius(arma[part].tolist()) > 1 + ON_CIRCLE:
                raise invalid(
                    f"The initial {FACTORS[name]} coefficients are not {_property(name)}: their polynomial has a root "
                    "inside the unit circle. Give smaller values, check ma_sign, or leave initial out.",
                    "/initial",
                )
    return arma


def drawn_inside(coefficients: FloatArray, free: IntArray, enough: float = ROOMY) -> FloatArray:
    """These coefficients if they have room; otherwise with the free ones moved to draw the roots well in."""
    if not coefficients.any() or not len(free) or radius(coefficients.tolist()) < enough:
        return coefficients
    from scipy.optimize import minimize  # slow to import, and seldom needed

    trial = coefficients.copy()

    def size(values: FloatArray) -> float:
        trial[free] = values
        return max(radius(trial.tolist()), 0.9)

    best = coefficients[free]
    given = [best] if best.any() else []
    for guess in [*given, *_guesses(len(coefficients), free)]:
        simplex = guess + 0.2 * np.eye(len(free) + 1, len(free))
        found = minimize(size, guess, method="Nelder-Mead", options={"initial_simplex": simplex, "maxfev": 300}).x
        best = min(best, found, key=size)
        if size(best) < enough:
            break
    size(best)
    return trial


def _guesses(order: int, free: IntArray) -> Iterator[FloatArray]:
    """Zero, and the factors with one repeated root, whose coefficients are the largest that the region has."""
    roots = (0.0, 0.9, -0.9) if order <= 12 else (0.0,)
    for root in roots:
        yield np.array(from_inverse_roots([root] * order))[free]


def _property(name: str) -> str:
    return "stationary" if name.endswith("ar") else "invertible"


def _no_room(name: str) -> str:
    advice = "difference the series in place of a unit root" if name.endswith("ar") else "check ma_sign"
    return (
        f"No {_property(name)} model was found with the fixed {FACTORS[name]} coefficients. Change them, or {advice}."
    )
