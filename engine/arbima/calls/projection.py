"""Forecasts from a stored model. This stands below the other calls, since a fit's `predict` makes it."""

from typing import Unpack

from arbima.calls.forecasting import with_future
from arbima.calls.keyword_types import ForecastKeywords
from arbima.calls.keywords import Keywords
from arbima.calls.results.base import Call
from arbima.calls.results.projections import Projection
from arbima.calls.series import with_terms
from arbima.calls.types import AnyModel, Data
from arbima.model.inputs.options import ForecastOptions, ProofOptions


def forecast(
    series: Data,
    model: AnyModel | None = None,
    options: ForecastOptions | int | None = None,
    proof: ProofOptions | None = None,
    **keywords: Unpack[ForecastKeywords],
) -> Projection:
    """Forecasts from a model with `coefficients` and `sigma2`, without refitting.

    The series may be the one that it was fitted to, or a longer one. The keywords are the fields of `Series`, `Model`,
    `ForecastOptions` and `ProofOptions`.
    """
    from arbima.operations.forecast import forecast as run

    given = Keywords("forecast", keywords)
    data = given.series(series)
    spec = given.model(model, data)
    data = with_terms(data, spec.coefficients)
    asked = given.options(ProofOptions, proof, "proof")
    wanted = given.needed_forecast(options, "options")
    return Projection._of(with_future(data, wanted, lambda ahead: run(data, spec, ahead, asked)), Call(data, spec))
