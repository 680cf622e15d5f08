"""What the public calls take, for editors and type checkers. No frame library need be installed to read these."""

from collections.abc import Iterable, Mapping, Sequence
from datetime import date
from typing import Any, Protocol, TypeAlias

import numpy as np

from arbima.frames.inputs.regressor import Regressor
from arbima.model.inputs.numbers import Column, Number
from arbima.model.inputs.series import Series
from arbima.model.inputs.spec import Model


class Array(Protocol):
    """An array of numpy, or a series or a frame of pandas, polars or Arrow."""

    def __array__(self) -> object: ...


class LazyFrame(Protocol):
    """A query of polars, which is run."""

    def collect(self) -> object: ...


class FromFile(Protocol):
    """A `Table`, or one of its columns."""

    def model_dump(self) -> object: ...


class Period(Protocol):
    """A period of pandas."""

    def to_timestamp(self) -> object: ...


class Fitted(Protocol):
    """A result that holds a model."""

    @property
    def model(self) -> Model: ...


class Client(Protocol):
    """A client of Dask."""

    def get_executor(self) -> object: ...


Whole: TypeAlias = int | np.integer[Any]
Cell: TypeAlias = Number | np.number[Any] | np.bool_ | None
Moment: TypeAlias = str | date | np.datetime64 | Period
Data: TypeAlias = Series | Column | Array | LazyFrame | FromFile | Iterable[Cell] | Iterable[Iterable[Cell]]
Times: TypeAlias = Data | Iterable[Moment]
Regressors: TypeAlias = Data | Mapping[str, Data | Regressor]  # the names of a frame's columns are among these
# A model, a result that has one, its document as text or as a dict, or an order.
AnyModel: TypeAlias = Model | Fitted | str | Mapping[str, object] | Sequence[Whole] | Array
