"""Series that leave no shocks to model: constants, exact lines, repeating patterns, exact regressions."""

import numpy as np

from arbima.floating.criterion import Criterion
from arbima.floating.likelihood.evaluate import evaluate
from arbima.interval.enclosures.stationarity import require_stationary
from arbima.model.estimate import Estimate
from arbima.model.inputs.options import FitOptions
from arbima.model.results.parts import Notice
from arbima.preparation import box_cox
from arbima.preparation.design import Design

_ROUND_OFF = 1e-26  # of a standardised mean square
_TRANSFORM_ROUND_OFF = 1e-70  # of the transformed values, which are worked to 80 digits
_PERFECT = Notice(
    "perfect_fit",
    "The differencing, mean and regressors explain the series to 13 digits or more. The shock variance is taken as "
    "zero, the forecasts continue the pattern, and there is no likelihood and no standard error. Free AR and MA "
    "coefficients are set to zero. To model a noise that is fainter still, subtract the pattern first.",
)


def perfect_estimate(design: Design, options: FitOptions) -> Estimate | None:
    if design.layout.constant is not None:
        return None  # AR coefficients of zero would imply another mean
    beta = np.zeros(len(design.columns))
    if np.count_nonzero(design.response) and not _only_round_off(design):
        if design.drives is not None:
            return None  # only the search can find the denominators that fit exactly
        if not design.has_regression and not len(design.gaps):
            return None
        white = evaluate(design, Criterion.EXACT_SUM, np.zeros(design.layout.arma_size))
        if white.sum_of_squares > _ROUND_OFF * len(design.response):
            return None
        beta = white.beta
    design.layout.read(options.initial, "/initial")  # a misspelt name is still a mistake
    require_stationary(design, "/model/fixed")
    arma = design.layout.fixed_arma
    return Estimate(
        arma=arma, beta=beta, delta=design.delta, sigma2=0.0, sum_of_squares=0.0, covariance=None, warnings=[_PERFECT]
    )


def _only_round_off(design: Design) -> bool:
    """The logarithms of an exact growth have equal differences, but for their last digits."""
    if design.model.power is None:
        return False
    transformed = box_cox.transform(design.series.values.doubles, design.model.power)
    return bool(design.scale < _TRANSFORM_ROUND_OFF * np.nanmax(np.abs(transformed)))
