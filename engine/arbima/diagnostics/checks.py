"""The checks that come with every fit and every forecast."""

import math

import numpy as np

from arbima.diagnostics.correlogram import partial_autocorrelations
from arbima.diagnostics.fitted import fitted_values, prediction_errors
from arbima.diagnostics.input_checks import input_checks
from arbima.diagnostics.residual_tests import REPORTED_LAGS, ResidualCorrelations, jarque_bera, judge
from arbima.diagnostics.root_list import list_roots, outside_circle
from arbima.floating.likelihood.evaluate import innovations
from arbima.model.estimate import Estimate
from arbima.model.inputs.numbers import FloatArray
from arbima.model.results.diagnostics import Diagnostics, ResidualVerdict
from arbima.preparation.design import Design
from arbima.preparation.polynomials import difference_lags
from arbima.preparation.prepare import difference
from arbima.preparation.terms import regression_columns

_ROUND_OFF = 1e-13  # standardised values that differ by less than this are equal


def diagnose(
    design: Design, found: Estimate, log_likelihood: float | None, estimated: int, arma_estimated: int
) -> Diagnostics:
    """`estimated` does not count σ²."""
    residuals = innovations(design, found.arma, found.beta) if found.residuals is None else found.residuals
    errors = prediction_errors(design, found.arma, found.beta) if found.residuals is None else residuals
    period = (design.model.seasonal_order or (0, 0, 0, 1))[3]
    present = np.isfinite(residuals)
    centred = _centred(residuals, present)
    correlations = None if centred is None else ResidualCorrelations.of(centred, period)
    normality = None if centred is None else jarque_bera(centred[present])
    aic, aicc, bic = information_criteria(log_likelihood, estimated, design.observations)
    roots = list_roots(design.layout, found.arma)
    return Diagnostics(
        residuals=_in_data_units(design, residuals),
        fitted_values=_listed(fitted_values(design, np.where(present, errors, np.nan))),
        residual_acf=correlations.acf.tolist() if correlations else [],
        residual_pacf=partial_autocorrelations(correlations.acf).tolist() if correlations else [],
        white_noise_band=correlations.band if correlations else None,
        ljung_box=correlations.ljung_box(REPORTED_LAGS, arma_estimated) if correlations else [],
        box_pierce=correlations.box_pierce(REPORTED_LAGS, arma_estimated) if correlations else [],
        normality=normality,
        verdict=judge(correlations, normality, arma_estimated, period)
        if correlations
        else _flat_verdict(residuals[present]),
        autocovariances=_autocovariances(design, found.beta),
        r_squared=_r_squared(design, residuals, present),
        aic=aic,
        aicc=aicc,
        bic=bic,
        roots=roots,
        stationary=outside_circle(roots, "ar"),
        invertible=outside_circle(roots, "ma"),
        inputs=input_checks(design, centred) if design.model.transfers and centred is not None else [],
    )


def information_criteria(
    log_likelihood: float | None, estimated: int, observations: int
) -> tuple[float | None, float | None, float | None]:
    """AIC, AICc and BIC. σ² is counted here, on top of `estimated`."""
    if log_likelihood is None or not math.isfinite(log_likelihood):
        return None, None, None
    count = estimated + 1
    aic = 2 * count - 2 * log_likelihood
    spare = observations - count - 1
    aicc = aic + 2 * count * (count + 1) / spare if spare > 0 else None
    return aic, aicc, count * math.log(observations) - 2 * log_likelihood


def _centred(residuals: FloatArray, present: np.ndarray) -> FloatArray | None:
    """Scaled so that no power of them overflows, with NaN at the gaps. None when they do not vary."""
    values = residuals[present]
    if len(values) < 2:
        return None
    low = float(values.min())
    high = float(values.max())
    size = max(-low, high)
    if high - low <= _ROUND_OFF * max(1.0, size):
        return None
    scaled: FloatArray = np.where(present, residuals / size - (values / size).sum() / len(values), np.nan)
    return scaled


def _flat_verdict(values: FloatArray) -> ResidualVerdict:
    if len(values) < 2:
        return ResidualVerdict(None, [], f"There are too few residuals ({len(values)}) to test this model.")
    if abs(values[0]) <= _ROUND_OFF:
        return ResidualVerdict(None, [], "The fit is perfect, so there are no residuals to test.")
    return ResidualVerdict(False, [], "The residuals are all equal and not zero. Try a model with a mean.")


def _in_data_units(design: Design, residuals: FloatArray) -> list[float | None]:
    with np.errstate(over="ignore"):
        return _listed(np.concatenate([np.full(design.model.lost, np.nan), residuals * design.scale]))


def _listed(values: FloatArray) -> list[float | None]:
    listed: list[float | None] = values.tolist()
    for position in np.flatnonzero(~np.isfinite(values)).tolist():
        listed[position] = None
    return listed


def _without_gap(design: Design) -> np.ndarray:
    """Which differences involve no gap."""
    return np.asarray(~np.isnan(difference(design.series.values.doubles * 0, difference_lags(design.model))))


def _autocovariances(design: Design, beta: FloatArray) -> list[float]:
    whole = _without_gap(design)
    count = int(whole.sum())
    deviations = design.response - beta @ design.columns
    if not count:
        return []
    if design.free_mean:
        deviations = deviations - deviations[whole].sum() / count
    deviations = np.where(whole, deviations, 0.0)
    lags = range(min(sum(design.layout.orders[:2]) + 2, len(whole)))
    values = [float(deviations[lag:] @ deviations[: len(whole) - lag]) / count * design.scale**2 for lag in lags]
    return values if math.isfinite(values[0]) else []


def _r_squared(design: Design, residuals: FloatArray, present: np.ndarray) -> float | None:
    """Over the differences that have a residual and involve no gap."""
    lags = difference_lags(design.model)
    if len(design.gaps):
        present = present & _without_gap(design)
    with np.errstate(over="ignore", invalid="ignore"):
        values = _with_fixed_regressors(design, lags)[present]
        errors = residuals[present]
        if len(values) < 2 or values.max() - values.min() <= _ROUND_OFF:
            return None
        values = values - values.sum() / len(values)
        share = float(1 - (errors @ errors) / (values @ values))
    return share if math.isfinite(share) else None


def _with_fixed_regressors(design: Design, lags: list[int]) -> FloatArray:
    """The response with their part put back, so that a stored model gets the R² of its fit."""
    slots = design.layout.regression_slots
    values = design.response
    if any(slot.fixed for slot in slots):
        for slot, column in zip(slots, regression_columns(design.series, design.model, design.delta), strict=True):
            values = values + float(slot.fixed or 0) / design.scale * difference(column.doubles, lags)
    return values
