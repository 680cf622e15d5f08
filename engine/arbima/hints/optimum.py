"""Where the proof of an optimum should start, and in which coordinates."""

from fractions import Fraction
from functools import partial

import numpy as np

from arbima.hints.circle import CircleChart, charts_of
from arbima.hints.failures import cause_of
from arbima.hints.polish import is_worth_polishing, polished
from arbima.interval.data import BallDesign
from arbima.interval.solutions.optimum import Curvature, Hints
from arbima.model.estimate import Estimate
from arbima.model.inputs.numbers import FloatArray
from arbima.model.inputs.options import Method
from arbima.preparation.layout import Layout


def optimum_hints(found: Estimate, method: Method, data: BallDesign) -> Hints:
    """Raises Unproved where the doubles show that no proof can succeed."""
    design = data.design
    layout = design.layout
    charts = charts_of(layout, found.arma)
    start = [Fraction(x) for x in found.arma[layout.free_arma].tolist()]
    start += design.natural_beta(found.beta)
    start += [Fraction(x) for x in found.delta[layout.free_delta].tolist()]
    first = len(layout.free_arma)
    units = np.eye(len(start))
    units[first:, first:] = design.jacobian(found.beta)
    lossy = _is_lossy(layout, found.arma)
    covariance = found.covariance
    if method == Method.MAXIMUM_LIKELIHOOD and is_worth_polishing(design):
        with np.errstate(all="ignore"):
            start, covariance = polished(data, start, covariance, units) or (start, covariance)
    for chart in charts:
        start[chart.factor.places] = chart.coordinates(start[chart.factor.places])
    curvature = None if covariance is None else _curvature(covariance, units, charts, layout.tied_mean)
    return Hints(start, [chart.factor for chart in charts], curvature, lossy, partial(cause_of, layout, found))


def _is_lossy(layout: Layout, arma: FloatArray) -> bool:
    """Dividing by an MA factor loses most where the sizes of several coefficients add up to more than 1."""
    _, ma, _, sma = layout.split(arma.tolist())
    return any(len(factor) > 1 and sum(map(abs, factor)) > 1 for factor in (ma, sma))


def _curvature(
    covariance: FloatArray, units: FloatArray, charts: list[CircleChart], tied: int | None
) -> Curvature | None:
    """None unless every parameter that a moving coordinate depends on has a covariance."""
    units = units.copy()
    for chart in charts:
        places = chart.factor.places
        units[places, places] = np.linalg.pinv(chart.jacobian())
    held = [place for chart in charts for place in chart.factor.radii]
    units = np.delete(units, held if tied is None else [*held, tied], axis=0)
    used = units.any(axis=0)
    covariance = covariance[np.ix_(used, used)]
    return Curvature(covariance, units[:, used]) if np.isfinite(covariance).all() else None
