"""The flags that give a model, and say how to estimate it."""

from dataclasses import dataclass
from pathlib import Path
from typing import Annotated

import typer

from arbima_service.cli.flags import ESTIMATION, MODEL, option
from arbima_service.cli.groups import Declared, Fields

_STORED = "A model as JSON, or what auto, fit or select printed with --json."
_FITTED = ("coefficients", "sigma2")
_BOOKKEEPING = ("format", "origin", "adjustment")  # only a stored model has a use for these
ALSO_AUTOMATIC = ("box_cox", "calendar", "holidays", "occasions")  # of a model, and of the automatic forecast

Stored = Annotated[Path, option(MODEL, _STORED, exists=True, dir_okay=False, metavar="FILE")]
PerhapsStored = Annotated[Path | None, option(MODEL, _STORED, exists=True, dir_okay=False, metavar="FILE")]
ToFit = Annotated[Fields, Declared("Model", MODEL, but=(*_BOOKKEEPING, *_FITTED), required=("order",))]


@dataclass(frozen=True, kw_only=True)
class Given:
    """A model from a file, or written out in flags."""

    model: PerhapsStored = None
    written: Annotated[Fields, Declared("Model", MODEL, but=_BOOKKEEPING)]

    def fields(self) -> Fields:
        if self.model and not self.written:
            return {}
        if not self.model and "order" in self.written:
            return {"model": self.written}
        raise typer.BadParameter(
            "Give either --model, or --order with the other flags of a model.", param_hint="--model"
        )

    def fields_or_automatic(self) -> Fields:
        """With no model, the flags that steer the automatic forecast."""
        if not self.model and self.written.keys() <= set(ALSO_AUTOMATIC):
            return self.written
        return self.fields()


@dataclass(frozen=True, kw_only=True)
class Estimation:
    options: Annotated[Fields, Declared("FitOptions", ESTIMATION, but=("forecast", "backcasting"))]
    backcasting: Annotated[
        bool, option(ESTIMATION, "Unconditional least squares with a finite backcast.", "--backcasting")
    ] = False
    backcasts: Annotated[Fields, Declared("Backcasting", ESTIMATION, renamed={"tolerance": "--backcast-tolerance"})]

    def fields(self) -> Fields:
        if not (self.backcasting or self.backcasts):
            return self.options
        return {"method": "unconditional_least_squares"} | self.options | {"backcasting": self.backcasts}
