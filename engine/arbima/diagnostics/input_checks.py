"""Whether a fit's residuals are independent of each input that has a transfer (Box and Jenkins, section 11.3)."""

import numpy as np

from arbima.diagnostics.prewhitening import Autoregression, CrossCorrelogram, standardised
from arbima.diagnostics.residual_tests import chi_squared_tail
from arbima.model.inputs.numbers import FloatArray
from arbima.model.results.diagnostics import InputCheck, Portmanteau
from arbima.model.results.parts import Notice
from arbima.preparation.design import Design
from arbima.preparation.filters import Filter
from arbima.preparation.polynomials import difference, difference_lags

_FEWEST = 24
_RESPONSE_LAGS = 12  # past the numerator's last
_FEEDBACK_LAGS = 6
_LEVEL = 0.01


def input_checks(design: Design, residuals: FloatArray) -> list[InputCheck]:
    """There is a residual, or NaN, for each differenced value. An input with no noise of its own is passed over."""
    if np.isfinite(residuals).sum() < _FEWEST:
        return []
    checks = (_check(design, filter_, residuals) for filter_ in design.layout.filters if filter_.event is None)
    return [check for check in checks if check]


def input_warnings(checks: list[InputCheck]) -> list[Notice]:
    notices = []
    for check in checks:
        if check.feedback.p_value < _LEVEL:
            notices.append(feedback_warning(check.regressor, "The residuals are"))
        if check.response and check.response.p_value < _LEVEL:
            message = (
                f"The residuals are still correlated with {check.regressor!r} (p = {check.response.p_value:.2g}), so "
                "its transfer misses part of the response. Try another delay or higher degrees; identify suggests them."
            )
            notices.append(Notice("response_left_in_residuals", message))
    return notices


def feedback_warning(regressor: str, subject: str) -> Notice:
    message = (
        f"{subject} correlated with later values of {regressor!r}, so the series may drive that regressor too. A "
        "transfer function assumes that it does not: under feedback the response is biased, and is no causal effect."
    )
    return Notice("feedback", message)


def _check(design: Design, filter_: Filter, residuals: FloatArray) -> InputCheck | None:
    values = design.series.regressors[filter_.name].doubles
    changes = standardised(difference(values, difference_lags(design.model)))
    whitening = Autoregression.of(changes, design.layout.period)
    if not whitening.leaves_noise:
        return None
    reach = min(filter_.lags[-1] + _RESPONSE_LAGS, max(filter_.lags[-1], len(residuals) // 4))
    correlogram = CrossCorrelogram.of(whitening.filtered(changes), residuals, reach)
    if correlogram is None:
        return None
    squares = correlogram.scores**2
    estimated = len(filter_.omegas) + len(filter_.deltas)
    before = squares[:reach][-_FEEDBACK_LAGS:]
    response = _test(squares[reach:], reach, reach + 1 - estimated) if reach + 1 > estimated else None
    return InputCheck(filter_.name, response, _test(before, len(before), len(before)))


def _test(squares: FloatArray, lag: int, freedom: int) -> Portmanteau:
    statistic = float(squares.sum())
    return Portmanteau(lag, statistic, freedom, chi_squared_tail(statistic, freedom))
