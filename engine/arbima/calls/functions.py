"""The public functions for one series. Each loads its operation when called, so that none pays for the others.

`series` is anything that `Series` takes. Beside the options objects, any field of the series, the model, the forecast
or the options may be given as a keyword.
"""

from collections.abc import Iterable
from dataclasses import replace
from typing import Any, Unpack

from arbima.calls import keyword_types as typed
from arbima.calls.forecasting import with_future
from arbima.calls.keywords import Keywords, names_of
from arbima.calls.results.analyses import Backtest, Identification, Likelihood, Process, Surface
from arbima.calls.results.base import Call
from arbima.calls.results.fits import AutocorrelationFit, Fit, Selection
from arbima.calls.series import with_terms
from arbima.calls.types import AnyModel, Data
from arbima.frames.inputs.opening import as_column, open_frame
from arbima.model.errors import require
from arbima.model.inputs.autocorrelations import AutocorrelationOptions
from arbima.model.inputs.backtests import BacktestOptions
from arbima.model.inputs.conform import conformed
from arbima.model.inputs.numbers import Number
from arbima.model.inputs.options import FitOptions, ForecastOptions, ProofOptions
from arbima.model.inputs.processes import ProcessOptions
from arbima.model.inputs.selection import IdentifyOptions, SelectOptions
from arbima.model.inputs.series import Series as AnySeries
from arbima.model.inputs.spec import Model
from arbima.model.inputs.surfaces import SurfaceOptions


def fit(
    series: Data,
    model: AnyModel | None = None,
    options: FitOptions | None = None,
    **keywords: Unpack[typed.FitKeywords],
) -> Fit:
    """Fits a model, and proves the result unless `certify` is off.

        fit(sales, order=(0, 1, 1), seasonal_order=(0, 1, 1, 12), box_cox=0, regressors=drivers, horizon=12)

    `model` is a `Model` or an order. The keywords are the fields of `Series`, `Model`, `ForecastOptions` and
    `FitOptions`. A failed proof is no error: the certificate says why.
    """
    from arbima.operations.fit import fit as run

    given = Keywords("fit", keywords)
    data = given.series(series)
    spec = given.model(model, data)
    asked = given.options(FitOptions, options)
    result = with_future(data, given.forecast(asked.forecast), lambda ahead: run(data, spec, asking(asked, ahead)))
    return Fit._of(result, Call(data, spec, asked))


def select(series: Data, options: SelectOptions | None = None, **keywords: Unpack[typed.SelectKeywords]) -> Selection:
    """Chooses the differencing and the orders, and fits the best model by maximum likelihood.

    The keywords are the fields of `Series`, `ForecastOptions` and `SelectOptions`.
    """
    from arbima.operations.select import select as run

    given = Keywords("select", keywords)
    data = given.series(series)
    asked = given.options(SelectOptions, options)
    result = with_future(data, given.forecast(asked.forecast), lambda ahead: run(data, asking(asked, ahead)))
    return Selection._with_fit(result, Call(data, None, asked))


def identify(
    series: Data, options: IdentifyOptions | None = None, **keywords: Unpack[typed.IdentifyKeywords]
) -> Identification:
    """Describes the series after the differencing that is asked for, and suggests models for it.

    The keywords are the fields of `Series` and `IdentifyOptions`.
    """
    from arbima.operations.identify import identify as run

    given = Keywords("identify", keywords)
    data = given.series(series)
    asked = given.options(IdentifyOptions, options)
    return Identification._of(run(data, asked), Call(data, None, asked))


def backtest(
    series: Data,
    model: AnyModel | None = None,
    options: BacktestOptions | None = None,
    **keywords: Unpack[typed.BacktestKeywords],
) -> Backtest:
    """Forecasts from earlier origins, and scores against what came, beside the naive and seasonal naive forecasts.

        backtest(sales, horizon=12)

    Without a model, the automatic forecast is found anew at each origin. A model without coefficients is refitted.
    The keywords are the fields of `Series`, `Model` and `BacktestOptions`.
    """
    from arbima.operations.backtest import backtest as run

    given = Keywords("backtest", keywords)
    data = given.series(series)
    spec = backtest_model(given, model, data)
    data = with_terms(data, spec.coefficients if spec else None)
    return Backtest._of(run(data, spec, given.options(BacktestOptions, options)), Call(data, spec))


def backtest_model(given: Keywords, model: Any, data: AnySeries | None = None) -> Model | None:
    """Returns None for the automatic forecast: no model is given, and no keyword that only a model takes."""
    of_a_model = given.take(tuple(name for name in names_of(Model) if name not in names_of(BacktestOptions)))
    if model is None and all(value is None for value in of_a_model.values()):
        if given.given.get("box_cox") is False:  # as in auto_forecast
            given.given["box_cox"] = 1
        return None
    given.given |= of_a_model
    return given.model(model, data)


def likelihood(
    series: Data,
    model: AnyModel | None = None,
    proof: ProofOptions | None = None,
    **keywords: Unpack[typed.LikelihoodKeywords],
) -> Likelihood:
    """The exact sum of squares and likelihood of a stationary model with `coefficients`.

    The keywords are the fields of `Series`, `Model` and `ProofOptions`.
    """
    from arbima.operations.likelihood import likelihood as run

    given = Keywords("likelihood", keywords)
    data = given.series(series)
    spec = given.model(model, data)
    data = with_terms(data, spec.coefficients)
    return Likelihood._of(run(data, spec, given.options(ProofOptions, proof, "proof")), Call(data, spec))


def surface(
    series: Data,
    model: AnyModel | None = None,
    options: SurfaceOptions | None = None,
    **keywords: Unpack[typed.SurfaceKeywords],
) -> Surface:
    """The likelihood or a sum of squares over a grid of one or two `parameters`, with the others fitted at each point.

    The keywords are the fields of `Series`, `Model` and `SurfaceOptions`.
    """
    from arbima.operations.surface import surface as run

    given = Keywords("surface", keywords)
    data = given.series(series)
    spec = given.model(model, data)
    return Surface._of(run(data, spec, given.options(SurfaceOptions, options)), Call(data, spec))


def process(
    model: AnyModel | None = None, options: ProcessOptions | None = None, **keywords: Unpack[typed.ProcessKeywords]
) -> Process:
    """What a model with `coefficients` implies before any data: its correlations, weights and roots, and a simulation.

    The keywords are the fields of `Model` and `ProcessOptions`.
    """
    from arbima.operations.process import process as run

    given = Keywords("process", keywords)
    spec = given.model(model)
    return Process._of(run(spec, given.options(ProcessOptions, options)), Call(None, spec))


def fit_autocorrelations(
    autocorrelations: Iterable[Number],
    observations: int,
    model: AnyModel | None = None,
    options: AutocorrelationOptions | None = None,
    **keywords: Unpack[typed.FitAutocorrelationsKeywords],
) -> AutocorrelationFit:
    """Fits the AR and MA coefficients to the autocorrelations, from lag 1, of a differenced series of that length.

    The keywords are the fields of `Model` and `AutocorrelationOptions`.
    """
    from arbima.operations.fit_autocorrelations import fit_autocorrelations as run

    given = Keywords("fit_autocorrelations", keywords)
    spec = given.model(model)
    asked = given.options(AutocorrelationOptions, options)
    columns = list(open_frame(autocorrelations, "autocorrelations").columns.values())
    require(len(columns) == 1, "autocorrelations is one column of numbers, from lag 1.", "/autocorrelations")
    values: list[Any] = as_column(columns[0], "autocorrelations", "/autocorrelations").decimals()
    result = run(values, conformed(observations, int, "observations"), spec, asked)
    return AutocorrelationFit._of(result, Call(None, spec))


def asking(options: Any, ahead: ForecastOptions | None) -> Any:
    return options if ahead is options.forecast else replace(options, forecast=ahead)
