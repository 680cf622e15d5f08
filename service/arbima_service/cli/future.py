"""The future of the regressors: the rows of the file after a series' last value."""

from collections.abc import Mapping, Sequence
from typing import Any

from arbima_service.problems import require


def with_future(
    forecast: dict[str, Any], drivers: Mapping[str, Sequence[Any]], times: list[str] | None
) -> dict[str, Any]:
    """Returns the forecast with those rows, by default as far as they go. The library lines dated ones up."""
    whole_rows = sum(None not in cells for cells in zip(*drivers.values(), strict=True))
    horizon = forecast.get("horizon", whole_rows or 1)
    require(
        horizon <= whole_rows,
        f"The forecast needs {horizon} future values of each regressor, and the file has {whole_rows}. "
        "Add them as rows at the end, with the series' own cell left empty.",
    )
    if times:
        regressors = [{"name": name, "values": list(column), "times": times} for name, column in drivers.items()]
    else:
        regressors = [{"name": name, "values": list(column[:horizon])} for name, column in drivers.items()]
    return forecast | {"horizon": horizon, "regressors": regressors}
