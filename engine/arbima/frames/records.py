"""Parts of results as named columns, ready to be written as a frame."""

from collections.abc import Mapping, Sequence
from dataclasses import fields
from typing import Any, TypeAlias

import numpy as np

from arbima.model.results.backtests import Accuracy, Backtest
from arbima.model.results.forecasts import Forecast, Step, Total
from arbima.model.results.parts import Parameter, Quantity

Columns: TypeAlias = dict[str, Any]


def numbers(values: Sequence[Any]) -> Any:
    return np.array([np.nan if value is None else float(value) for value in values])


def quantities(named: Mapping[str, Sequence[Quantity | None]], enclosures: bool) -> Columns:
    """The estimates, and then if asked the proved bounds of each as text, which no double could keep."""
    columns = {name: numbers(values) for name, values in named.items()}
    for name, values in named.items() if enclosures else ():
        bounds = [value and value.enclosure for value in values]
        columns |= {f"{name}_enclosure_{end}": [getattr(b, end, None) for b in bounds] for end in ("lower", "upper")}
    return columns


def of_forecast(forecast: Forecast, enclosures: bool) -> Columns:
    return _of_distributions(forecast.steps, enclosures)


def of_totals(forecast: Forecast, enclosures: bool) -> Columns:
    return of_records(forecast.totals, "first", "last") | _of_distributions(forecast.totals, enclosures)


def _of_distributions(parts: Sequence[Step | Total], enclosures: bool) -> Columns:
    named: dict[str, Sequence[Quantity | None]] = {"mean": [part.mean for part in parts]}
    for index, limits in enumerate(parts[0].limits):
        named[f"lower_{_level(limits.level)}"] = [part.limits[index].lower for part in parts]
        named[f"upper_{_level(limits.level)}"] = [part.limits[index].upper for part in parts]
    for index, quantile in enumerate(parts[0].quantiles):
        named[f"quantile_{quantile.probability}"] = [part.quantiles[index].value for part in parts]
    return quantities(named, enclosures)


def no_forecast(levels: Sequence[Any], quantiles: Sequence[Any]) -> Columns:
    names = [f"{end}_{_level(float(level))}" for level in levels for end in ("lower", "upper")]
    names += [f"quantile_{float(probability)}" for probability in quantiles]
    return dict.fromkeys(["mean", *names], np.zeros(0))


def of_parameters(parameters: Sequence[Parameter], enclosures: bool) -> Columns:
    named: dict[str, Sequence[Quantity | None]] = {"estimate": [each.value for each in parameters]}
    named["std_error"] = [each.std_error for each in parameters]
    intervals = [each.confidence_interval for each in parameters]
    for level in {interval.level for interval in intervals if interval}:
        for end in ("lower", "upper"):
            named[f"{end}_{_level(level)}"] = [getattr(interval, end, None) for interval in intervals]
    tests = {name: numbers([getattr(each, name) for each in parameters]) for name in ("t_statistic", "p_value")}
    return (
        {"name": [each.name for each in parameters]} | quantities(named, False) | tests | quantities(named, enclosures)
    )


def of_records(records: Sequence[Any], *names: str) -> Columns:
    """A column for each named field of some dataclasses, or for all their fields."""
    columns: Columns = {}
    for name in names or [field.name for field in fields(records[0])]:
        values = [getattr(record, name) for record in records]
        if any(isinstance(value, str) for value in values):
            columns[name] = [None if value is None else str(value) for value in values]
        else:
            columns[name] = np.array(values) if all(isinstance(value, int) for value in values) else numbers(values)
    return columns


def by_lag(named: Mapping[str, Sequence[Any]], enclosures: bool = False) -> Columns:
    """Lists that start at lag 1. A short one ends in gaps."""
    length = max(map(len, named.values()))
    padded = {name: [*values, *[None] * (length - len(values))] for name, values in named.items()}
    return {"lag": np.arange(1, length + 1)} | quantities(padded, enclosures)


def of_leads(backtest: Backtest) -> Columns:
    return of_records(backtest.leads, "lead") | of_accuracies(backtest.leads)


def of_overall(backtest: Backtest, name: str) -> Columns:
    """A row for what was scored, under `name`, and one for each baseline."""
    rows = {name: backtest.overall} | {baseline.name: baseline.overall for baseline in backtest.baselines}
    return {"name": list(rows)} | of_accuracies(list(rows.values()))


def of_scores(backtest: Backtest) -> Columns:
    """One row: the scores over all leads, and then those of each baseline under its name."""
    columns = of_accuracies([backtest.overall])
    for baseline in backtest.baselines:
        scores = of_records([baseline.overall], "mae", "rmse", "mase", "quantile_loss")
        columns |= {f"{baseline.name}_{name}": score for name, score in scores.items()}
    return columns


def of_accuracies(rows: Sequence[Accuracy]) -> Columns:
    held = {
        f"coverage_{_level(each.level)}": numbers([row.coverage[index].observed for row in rows])
        for index, each in enumerate(rows[0].coverage)
    }
    return of_records(rows, "count", "mae", "rmse", "mase", "quantile_loss") | held


def _level(level: float) -> str:
    return f"{100 * level:.10g}"
