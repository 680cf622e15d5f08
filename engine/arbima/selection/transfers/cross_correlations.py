"""Cross-correlations of the series with each regressor, after prewhitening (Box and Jenkins, section 11.2)."""

from dataclasses import dataclass, field
from statistics import NormalDist

import numpy as np

from arbima.diagnostics.input_checks import feedback_warning
from arbima.diagnostics.prewhitening import Autoregression, CrossCorrelogram, standardised
from arbima.model.inputs.numbers import FloatArray
from arbima.model.inputs.options import Deadline
from arbima.model.inputs.series import Series
from arbima.model.inputs.spec import Model
from arbima.model.inputs.transfers import Transfer
from arbima.model.results.identification import CrossCorrelations
from arbima.model.results.parts import Notice
from arbima.preparation.polynomials import difference, difference_lags
from arbima.selection.transfers.degrees import best_degrees

_FEWEST = 12
_USUAL_REACH = 24
_BAND_LEVEL = 0.05
# The chances that any lag at all passes, if the series and the regressor are independent.
_RESPONSE_LEVEL = 0.05
_FEEDBACK_LEVEL = 0.005
_ROUND_OFF = 1e-13  # of a regressor's size: differences that vary by less are equal


@dataclass
class Correlated:
    each: list[CrossCorrelations] = field(default_factory=list)
    warnings: list[Notice] = field(default_factory=list)


def cross_correlations(
    series: Series, output: FloatArray, model: Model, period: int, lags: int | None, deadline: Deadline
) -> Correlated:
    """`output` is the series after the transform and the differences of `model`, with NaN at the gaps."""
    reach = lags or min(max(_USUAL_REACH, period + 2), len(output) // 4)
    result = Correlated()
    passed_over: dict[str, list[str]] = {}
    for name, column in series.regressors.items():
        changes = difference(column.doubles[: len(series)], difference_lags(model))
        found = _obstacle(column.doubles, changes, output, deadline) or _correlated(changes, output, period, reach)
        if isinstance(found, str):
            passed_over.setdefault(found, []).append(repr(name))
            continue
        whitening, correlogram = found
        result.each.append(
            CrossCorrelations(
                regressor=name,
                prewhitening=_as_model(whitening, changes, model),
                lags=correlogram.lags.tolist(),
                values=correlogram.values.tolist(),
                band=_critical_score(_BAND_LEVEL, 1) / correlogram.count**0.5,
                suggested=_suggested(name, correlogram, changes, output, period),
            )
        )
        if np.abs(correlogram.scores[:reach]).max() > _critical_score(_FEEDBACK_LEVEL, reach):
            result.warnings.append(feedback_warning(name, "The series is"))
    for why, names in passed_over.items():
        result.warnings.append(Notice("no_cross_correlations", f"There are none for {', '.join(names)}: {why}."))
    return result


def undifferenced_warning(differences: int, seasonal_differences: int) -> Notice:
    """For a series that needs this differencing, and was given less."""
    message = (
        "The series needs more differencing than was asked for. Until then its trend or season can hide a response "
        f"in the cross-correlations, or feign one. Ask again with differences {differences} and "
        f"seasonal_differences {seasonal_differences}."
    )
    return Notice("cross_correlations_undifferenced", message)


def _obstacle(values: FloatArray, changes: FloatArray, output: FloatArray, deadline: Deadline) -> str | None:
    if deadline.remaining <= 0:
        return "the time ran out"
    if np.count_nonzero(~np.isnan(changes + output)) < _FEWEST:
        return f"they take {_FEWEST} pairs of values or more"
    if np.nanmax(changes) - np.nanmin(changes) <= _ROUND_OFF * np.nanmax(np.abs(values)):
        return "they take a regressor that varies, after any differencing"
    return None


def _correlated(
    changes: FloatArray, output: FloatArray, period: int, reach: int
) -> tuple[Autoregression, CrossCorrelogram] | str:
    """Returns the prewhitening and the correlations after it, or why there are none."""
    input_ = standardised(changes)
    whitening = Autoregression.of(input_, period)
    if not whitening.leaves_noise:
        return "a trend or a pure cycle follows exactly from its own past, and so cannot show a delay"
    correlogram = CrossCorrelogram.of(whitening.filtered(input_), whitening.filtered(output), reach)
    if correlogram is None or correlogram.count < _FEWEST // 2:
        return "the prewhitened series is constant, or has too many gaps"
    return whitening, correlogram


def _suggested(
    name: str, correlogram: CrossCorrelogram, changes: FloatArray, output: FloatArray, period: int
) -> Transfer | None:
    scores = np.abs(correlogram.scores[correlogram.lags >= 0])
    if scores.max() < _critical_score(_RESPONSE_LEVEL, len(scores)):
        return None
    return Transfer(name, *best_degrees(standardised(changes), output, scores, period))


def _critical_score(level: float, tests: int) -> float:
    return -NormalDist().inv_cdf(level / tests / 2)


def _as_model(whitening: Autoregression, changes: FloatArray, differenced: Model) -> Model:
    coefficients = {f"ar{lag}": value for lag, value in enumerate(whitening.coefficients.tolist(), 1)}
    return Model(
        [len(coefficients), differenced.order[1], 0],
        differenced.seasonal_order,
        include_mean=True,
        coefficients=coefficients | {"mean": float(np.nanmean(changes))},
        sigma2=float(np.nanvar(whitening.filtered(changes))),
    )
