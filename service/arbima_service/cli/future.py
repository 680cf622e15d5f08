"""The future of the regressors: the rows of the file after a series' last value."""

from collections.abc import Mapping, Sequence
from typing import Any

from arbima_service.cli.stored import delays_in
from arbima_service.problems import require


def with_future(
    forecast: dict[str, Any], drivers: Mapping[str, Sequence[Any]], times: list[str] | None, model: Any
) -> dict[str, Any]:
    """Returns the forecast with those rows, by default as far as they go. The library lines dated ones up."""
    delays = delays_in(model)
    rows = {name: len(column) - column.count(None) for name, column in drivers.items()}
    shortest = min(rows, key=lambda name: rows[name] + delays.get(name, 0))
    delay = delays.get(shortest, 0)
    horizon = forecast.get("horizon", rows[shortest] + delay or 1)
    require(
        horizon <= rows[shortest] + delay,
        f"The forecast needs {horizon - delay} future values of the regressor {shortest!r}, and the file has "
        f"{rows[shortest]}. Add them as rows at the end, with the series' own cell left empty.",
    )
    given = {name: column for name, column in drivers.items() if rows[name]}
    if times:
        regressors = [{"name": name, "values": list(column), "times": times} for name, column in given.items()]
    else:
        regressors = [{"name": name, "values": list(column[:horizon])} for name, column in given.items()]
    return forecast | {"horizon": horizon, "regressors": regressors}
