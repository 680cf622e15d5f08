"""The series and frames of pandas, polars and Arrow as numpy arrays. Only a caller who passes one loads this."""

from typing import Any

import narwhals as nw
import numpy as np
from narwhals.dependencies import get_pandas, get_pyarrow, is_pandas_dataframe, is_pandas_series
from numpy.typing import NDArray

from arbima.frames.inputs.frame import Cells, Frame, level_names
from arbima.frames.stamps import MOMENT, Stamps, standard_zone
from arbima.model.errors import require


def open_native(data: Any, argument: str) -> Frame | None:
    """None for an object of no frame library."""
    if is_pandas_series(data) or is_pandas_dataframe(data):
        return _from_pandas(data, argument)
    found = nw.from_native(_whole_arrow(data), allow_series=True, pass_through=True)
    if isinstance(found, nw.LazyFrame):
        found = found.collect()
    if isinstance(found, nw.Series):
        return Frame({found.name: _cells(found)}, library=found.implementation.value, is_column=True)
    if isinstance(found, nw.DataFrame):
        columns = {column.name: _cells(column) for column in found.iter_columns()}
        return Frame(columns, library=found.implementation.value, dtypes=dict(found.schema))
    return None


def _whole_arrow(data: Any) -> Any:
    arrow = get_pyarrow()
    if arrow and isinstance(data, arrow.Array):
        return arrow.chunked_array([data])
    return arrow.Table.from_batches([data]) if arrow and isinstance(data, arrow.RecordBatch) else data


def _cells(column: nw.Series[Any]) -> Cells:
    dtype = column.dtype
    if isinstance(dtype, nw.Datetime) and dtype.time_zone:
        utc = column.dt.convert_time_zone("UTC").dt.replace_time_zone(None)
        return Stamps(utc.to_numpy().astype(MOMENT), standard_zone(dtype.time_zone), dtype)
    if dtype in (nw.Datetime, nw.Date):
        return Stamps(column.cast(nw.Datetime("us")).to_numpy().astype(MOMENT), None, dtype)
    if dtype.is_float():
        return _doubles(column.to_numpy())
    if dtype.is_integer() and not column.null_count():
        return _array(column.to_numpy())
    return _objects(column.to_list())


def _from_pandas(data: Any, argument: str) -> Frame:
    """By pandas' own means, since narwhals knows neither indexes nor periods."""
    index = data.index
    is_column = is_pandas_series(data)
    named = [("" if data.name is None else data.name, data)] if is_column else list(data.items())
    columns = {str(name): _pandas_cells(column) for name, column in named}
    require(len(columns) == len(named), f"{argument} has two columns of one name. Rename one.")
    levels = {name: index.get_level_values(level) for level, name in enumerate(level_names(index))}
    dtypes = {str(name): column.dtype for name, column in [*levels.items(), *named]}
    cells = {name: _pandas_cells(level) for name, level in levels.items()}
    return Frame(columns, cells, library="pandas", is_column=is_column, labels=index, dtypes=dtypes)


def _pandas_cells(column: Any) -> Cells:
    pandas = get_pandas()
    dtype = column.dtype
    if isinstance(dtype, pandas.CategoricalDtype):
        whole = dtype.categories.dtype.kind == "M" or not column.hasnans
        return _pandas_cells(column.astype(dtype.categories.dtype if whole else object))
    if isinstance(dtype, pandas.PeriodDtype):
        return Stamps(column.array.asfreq("us", "start").asi8.astype(MOMENT), None, dtype)
    if dtype.kind == "M":
        moments = pandas.DatetimeIndex(column)
        plain = moments if moments.tz is None else moments.tz_convert(None)
        return Stamps(plain.to_numpy().astype(MOMENT), standard_zone(moments.tz), dtype)
    if dtype.kind == "f" and "decimal" not in str(dtype):
        own = getattr(dtype, "numpy_dtype", getattr(dtype, "subtype", dtype))
        return _doubles(column.to_numpy(dtype=own, na_value=np.nan))
    if dtype.kind in "iu" and not column.hasnans:
        return _array(column.to_numpy(dtype=f"{dtype.kind}8"))
    objects = _objects(column.tolist())
    objects[np.asarray(column.isna())] = None
    return objects


def _doubles(values: NDArray[Any]) -> NDArray[Any]:
    """A narrower float stands for the shortest decimal that gives it back, so its 0.1 stays 0.1."""
    return (values.astype(str) if values.dtype.itemsize < 8 else values).astype(np.float64)


def _array(values: Any) -> NDArray[Any]:
    return np.array(values)  # a copy, so that a later change to the frame changes no result


def _objects(values: list[Any]) -> NDArray[Any]:
    return np.fromiter(values, dtype=object, count=len(values))
