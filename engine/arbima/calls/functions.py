"""The public functions for one series. Each loads its operation when called, so that none pays for the others.

`series` is anything that `Series` takes. Beside the options objects, any field of the series, the model, the forecast
or the options may be given as a keyword.
"""

from collections.abc import Iterable
from dataclasses import replace
from typing import Any

from arbima.calls.forecasting import with_future
from arbima.calls.keywords import Keywords, names_of
from arbima.calls.results.analyses import Backtest, Identification, Likelihood, Process, Surface
from arbima.calls.results.base import Call
from arbima.calls.results.fits import AutocorrelationFit, Fit, Projection, Selection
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


def fit(series: Any, model: Any = None, options: FitOptions | None = None, **keywords: Any) -> Fit:
    """Fits a model, and proves the result unless `certify` is off.

        fit(sales, order=(0, 1, 1), seasonal_order=(0, 1, 1, 12), box_cox=0, regressors=drivers, horizon=12)

    `model` is a `Model` or an order. The keywords are the fields of `Series`, `Model`, `ForecastOptions` and
    `FitOptions`. A failed proof is no error: the certificate says why.
    """
    from arbima.operations.fit import fit as run

    given = Keywords("fit", keywords).allow(Model, ForecastOptions, FitOptions)
    data = given.series(series)
    model, asked = given.model(model, data), given.options(FitOptions, options)
    result = with_future(data, given.forecast(asked.forecast), lambda ahead: run(data, model, asking(asked, ahead)))
    return Fit._of(result, Call(data, model, asked))


def select(series: Any, options: SelectOptions | None = None, **keywords: Any) -> Selection:
    """Chooses the differencing and the orders, and fits the best model by maximum likelihood.

    The keywords are the fields of `Series`, `ForecastOptions` and `SelectOptions`.
    """
    from arbima.operations.select import select as run

    given = Keywords("select", keywords).allow(ForecastOptions, SelectOptions)
    data, asked = given.series(series), given.options(SelectOptions, options)
    result = with_future(data, given.forecast(asked.forecast), lambda ahead: run(data, asking(asked, ahead)))
    return Selection._with_fit(result, Call(data, None, asked))


def forecast(
    series: Any,
    model: Any = None,
    options: ForecastOptions | int | None = None,
    proof: ProofOptions | None = None,
    **keywords: Any,
) -> Projection:
    """Forecasts from a model with `coefficients` and `sigma2`, without refitting.

    The series may be the one that it was fitted to, or a longer one. The keywords are the fields of `Series`, `Model`,
    `ForecastOptions` and `ProofOptions`.
    """
    from arbima.operations.forecast import forecast as run

    given = Keywords("forecast", keywords).allow(Model, ForecastOptions, ProofOptions)
    data = given.series(series)
    model, asked = given.model(model, data), given.options(ProofOptions, proof, "proof")
    wanted = given.needed_forecast(options, "options")
    return Projection._of(with_future(data, wanted, lambda ahead: run(data, model, ahead, asked)), Call(data, model))


def identify(series: Any, options: IdentifyOptions | None = None, **keywords: Any) -> Identification:
    """Describes the series after the differencing that is asked for, and suggests models for it.

    The keywords are the fields of `Series` and `IdentifyOptions`.
    """
    from arbima.operations.identify import identify as run

    given = Keywords("identify", keywords).allow(IdentifyOptions)
    data, asked = given.series(series), given.options(IdentifyOptions, options)
    return Identification._of(run(data, asked), Call(data, None, asked))


def backtest(series: Any, model: Any = None, options: BacktestOptions | None = None, **keywords: Any) -> Backtest:
    """Forecasts from earlier origins, and scores against what came, beside the naive and seasonal naive forecasts.

        backtest(sales, horizon=12)

    Without a model, the automatic forecast is found anew at each origin. A model without coefficients is refitted.
    The keywords are the fields of `Series`, `Model` and `BacktestOptions`.
    """
    from arbima.operations.backtest import backtest as run

    given = Keywords("backtest", keywords).allow(Model, BacktestOptions)
    data = given.series(series)
    model = backtest_model(given, model, data)
    return Backtest._of(run(data, model, given.options(BacktestOptions, options)), Call(data, model))


def backtest_model(given: Keywords, model: Any, data: AnySeries | None = None) -> Model | None:
    """Returns None for the automatic forecast: no model is given, and no keyword that only a model takes."""
    of_a_model = given.take(tuple(name for name in names_of(Model) if name not in names_of(BacktestOptions)))
    if model is None and all(value is None for value in of_a_model.values()):
        if given.given.get("box_cox") is False:  # as in auto_forecast
            given.given["box_cox"] = 1
        return None
    given.given |= of_a_model
    return given.model(model, data)


def likelihood(series: Any, model: Any = None, proof: ProofOptions | None = None, **keywords: Any) -> Likelihood:
    """The exact sum of squares and likelihood of a stationary model with `coefficients`.

    The keywords are the fields of `Series`, `Model` and `ProofOptions`.
    """
    from arbima.operations.likelihood import likelihood as run

    given = Keywords("likelihood", keywords).allow(Model, ProofOptions)
    data = given.series(series)
    model = given.model(model, data)
    return Likelihood._of(run(data, model, given.options(ProofOptions, proof, "proof")), Call(data, model))


def surface(series: Any, model: Any = None, options: SurfaceOptions | None = None, **keywords: Any) -> Surface:
    """The likelihood or a sum of squares over a grid of one or two `parameters`, with the others fitted at each point.

    The keywords are the fields of `Series`, `Model` and `SurfaceOptions`.
    """
    from arbima.operations.surface import surface as run

    given = Keywords("surface", keywords).allow(Model, SurfaceOptions)
    data = given.series(series)
    model = given.model(model, data)
    return Surface._of(run(data, model, given.options(SurfaceOptions, options)), Call(data, model))


def process(model: Any = None, options: ProcessOptions | None = None, **keywords: Any) -> Process:
    """What a model with `coefficients` implies before any data: its correlations, weights and roots, and a simulation.

    The keywords are the fields of `Model` and `ProcessOptions`.
    """
    from arbima.operations.process import process as run

    given = Keywords("process", keywords).allow(Model, ProcessOptions, of_series=False)
    model = given.model(model)
    return Process._of(run(model, given.options(ProcessOptions, options)), Call(None, model))


def fit_autocorrelations(
    autocorrelations: Iterable[Number],
    observations: int,
    model: Any = None,
    options: AutocorrelationOptions | None = None,
    **keywords: Any,
) -> AutocorrelationFit:
    """Fits the AR and MA coefficients to the autocorrelations, from lag 1, of a differenced series of that length.

    The keywords are the fields of `Model` and `AutocorrelationOptions`.
    """
    from arbima.operations.fit_autocorrelations import fit_autocorrelations as run

    given = Keywords("fit_autocorrelations", keywords).allow(Model, AutocorrelationOptions, of_series=False)
    model, asked = given.model(model), given.options(AutocorrelationOptions, options)
    columns = list(open_frame(autocorrelations, "autocorrelations").columns.values())
    require(len(columns) == 1, "autocorrelations is one column of numbers, from lag 1.", "/autocorrelations")
    values: list[Any] = as_column(columns[0], "autocorrelations", "/autocorrelations").decimals()
    result = run(values, conformed(observations, int, "observations"), model, asked)
    return AutocorrelationFit._of(result, Call(None, model))


def asking(options: Any, ahead: ForecastOptions | None) -> Any:
    return options if ahead is options.forecast else replace(options, forecast=ahead)
