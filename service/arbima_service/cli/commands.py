"""The commands. Each turns its flags into the fields of a request."""

from collections.abc import Callable
from typing import Annotated

import typer

from arbima_service.cli import flags, model_flags, values
from arbima_service.cli.flags import FORECAST, MODEL, OUTPUT, option
from arbima_service.cli.groups import Declared, Fields, LateCommand, without_flags

_EXIT_CODES = (
    "Exit code: 0 when every column is answered, proved or not; 1 when the data or the model is refused; "
    "2 for wrong usage."
)

_WITHIN = {"bounds": "--within"}  # --bounds is an option of reading the file
_NOT_IN_A_CSV = ("certify", "digits", "model", "history", "anomaly_level", "components")

app = typer.Typer(
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"]},
    epilog=_EXIT_CODES,
)


def _command(example: str) -> Callable[[Callable[..., None]], object]:
    register = app.command(cls=LateCommand, epilog=f"Example: arbima {example}\n\n{_EXIT_CODES}")
    return lambda command: register(without_flags(command))


def _run(task: flags.Task) -> None:
    from arbima_service.cli.running import run

    raise typer.Exit(run(task))


def _print_version(asked: bool) -> None:
    if asked:
        from arbima import __version__

        typer.echo(f"arbima {__version__}")
        raise typer.Exit


@app.callback()
def arbima(
    version: Annotated[bool, typer.Option("--version", help="Print the version.", callback=_print_version)] = False,
) -> None:
    """Box-Jenkins (ARIMA) models with proved digits. The commands that take a file need no server."""


@_command("auto sales.csv --horizon 12 --plot sales.png")
def auto(
    *,
    forecasting: flags.Forecasting,
    options: Annotated[Fields, Declared("AutoOptions", MODEL, but=("model",), renamed=_WITHIN)],
    model: model_flags.PerhapsStored = None,
    save_model: flags.SaveModel = None,
    source: flags.Source,
) -> None:
    """Forecast with no model to choose. The default horizon is 12.

    It finds the periods, the transform, the outliers and the calendar
    effects, and combines a few models. The flags under Model overrule it.
    With the --model that --save-model wrote, nothing is searched for.
    """
    _run(source.task("auto_forecast", options, forecast=forecasting, model_file=model, save_model=save_model))


@_command("forecast-many sales.csv --horizon 12 --group total --group region --output forecasts.csv")
def forecast_many(
    *,
    forecasting: Annotated[
        Fields, Declared("ForecastOptions", FORECAST, only=("horizon", "levels", "quantiles", "point"))
    ],
    group: Annotated[
        list[str] | None,
        option(FORECAST, "Add the series up by these keys, or all with total; repeat for more.", metavar="LIST"),
    ] = None,
    options: Annotated[Fields, Declared("AutoOptions", MODEL, but=_NOT_IN_A_CSV, renamed=_WITHIN)],
    source: flags.WholeFile,
) -> None:
    """Forecast every series of a long or wide file, into one CSV.

    Each series gets the automatic forecast, by default for 12 steps. With
    --group the forecasts are expected values, and they add up.
    """
    from arbima_service.cli import many

    raise typer.Exit(many.run("forecast_many", {"horizon": flags.USUAL_HORIZON} | forecasting | options, source, group))


@_command("backtest-many sales.csv --horizon 6 --output scores.csv")
def backtest_many(
    *,
    model: Annotated[Fields, Declared("Model", MODEL, only=("order", "seasonal_order", "include_mean"))],
    options: Annotated[Fields, Declared("BacktestOptions", FORECAST, renamed=_WITHIN)],
    source: flags.WholeFile,
) -> None:
    """Score every series of a file beside the baselines, into one CSV.

    With no --order, the automatic forecast is scored.
    """
    from arbima_service.cli import many

    raise typer.Exit(many.run("backtest_many", model | options, source))


@_command("identify sales.csv --differences 1 --seasonal-differences 1")
def identify(*, options: Annotated[Fields, Declared("IdentifyOptions", MODEL)], source: flags.Source) -> None:
    """Show the ACF and the PACF, test for unit roots, and suggest models."""
    _run(source.task("identify", options))


@_command("select sales.csv --horizon 12 --plot sales.png")
def select(
    *,
    options: Annotated[Fields, Declared("SelectOptions", MODEL, but=("forecast",))],
    forecasting: flags.Forecasting,
    save_model: flags.SaveModel = None,
    source: flags.Source,
) -> None:
    """Choose the differencing and the orders, and fit the best model."""
    _run(source.task("select", options, forecast=forecasting or None, save_model=save_model))


@_command("fit sales.csv --order 0,1,1 --seasonal-order 0,1,1,12 --horizon 12")
def fit(
    *,
    model: model_flags.ToFit,
    estimation: model_flags.Estimation,
    forecasting: flags.Forecasting,
    save_model: flags.SaveModel = None,
    source: flags.Source,
) -> None:
    """Fit a model of given orders, prove its digits, and check its residuals."""
    fields = {"model": model} | estimation.fields()
    _run(source.task("fit", fields, forecast=forecasting or None, save_model=save_model))


@_command("forecast sales.csv --model model.json --horizon 12")
def forecast(
    *, model: model_flags.Stored, forecasting: flags.Forecasting, proof: flags.Proof, source: flags.Source
) -> None:
    """Forecast from a stored model, without refitting. The default horizon is 12."""
    _run(source.task("forecast", proof, forecast=forecasting, model_file=model))


@_command("backtest sales.csv --horizon 6")
def backtest(
    *,
    given: model_flags.Given,
    options: Annotated[Fields, Declared("BacktestOptions", FORECAST, but=model_flags.ALSO_AUTOMATIC, renamed=_WITHIN)],
    source: flags.Source,
) -> None:
    """Score forecasts from earlier origins, beside two naive baselines.

    With no --order and no --model, the automatic forecast is found anew in
    each window. A model is refitted in each, unless it has coefficients.
    """
    _run(source.task("backtest", given.fields_or_automatic() | options, model_file=given.model))


@_command("likelihood sales.csv --order 0,1,1 --coefficient ma1=0.5")
def likelihood(*, given: model_flags.Given, proof: flags.Proof, source: flags.Source) -> None:
    """Prove the likelihood at given coefficients, and see how doubles do."""
    _run(source.task("likelihood", given.fields() | proof, model_file=given.model))


@_command("surface sales.csv --order 1,1,1 --parameters ar1,ma1 --plot surface.png")
def surface(
    *,
    model: model_flags.ToFit,
    options: Annotated[Fields, Declared("SurfaceOptions", "Grid", required=("parameters",))],
    source: flags.Source,
) -> None:
    """Map the likelihood over one or two parameters."""
    _run(source.task("surface", {"model": model} | options))


@_command("process --order 2,0,0 --coefficient ar1=1.4 --coefficient ar2=-0.7")
def process(
    *,
    given: model_flags.Given,
    options: Annotated[Fields, Declared("ProcessOptions", OUTPUT, but=("simulate",))],
    simulation: Annotated[Fields, Declared("Simulation", OUTPUT, renamed={"length": "--simulate"})],
    output: flags.Output,
) -> None:
    """Show a model's own correlations, weights and roots, and simulate it."""
    fields = given.fields() | options | values.given(simulate=simulation or None)
    _run(flags.Task("process", fields, output, model_file=given.model))


@app.command()
def serve(
    host: Annotated[str | None, typer.Option(help="The address to listen on.", show_default="127.0.0.1")] = None,
    port: Annotated[
        int | None, typer.Option(min=0, max=65535, metavar="N", help="The port.", show_default="8000")
    ] = None,
    workers: Annotated[
        int | None, typer.Option(min=1, metavar="N", help="Worker processes.", show_default="one a core")
    ] = None,
) -> None:
    """Run the REST service and its workbench."""
    from arbima_service import server

    server.serve(host, port, workers)
