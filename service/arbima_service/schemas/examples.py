"""Bodies that run as they stand, for the schema and its browser. The series are simulated."""

from typing import Any

from pydantic import ConfigDict

# fmt: off
_LEVELS = {"values": [
    21.9, 21.8, 21.8, 21.8, 21.5, 21.2, 19.3, 19.4, 18.8, 19.3, 19.0, 19.9, 20.8, 20.9, 20.9, 20.7, 20.1, 19.9,
    19.4, 20.0, 20.0, 20.6, 19.1, 20.2, 19.4, 18.9, 19.0, 18.7, 19.4, 19.0, 18.2, 17.9, 19.9, 19.9, 18.8, 19.2,
    17.9, 20.3, 18.7, 19.6,
]}
_QUARTERS = {"start": "2016-01", "frequency": "quarter", "values": [
    100, 124, 141, 109, 104, 130, 144, 114, 107, 130, 149, 120, 114, 138, 159, 124, 119, 145, 158, 127, 118, 143,
    156, 122, 114, 142, 161, 125, 120, 146, 157, 125, 120, 145, 161, 128, 119, 141, 158, 125,
]}
_SMALL = {"start": "2022-01", "frequency": "quarter", "values": [
    41, 52, 60, 44, 43, 57, 61, 45, 47, 55, 66, 49, 46, 60, 65, 51,
]}
# fmt: on
_AR = {"order": [1, 0, 0]}
_AIRLINE = {"order": [0, 1, 1], "seasonal_order": [0, 1, 1, 4], "box_cox": {"power": 0}}
_STORED = {"order": [1, 0, 1], "coefficients": {"ar1": 0.7, "ma1": 0.1, "mean": 20}, "sigma2": 1}

EXAMPLES: dict[str, list[Any]] = {
    "auto_forecast": [{"series": _QUARTERS, "forecast": {"horizon": 4, "levels": [0.8, 0.95]}}],
    "forecast_many": [
        {
            "items": [{"keys": {"shop": "north"}, "series": _QUARTERS}, {"keys": {"shop": "south"}, "series": _SMALL}],
            "forecast": {"horizon": 4},
            "groups": [[]],
        }
    ],
    "fit": [
        {"series": _LEVELS, "model": _AR, "forecast": {"horizon": 3}},
        {"series": _QUARTERS, "model": _AIRLINE, "forecast": {"horizon": 4, "levels": [0.8, 0.95]}},
        {"series": {**_LEVELS, "uncertainty": 0.05}, "model": _AR, "method": "moments"},
    ],
    "fit_autocorrelations": [
        {"autocorrelations": [0.6, 0.2], "observations": 120, "model": {"order": [2, 0, 0]}, "method": "moments"},
        {"autocorrelations": [0.7], "observations": 200, "model": _AR, "method": "modified_moments"},
    ],
    "forecast": [{"series": _LEVELS, "model": _STORED, "forecast": {"horizon": 3}}],
    "likelihood": [{"series": _LEVELS, "model": _STORED}],
    "surface": [{"series": _LEVELS, "model": {"order": [1, 0, 1]}, "parameters": ["ar1", "ma1"], "points": 5}],
    "identify": [{"series": _QUARTERS, "seasonal_differences": 1}],
    "select": [{"series": _QUARTERS, "forecast": {"horizon": 4}}],
    "backtest": [{"series": _LEVELS, "model": _AR, "horizon": 3, "windows": 5}],
    "process": [{"model": _STORED, "lags": 6, "simulate": {"length": 20, "seed": 1}}],
    "batch": [
        {"jobs": [{"id": "a", "fit": {"series": _LEVELS, "model": _AR}}, {"id": "b", "select": {"series": _QUARTERS}}]}
    ],
}


def examples(operation: str) -> ConfigDict:
    return ConfigDict(json_schema_extra={"examples": EXAMPLES[operation]})
