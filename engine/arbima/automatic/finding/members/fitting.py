"""Fitting one member: an ARIMA model of what the effects leave."""

from dataclasses import dataclass

import numpy as np

from arbima.automatic.finding.effects.sized import Sized
from arbima.automatic.finding.members.recipes import Recipe
from arbima.automatic.members import checked_cost, psi_of
from arbima.floating.likelihood.evaluate import innovations
from arbima.floating.roots import radius
from arbima.forecasting.prediction import every_beta
from arbima.model.errors import ArbimaError
from arbima.model.inputs.auto_model import Arima
from arbima.model.inputs.numbers import FloatArray
from arbima.model.inputs.options import Deadline
from arbima.model.inputs.series import Series
from arbima.model.inputs.spec import Model
from arbima.preparation.design import Design
from arbima.preparation.layout import Layout
from arbima.preparation.polynomials import factors
from arbima.preparation.prepare import prepare
from arbima.selection.choice import choose_quickly
from arbima.selection.outliers.regression import Regression

_QUICK = 1e6  # multiplications a pass, past which gaps are filled in for the estimates
_EDGE = 1 - 1e-4  # of an inverse AR root
_LATEST = 2500  # values that a member is estimated from, or 12 seasons if those are more


@dataclass(frozen=True)
class Fitted:
    """Arrays are on the member's own scale."""

    arima: Arima
    scale: Sized
    design: Design
    arma: FloatArray
    residuals: FloatArray  # one for each value; NaN for none
    first: int  # the position of the first residual
    parameters: float  # that were fitted to the same values as the residuals

    def psi(self, count: int) -> FloatArray:
        return psi_of(self.design, self.arma, count)


def fit_member(recipe: Recipe, scale: Sized, deadline: Deadline, start: FloatArray | None = None) -> Fitted:
    """Raises ArbimaError if the series cannot bear it. `start` holds its coefficients on another scale."""
    seen = np.flatnonzero(~np.isnan(scale.adjusted))
    skipped = int(seen[-max(_LATEST, 12 * recipe.period) :][0])
    design, selected = _design(recipe, Series(scale.adjusted[skipped:]), deadline)
    start = start if selected is None else selected
    quick = _quick(design)
    has_noise = quick.response.any()
    arma = Regression.fit(quick, deadline, start).arma if has_noise else quick.layout.fixed_arma
    fit = Regression(quick, _inside(quick.layout, arma))
    sigma2 = fit.variance * quick.scale**2 * quick.observations / design.observations if fit.residuals.any() else 0.0
    values = [*fit.arma.tolist(), *every_beta(quick, fit.beta)]
    if not np.isfinite([sigma2, *values]).all():
        raise ArbimaError("ill_conditioned", "It cannot be fitted in doubles.")
    model = design.model
    coefficients = {slot.name: values[slot.index] for slot in design.layout.slots}
    seasonal = tuple(model.seasonal) if model.seasonal[3] > 1 else None
    arima = Arima(recipe.full_name, tuple(model.order), coefficients, float(sigma2), seasonal)
    first = skipped + model.lost
    residuals = np.concatenate((np.full(first, np.nan), innovations(quick, fit.arma, fit.beta) * quick.scale))
    parameters = len(quick.layout.free) + scale.parameters + (0.5 if recipe.mean == "half" else 0)
    if model.seasonal[1]:  # the difference takes out the fixed pattern, and with it the gain from fitting one
        parameters -= min(scale.parameters, model.seasonal[3] - 1)
    return Fitted(arima, scale, design, fit.arma, residuals, first, parameters)


def _design(recipe: Recipe, adjusted: Series, deadline: Deadline) -> tuple[Design, FloatArray | None]:
    """Returns the member's problem, and where to start from if that is known."""
    if recipe.order is None:
        winner = choose_quickly(adjusted, recipe.period, Deadline.after(deadline.remaining / 2))
        if winner.log_likelihood is None and winner.reason is not None:
            raise ArbimaError(winner.reason.code, winner.reason.message)
        return prepare(adjusted, winner.model, 1), winner.arma
    fixed = dict(recipe.fixed)
    if recipe.mean == "half":
        steps = recipe.period if recipe.seasonal and recipe.seasonal[1] else 1
        fixed["mean"] = steps * _slope(adjusted.values.doubles) / 2
    seasonal = recipe.seasonal and (*recipe.seasonal, recipe.period)
    model = Model(recipe.order, seasonal, recipe.mean != "none", fixed=fixed)
    return prepare(adjusted, model, spare=max(1, 2 * len(Layout.of(model).free_arma))), None


def _slope(values: FloatArray) -> float:
    times = np.flatnonzero(~np.isnan(values))
    centred = times - times.mean()
    return float(centred @ (values[times] - values[times[0]]) / (centred @ centred))


def _quick(design: Design) -> Design:
    """Returns it with its gaps filled, where they would make the search slow. The forecast is made with the gaps."""
    if checked_cost(design) < _QUICK or not len(design.gaps):
        return design
    return prepare(Series(_filled(design.series.values.doubles, design.layout.period)), design.model)


def _inside(layout: Layout, arma: FloatArray) -> FloatArray:
    """An AR root that ran into the unit circle is drawn back a little, so that the model is surely stationary."""
    parts = factors(layout, arma)
    for part in parts[::2]:
        shrinkage = _EDGE / max(radius(part.tolist()), _EDGE)
        part *= shrinkage ** np.arange(1, len(part) + 1)
    return np.concatenate(parts)


def _filled(values: FloatArray, period: int) -> FloatArray:
    """Fills each gap from the mean of its season, and a line between the deviations on either side."""
    seen = np.flatnonzero(~np.isnan(values))
    seasons = np.arange(len(values)) % period
    centred = values - values[seen].mean()
    counts = np.maximum(np.bincount(seasons[seen], minlength=period), 1)
    means = np.bincount(seasons[seen], centred[seen], period) / counts
    deviations = (values - means[seasons])[seen]
    return np.asarray(means[seasons] + np.interp(np.arange(len(values)), seen, deviations))
