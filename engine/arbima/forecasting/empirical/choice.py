"""The empirical distribution that `limits_from` names, or a widened model's where the series cannot give it."""

from dataclasses import replace

import numpy as np

from arbima.forecasting.distribution.protocol import Distribution
from arbima.forecasting.distribution.reading import probabilities_asked
from arbima.forecasting.empirical.backtest import backtest_margins
from arbima.forecasting.empirical.basis import LimitsBasis, NoEmpiricalLimits
from arbima.forecasting.empirical.bootstrap import bootstrap
from arbima.forecasting.empirical.symmetric import Symmetric
from arbima.model.inputs.options import Deadline
from arbima.model.results.parts import Notice

_TIME_SHARE = 0.5  # of what remains; a proof may follow


def empirical_distribution(basis: LimitsBasis, deadline: Deadline) -> tuple[Distribution, list[Notice]]:
    """Returns the distribution on the transformed scale, and its warnings."""
    deadline = Deadline.after(deadline.remaining * _TIME_SHARE)
    notices: list[Notice] = []
    try:
        with np.errstate(all="ignore"):  # an overflow shows in the quantiles, which are checked
            distribution = _as_asked(basis, deadline, notices)
            quantiles = distribution.quantiles(probabilities_asked(basis.options))
        if not np.isfinite(quantiles).all():
            raise NoEmpiricalLimits("they cannot be computed in doubles")
    except NoEmpiricalLimits as cause:
        if deadline.remaining <= 0:  # not even the slopes by the parameters can be afforded
            basis = replace(basis, covariance=None)
        return Symmetric(basis.normal, basis.student_margins), [_fallen_back(basis, cause)]
    return distribution, notices


def _as_asked(basis: LimitsBasis, deadline: Deadline, notices: list[Notice]) -> Distribution:
    if basis.options.limits_from == "backtest":
        return Symmetric(basis.normal, backtest_margins(basis, deadline, notices))
    if basis.sigma2 == 0:  # there are no shocks to resample
        return Symmetric(basis.normal, basis.student_margins)
    return bootstrap(basis, deadline, notices)


def _fallen_back(basis: LimitsBasis, cause: NoEmpiricalLimits) -> Notice:
    estimated = "σ² and the parameters" if len(basis.uncertain) else "σ²"
    widened = "" if basis.stored else f", widened for the uncertainty of {estimated}"
    message = f"There are no {basis.options.limits_from} limits, since {cause}. These are the model's limits{widened}."
    return Notice("limits_fell_back", message)
