"""What a model implies before any data: its correlations, weights and roots, and a simulated series."""

import re
from dataclasses import replace

import numpy as np

from arbima.diagnostics.correlogram import partial_autocorrelations
from arbima.diagnostics.root_list import list_roots, outside_circle
from arbima.floating.process import autocovariances, psi_weights
from arbima.forecasting.simulation import simulate
from arbima.model.inputs.numbers import FloatArray
from arbima.model.inputs.processes import ProcessOptions
from arbima.model.inputs.series import Series
from arbima.model.inputs.spec import Model
from arbima.model.results.parts import Notice
from arbima.model.results.processes import Process
from arbima.preparation.design import Design
from arbima.preparation.polynomials import expanded
from arbima.preparation.prepare import prepare_fitted, shock_variance

_USUAL_LAGS = 24
_OWN_NAME = re.compile(r"mean|s?(ar|ma)_?\d+", re.IGNORECASE)
_NOT_STATIONARY = Notice(
    "not_stationary",
    "An AR root lies on or inside the unit circle, so there are no autocorrelations and no variance, and a "
    "simulation starts from zero. Write a unit root as differencing.",
)
_NOT_INVERTIBLE = Notice(
    "not_invertible", "An MA root lies on or inside the unit circle: the π weights do not die out."
)
_NO_COVARIANCES = Notice("out_of_range", "The autocovariances of this model cannot be computed in doubles.")


def process(model: Model, options: ProcessOptions | None = None) -> Process:
    """`model` needs its AR and MA coefficients. Its mean is 0 and its `sigma2` is 1 unless it gives them."""
    options = options or ProcessOptions()
    design = _without_data(model)
    sigma2 = 1.0 if model.sigma2 is None else float(shock_variance(model))
    lags = options.lags or max(_USUAL_LAGS, 3 * design.layout.period)
    roots = list_roots(design.layout, design.layout.fixed_arma)
    stationary = outside_circle(roots, "ar")
    invertible = outside_circle(roots, "ma")
    warnings = [] if stationary else [_NOT_STATIONARY]
    if not invertible:
        warnings.append(_NOT_INVERTIBLE)
    warnings += _regressor_notices(design)
    ar, ma = expanded(design.layout, design.layout.fixed_arma)
    acf, variance = _moments(ar, ma, sigma2, lags, warnings) if stationary else (None, None)
    whole_ar = np.convolve(ar, design.differencing)
    return Process(
        acf=None if acf is None else acf.tolist(),
        pacf=None if acf is None else partial_autocorrelations(acf).tolist(),
        variance=variance,
        psi_weights=_finite("ψ", psi_weights(whole_ar, ma, lags + 1)[1:], warnings),
        pi_weights=_finite("π", 0.0 - psi_weights(ma, whole_ar, lags + 1)[1:], warnings),
        roots=roots,
        stationary=stationary,
        invertible=invertible,
        simulation=simulate(design, sigma2, options.simulate, stationary).tolist() if options.simulate else None,
        warnings=warnings,
    )


def _without_data(model: Model) -> Design:
    """The model read as a forecast reads it, on a stand-in series. A stored model may name regressors."""
    names = {**model.fixed, **(model.coefficients or {})}
    if "constant" in names and "mean" not in names and model.include_mean is not False:
        names["mean"] = names.pop("constant")  # it stands for the mean, and is no regressor
    if model.include_mean is None:
        model = replace(model, include_mean="mean" in names)
    if model.coefficients is None:
        model = replace(model, coefficients={})
    # The terms that need dates or a filter are left out as regressors are.
    events = [event for event in model.events if event.time is None and not event.estimate_decay]
    model = replace(model, events=events, calendar=(), holidays=None, occasions=(), transfers=())
    terms = model.term_names
    ones = np.ones(model.lost + 1)
    regressors = {name: 0 * ones for name in names if name not in terms and not _OWN_NAME.fullmatch(name)}
    return prepare_fitted(Series(ones, regressors), model)


def _regressor_notices(design: Design) -> list[Notice]:
    names = ", ".join(repr(name) for name in design.series.regressors)
    message = f"These coefficients were taken for those of regressors, and play no part without data: {names}."
    return [Notice("regressors_left_out", message)] if names else []


def _moments(
    ar: FloatArray, ma: FloatArray, sigma2: float, lags: int, warnings: list[Notice]
) -> tuple[FloatArray | None, float | None]:
    with np.errstate(all="ignore"):
        covariances = autocovariances(ar, ma, lags + 1)
        acf = covariances[1:] / covariances[0]
        variance = float(covariances[0] * sigma2)
    if covariances[0] > 0 and variance < np.inf and (np.abs(acf) <= 1).all():
        return acf + 0.0, variance
    warnings.append(_NO_COVARIANCES)
    return None, None


def _finite(name: str, weights: FloatArray, warnings: list[Notice]) -> list[float]:
    for overflow in np.flatnonzero(~np.isfinite(weights))[:1]:
        warnings.append(
            Notice("out_of_range", f"The {name} weights stop after {overflow}: the rest overflow a double.")
        )
        weights = weights[:overflow]
    return list(weights.tolist())
