"""Telling when the likelihood has no maximum, because an AR root and an MA root meet on the unit circle.

With inverse roots ε and δ short of the circle, the pair adds a wave of variance about δ²/2ε, which changes ever more
slowly as ε falls. In the limit the two roots cancel and leave a fixed wave, and no stationary model is that limit.
"""

import cmath
import math
from dataclasses import dataclass

from arbima.floating.criterion import Criterion
from arbima.floating.likelihood.evaluate import evaluate
from arbima.floating.roots import FACTORS, free_mask, from_inverse_roots, inverse_roots, radius
from arbima.floating.search.finish import Optimum
from arbima.floating.search.region import factor_slices
from arbima.model.inputs.numbers import FloatArray
from arbima.model.inputs.spec import Model
from arbima.model.results.parts import Notice
from arbima.preparation.design import Design

_AR, _MA, _SEASONAL_AR, _SEASONAL_MA = range(4)
_AT_EDGE = 1e-4  # ε at most
_MEETING = 0.05  # δ at most
_CLOSER = (0.5, 0.9)  # δ is multiplied by one of these, and ε by its square
_REAL = 1e-3  # of an angle


@dataclass(frozen=True)
class _Pair:
    """An AR and an MA factor, and an inverse root of each."""

    ar: int
    ma: int
    ar_root: complex
    ma_root: complex
    meeting: complex  # where the AR root is heading, as a root of the MA factor

    @property
    def distance(self) -> float:
        return abs(self.ma_root - self.meeting)


def no_maximum(design: Design, best: Optimum) -> list[Notice]:
    """A warning, if the likelihood rises as such a pair closes in with its wave kept."""
    if not best.converged:
        return []
    for pair in _pairs(design, best):
        here = _criterion(design, best, pair, 1.0)
        if any(_criterion(design, best, pair, share) < here for share in _CLOSER):
            names = list(FACTORS.values())
            message = (
                f"The likelihood has no maximum here, but goes on rising as a root of the {names[pair.ar]} polynomial "
                f"and one of the {names[pair.ma]} polynomial meet on the unit circle, where the model tends to "
                f"{_limit(design.model, pair)}. The estimates are where the search stopped. Fit that simpler model "
                "instead."
            )
            return [Notice("no_maximum", message)]
    return []


def _pairs(design: Design, best: Optimum) -> list[_Pair]:
    """Those that nearly meet, in factors whose coefficients are all free. The nearest come first."""
    layout = design.layout
    factors = layout.split(best.arma.tolist())
    if max(radius(factors[_AR]), radius(factors[_SEASONAL_AR])) <= 1 - _AT_EDGE:
        return []
    free = layout.split(free_mask(layout))
    roots = [inverse_roots(factor) if all(flags) else [] for factor, flags in zip(factors, free, strict=True)]
    pairs = []
    for ar, ma, power in ((_AR, _MA, 1), (_AR, _SEASONAL_MA, layout.period), (_SEASONAL_AR, _SEASONAL_MA, 1)):
        for root in roots[ar]:
            if abs(root) > 1 - _AT_EDGE and root.imag >= 0:
                meeting = (root / abs(root)) ** power
                pairs += [_Pair(ar, ma, root, other, meeting) for other in roots[ma]]
    return sorted((pair for pair in pairs if pair.distance < _MEETING), key=lambda pair: pair.distance)


def _criterion(design: Design, best: Optimum, pair: _Pair, share: float) -> float:
    """Twice the negative log-likelihood, but for a constant, with δ times `share`."""
    arma = best.arma.copy()
    slices = factor_slices(design.layout)
    _move_root(arma[slices[pair.ar]], pair.ar_root, pair.ar_root / abs(pair.ar_root), share**2)
    _move_root(arma[slices[pair.ma]], pair.ma_root, pair.meeting, share)
    found = evaluate(design, Criterion.LIKELIHOOD, arma, best.beta)
    if not found.sum_of_squares > 0:
        return math.nan
    return design.observations * math.log(found.sum_of_squares) + found.log_det


def _move_root(factor: FloatArray, root: complex, end: complex, kept: float) -> None:
    """Moves an inverse root and its conjugate toward `end`, in place, until this share of the way is left."""
    moved = end + (root - end) * kept
    places = {root.conjugate(): moved.conjugate(), root: moved}
    factor[:] = from_inverse_roots([places.get(old, old) for old in inverse_roots(factor.tolist())])


def _limit(model: Model, pair: _Pair) -> str:
    """The model without the roots that meet, and the fixed terms that take their place."""
    p, d, q = model.order
    seasonal_p, seasonal_d, seasonal_q, period = model.seasonal
    angle = abs(cmath.phase(pair.ar_root))
    at_one = angle <= _REAL
    count = 2 if _REAL < angle < math.pi - _REAL else 1
    constant = "a drift (include_mean)" if d + seasonal_d else "a mean (include_mean)"
    pattern = f"a fixed seasonal pattern (Fourier terms of period {period})"
    wave = constant if at_one else f"a fixed wave (one Fourier term of period {2 * math.pi / angle:.4g})"
    if pair.ar == _SEASONAL_AR:
        seasonal_p -= count
        seasonal_q -= count
        if not at_one:
            terms = "fixed waves (Fourier terms)"
        elif seasonal_d:
            terms = "a straight line for each season"
        else:
            terms = pattern if model.has_mean else f"{pattern} and {constant}"
    elif pair.ma == _MA:
        p -= count
        q -= count
        terms = wave
    elif seasonal_d and at_one:  # the AR root is a difference, and the seasonal MA root undoes a seasonal one
        p -= 1
        d += 1
        seasonal_d -= 1
        seasonal_q -= 1
        terms = f"{pattern} and {constant}"
    else:
        p -= count
        terms = f"{wave}, and a seasonal MA factor without that root"
    seasonal = (seasonal_p, seasonal_d, seasonal_q, period)
    return f"{Model((p, d, q), seasonal if any(seasonal[:3]) else None)} with {terms}"
