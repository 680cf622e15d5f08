"""The flags that several commands share."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import Annotated, Any

import typer

from arbima_service.cli.groups import Declared, Fields

USUAL_HORIZON = 12

# The panels of the help.
DATA = "Data"
FILE = "Reading the file"
MODEL = "Model"
ESTIMATION = "Estimation"
FORECAST = "Forecast"
PROOF = "Proof"
OUTPUT = "Output"
RUNNING = "Running"

# The fields whose flags have other names. A flag that is repeated names one item.
OTHER_NAMES = {
    "include_mean": "mean",
    "stepwise": "grid",
    "regressors": "regressor",
    "events": "event",
    "coefficients": "coefficient",
    "ranges": "range",
    "totals": "total",
    "transfers": "transfer",
    "occasions": "occasion",
}


def flag_name(field: str) -> str:
    return "--" + OTHER_NAMES.get(field, field).replace("_", "-")


def option(panel: str, text: str, *names: str, **settings: Any) -> Any:
    usual: dict[str, Any] = {"show_default": False, "metavar": "N" if "min" in settings else None}
    return typer.Option(*names, help=text, rich_help_panel=panel, **usual | settings)


Forecasting = Annotated[Fields, Declared("ForecastOptions", FORECAST, but=("regressors",))]
Proof = Annotated[Fields, Declared("ProofOptions", PROOF)]
SaveModel = Annotated[
    Path | None, option(OUTPUT, "Write the model as JSON, for --model.", dir_okay=False, metavar="FILE")
]


File = Annotated[
    Path,
    typer.Argument(
        help="A text file or a workbook; - for standard input.", exists=True, dir_okay=False, allow_dash=True
    ),
]
Regressors = Annotated[
    list[str] | None,
    option(DATA, "A column that drives the others. Rows past a series' end hold its future.", metavar="NAME"),
]
Reading = Annotated[Fields, Declared("TableOptions", FILE)]


@dataclass(frozen=True)
class Data:
    file: File
    column: Annotated[
        list[str] | None, option(DATA, "A column to model; repeat for more. Default: all of them.", metavar="NAME")
    ] = None
    regressor: Regressors = None
    uncertainty: Annotated[
        str | None, option(DATA, "How far each true value may lie from the written one.", metavar="NUMBER")
    ] = None


@dataclass(frozen=True)
class Output:
    as_json: Annotated[bool, option(OUTPUT, "Print the API's answer in place of the summary.", "--json")] = False
    plot: Annotated[
        Path | None, option(OUTPUT, "Draw a plot to a .png, .svg or .pdf file.", dir_okay=False, metavar="FILE")
    ] = None


@dataclass(frozen=True)
class Task:
    """All that a command was asked to do."""

    operation: str
    fields: dict[str, Any]  # of the request, alike for every column
    output: Output
    data: Data | None = None
    reading: Fields = field(default_factory=dict)
    forecast: dict[str, Any] | None = None
    save_model: Path | None = None
    model_file: Path | None = None


@dataclass(frozen=True)
class Source:
    """The flags of every command that takes a file."""

    data: Data
    output: Output
    reading: Reading

    def task(self, operation: str, fields: dict[str, Any], **others: Any) -> Task:
        return Task(operation, fields, self.output, self.data, self.reading, **others)


@dataclass(frozen=True, kw_only=True)
class WholeFile:
    """The flags of the commands that take all the series of a file at once."""

    file: File
    column: Annotated[
        str | None, option(DATA, "In a long file with several columns of numbers, the one to take.", metavar="NAME")
    ] = None
    regressor: Regressors = None
    output: Annotated[
        Path | None, option(OUTPUT, "Write the CSV here, and not to standard output.", dir_okay=False, metavar="FILE")
    ] = None
    workers: Annotated[int | None, option(RUNNING, "Worker processes. Default: one a core.", min=1)] = None
    scheduler: Annotated[str | None, option(RUNNING, "Run on this Dask scheduler instead.", metavar="ADDRESS")] = None
    reading: Reading
