"""How the series responds to each input that has a filter: the gain, the weights, and what to beware of."""

import math
from collections.abc import Sequence

import numpy as np

from arbima.floating.process import psi_weights
from arbima.floating.roots import NEAR_CIRCLE, NEXT_TO_CIRCLE, radius
from arbima.model.results.fits import Response
from arbima.model.results.parts import Notice, Quantity
from arbima.preparation.design import Design
from arbima.preparation.filters import Filter
from arbima.preparation.layout import Layout
from arbima.preparation.polynomials import lag_polynomial

_Covariance = Sequence[Sequence[float | None]]  # over the layout's slots

_FADED = 0.001  # the share of a response that is left where its weights stop
_MOST_WEIGHTS = 200  # after the numerator's last lag
_LINGERING = 0.05  # a response with this share left after the length of the series has not been seen to end


def responses(
    layout: Layout, beta: Sequence[float], delta: Sequence[float], covariance: _Covariance | None
) -> list[Response]:
    """`beta` is in the data's units."""
    result = []
    for filter_ in layout.filters:
        numerator = [beta[place] for place in filter_.omegas]
        denominator = [delta[place] for place in filter_.deltas]
        weights = _weights(filter_, numerator, denominator)
        if _reaches_circle(layout, filter_, denominator):
            result.append(Response(filter_.name, None, weights))
            continue
        at_one = 1 - sum(denominator)
        gain = sum(numerator) / at_one
        error = None if covariance is None else _gain_error(layout, filter_, gain, at_one, covariance)
        result.append(Response(filter_.name, Quantity(gain + 0.0), weights, error))
    return result


def _weights(filter_: Filter, numerator: list[float], denominator: list[float]) -> list[float]:
    size = radius(denominator)
    tail = len(denominator) + math.ceil(math.log(_FADED) / math.log(size)) if size else 0
    count = len(numerator) + min(tail, _MOST_WEIGHTS)
    weights = psi_weights(lag_polynomial(np.array(denominator)), np.array(numerator), count)
    return [0.0] * filter_.delay + [weight + 0.0 for weight in weights.tolist()]


def _is_estimated(layout: Layout, filter_: Filter) -> bool:
    return any(place in layout.free_delta for place in filter_.deltas)


def _reaches_circle(layout: Layout, filter_: Filter, denominator: list[float]) -> bool:
    """Whether the search ended at the edge of the stable denominators."""
    return _is_estimated(layout, filter_) and radius(denominator) > 1 - NEXT_TO_CIRCLE


def _gain_error(layout: Layout, filter_: Filter, gain: float, at_one: float, covariance: _Covariance) -> float | None:
    slopes = {layout.beta_slots[place]: 1 / at_one for place in filter_.omegas}
    slopes |= {layout.delta_slots[place]: gain / at_one for place in filter_.deltas}
    free = [slot for slot in slopes if slot.fixed is None]
    rows = [layout.slots.index(slot) for slot in free]
    block = np.array([[covariance[row][column] for column in rows] for row in rows], dtype=np.float64)
    gradient = np.array([slopes[slot] for slot in free])
    variance = float(gradient @ block @ gradient) if free else 0.0
    return math.sqrt(variance) if 0 < variance < math.inf else None


def response_warnings(design: Design) -> list[Notice]:
    """Of the design's denominators: those that do not die out, or not within the series."""
    notices = []
    for filter_ in design.layout.filters:
        denominator = design.delta[filter_.deltas].tolist()
        size = radius(denominator)
        remedy = _remedy(design, filter_, denominator)
        lingers = size > 1 - NEAR_CIRCLE or size ** len(design.series) > _LINGERING
        if _reaches_circle(design.layout, filter_, denominator):
            message = (
                f"The response to {filter_.name!r} does not die out: the best denominator has a root on the unit "
                f"circle. So it has no gain and no standard errors, and is held fixed for the others'. {remedy}"
            )
            notices.append(Notice("response_does_not_die_out", message))
        elif lingers and _is_estimated(design.layout, filter_):
            message = (
                f"The response to {filter_.name!r} barely dies out: its denominator has a root of modulus "
                f"{1 / size:.6g}, so its gain and its standard errors are unreliable. {remedy}"
            )
            notices.append(Notice("response_dies_out_slowly", message))
    return notices


def history_warnings(design: Design) -> list[Notice]:
    """For a stored model: the regressors whose unknown values before the series still reach its forecasts."""
    notices = []
    for filter_ in design.layout.filters:
        steps = len(design.series) - filter_.lags[-1]
        left = radius(design.delta[filter_.deltas].tolist()) ** steps
        if filter_.event is None and left > _LINGERING:
            message = (
                f"About {left:.0%} of the response to {filter_.name!r} outlasts the series, so the forecasts depend on "
                "its values before the first, which are taken to equal the first. Give a longer series."
            )
            notices.append(Notice("response_outlasts_series", message))
    return notices


def _remedy(design: Design, filter_: Filter, denominator: list[float]) -> str:
    adds_up = abs(1 - sum(denominator)) < 0.1
    if filter_.event is not None:
        lasting = "level_shift" if design.model.events[filter_.event].kind == "decay" else "ramp"
        return f"Try the kind {lasting}, without estimate_decay." if adds_up else "Try it without estimate_decay."
    if adds_up:
        return "If the regressor's effect adds up, give its running total instead; else try differencing the series."
    return "Try a lower degree of the denominator, or another delay."
