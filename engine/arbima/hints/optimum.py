"""Where the proof of an optimum should start, and in which coordinates."""

from collections.abc import Iterator
from fractions import Fraction
from functools import partial

import numpy as np

from arbima.hints.failures import cause_of
from arbima.interval.solutions.circle import Factored
from arbima.interval.solutions.optimum import Curvature, Hints
from arbima.model.estimate import Estimate
from arbima.model.inputs.numbers import FloatArray
from arbima.model.results.parts import Reason, Unproved
from arbima.preparation.design import Design
from arbima.preparation.layout import Layout

_ON_CIRCLE = 1e-7  # this only picks the coordinates; a wrong pick fails the proof
_REPEATED = 1e-6  # the coordinates are singular at a repeated root


def optimum_hints(design: Design, found: Estimate) -> Hints:
    """Raises Unproved where the doubles show that no proof can succeed."""
    layout = design.layout
    start = [Fraction(x) for x in found.arma[layout.free_arma].tolist()]
    start += design.natural_beta(found.beta)
    start += [Fraction(x) for x in found.delta[layout.free_delta].tolist()]
    circle = []
    for factor, coordinates in _factors_on_circle(layout, found.arma):
        start[factor.places] = map(Fraction, coordinates)
        circle.append(factor)
    return Hints(start, circle, _curvature(design, found, circle), partial(cause_of, layout, found))


def _curvature(design: Design, found: Estimate, circle: list[Factored]) -> Curvature | None:
    """The estimate's covariance serves where the coordinates that move are the parameters themselves."""
    if found.covariance is None or any(factor.size > len(factor.radii) for factor in circle):
        return None
    size = len(design.layout.free)
    first = len(design.layout.free_arma)
    units = np.eye(size)
    units[first:, first:] = design.jacobian(found.beta)
    held = [place for factor in circle for place in factor.radii]
    moving = [place for place in range(size) if place not in held]
    among = np.ix_(moving, moving)
    return Curvature(found.covariance[among], units[among]) if np.isfinite(found.covariance[among]).all() else None


def _factors_on_circle(layout: Layout, arma: FloatArray) -> Iterator[tuple[Factored, list[float]]]:
    """Each wholly free MA factor that seems to have a root on the circle, with its coordinates."""
    free = layout.free_arma.tolist()
    _, ma, _, sma = layout.split(range(layout.arma_size))
    for places in (ma, sma):
        if not places or not set(places) <= set(free):
            continue
        inverse_roots = np.roots([1.0, *-arma[list(places)]])
        on = np.abs(np.abs(inverse_roots) - 1) < _ON_CIRCLE
        if not on.any():
            continue
        distances = np.abs(np.subtract.outer(inverse_roots[on], inverse_roots))
        if np.count_nonzero(distances < _REPEATED) > on.sum():
            raise Unproved(Reason.ON_BOUNDARY, "an MA root on the unit circle is repeated; try fewer differences")
        signs = [int(np.sign(root.real)) for root in inverse_roots[on] if root.imag == 0]
        cosines = [float(root.real) for root in inverse_roots[on] if root.imag > 0]
        remainder = -np.atleast_1d(np.poly(inverse_roots[~on])).real[1:]
        factor = Factored(free.index(places[0]), len(places), signs, len(cosines))
        yield factor, [1.0] * len(factor.radii) + cosines + remainder.tolist()
