"""The models in a file: one that was saved or written by hand, or the answers that --json printed."""

import re
import sys
from decimal import Decimal
from typing import Any, TypeAlias

from arbima import ArbimaError
from arbima_service.limits import Limits
from arbima_service.problems import invalid
from arbima_service.schemas.text.reading import read_json

Stored: TypeAlias = dict[str | None, Any]

_OWN_NAME = re.compile(r"mean|s?(ar|ma)\d+")  # of the model itself, whatever the file calls its columns


def stored_models(text: bytes, limits: Limits) -> Stored:
    """By column where the file holds the answers for many, and otherwise under None."""
    try:
        document = read_json(text, limits, "The model file")
    except ArbimaError as error:
        raise ArbimaError(error.code, error.detail, "/model") from None
    match document:
        case {"results": [*results]}:
            return {str(result.get("id")): _model_in(result) for result in results if isinstance(result, dict)}
    return {None: _model_in(document)}


def _model_in(document: Any) -> Any:
    for name in ("auto_forecast", "select", "fit", "model"):
        if isinstance(document, dict) and name in document:
            document = document[name]
    return document


def model_for(column: str | None, stored: Stored, automatic: bool = False) -> Any:
    model = stored.get(column, stored.get(None))
    members = model if isinstance(model, dict) else {}
    if "scales" in members and not automatic:
        raise invalid("The model file holds an automatic model. Give it to arbima auto.", "/model")
    if "order" in members and automatic:
        raise invalid("The model file holds one ARIMA model. Give it to arbima forecast.", "/model")
    if not members.keys() & {"order", "scales"}:
        raise invalid(
            f"The model file holds no {f'model for the column {column!r}' if column else 'single model'}.", "/model"
        )
    return model


def delays_in(model: Any) -> dict[str, int]:
    """The delay of each regressor that has a transfer. What is malformed is left for the request's own checks."""
    transfers = model.get("transfers") if isinstance(model, dict) else None
    if not isinstance(transfers, list):
        return {}
    delays = {}
    for transfer in transfers:
        match transfer:
            case {"regressor": str(name), "delay": int() | Decimal() as delay} if 0 <= delay < sys.maxsize:
                delays[name] = int(delay)
            case {"regressor": str(name)}:
                delays[name] = 0
    return delays


def named_in(stored: Stored, columns: list[str]) -> list[str]:
    """The columns that a stored model has as regressors."""
    names: set[str] = set()
    for model in stored.values():
        match model:
            case {"coefficients": dict(coefficients)}:
                names.update(coefficients, delays_in(model))
            case {"regressors": list(regressors)}:
                names.update(map(str, regressors))
    return [name for name in columns if name in names and not _OWN_NAME.fullmatch(name)]
