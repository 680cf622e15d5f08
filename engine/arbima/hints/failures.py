"""Giving a failed proof of an optimum its real cause. A refusal claims nothing, so doubles may word it."""

import numpy as np

from arbima.model.estimate import Estimate
from arbima.model.inputs.numbers import FloatArray
from arbima.model.results.parts import Notice, Reason, Unproved
from arbima.preparation.layout import Layout
from arbima.preparation.polynomials import factors

NO_OPTIMUM = Unproved(Reason.PERFECT_FIT, "the fit is perfect, so the likelihood has no maximum")

_AT_EDGE = 1 - 1e-4  # of an inverse root
_PATIENCE = 500  # bits


def require_optimum(warnings: list[Notice]) -> None:
    """Raises Unproved where the search itself says that it did not end at an optimum."""
    messages = {notice.code: notice.message for notice in warnings}
    if "no_maximum" in messages:
        cause, _, _ = messages["no_maximum"].partition(". ")
        raise Unproved(Reason.ON_BOUNDARY, cause[0].lower() + cause[1:])
    if "response_does_not_die_out" in messages:
        why = "a response does not die out, since a root of its denominator is at the unit circle"
        raise Unproved(Reason.ON_BOUNDARY, why)
    if "not_converged" in messages:
        raise Unproved(Reason.NOT_CONVERGED, "the search stopped before it reached an optimum")


def cause_of(layout: Layout, found: Estimate, failure: Unproved, bits: int) -> Unproved:
    """Newton's method fails alike at the edge of the models and on a flat ridge; the doubles tell which it was."""
    codes = {notice.code for notice in found.warnings}
    # What doubles find degenerate may be merely ill-conditioned, so it gets one more precision, but no more.
    degenerate = "singular" in codes or "ar_root_on_unit_circle" in codes
    hopeless = failure.reason is Reason.PRECISION_EXHAUSTED and degenerate and bits > _PATIENCE
    if not hopeless and failure.reason not in (Reason.NOT_CONVERGED, Reason.NOT_AN_OPTIMUM):
        return failure
    ar, ma, sar, sma = factors(layout, found.arma)
    if _at_edge(ar) or _at_edge(sar):
        return Unproved(Reason.ON_BOUNDARY, "an AR root is at the unit circle, with no optimum short of it")
    for filter_ in layout.filters:
        if _at_edge(found.delta[filter_.deltas]):
            why = f"the response to {filter_.name} hardly dies out, and no optimum was found where it does"
            return Unproved(Reason.ON_BOUNDARY, why)
    if "singular" in codes:
        why = "the Hessian is singular or indefinite, so the optimum is a ridge or the search stopped short of it"
        return Unproved(Reason.SINGULAR, why)
    if _at_edge(ma) or _at_edge(sma):
        return Unproved(Reason.ON_BOUNDARY, "no strict optimum was found with these MA roots on the unit circle")
    return failure


def _at_edge(coefficients: FloatArray) -> bool:
    return bool(np.abs(np.roots([1.0, *-coefficients])).max(initial=0) > _AT_EDGE)
