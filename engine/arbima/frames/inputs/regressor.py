"""A regressor that is given apart from any frame."""

from dataclasses import dataclass
from typing import Any

from arbima.model.errors import require


@dataclass(frozen=True, eq=False)
class Regressor:
    """One entry of a dict of regressors, for when a bare column does not say enough.

    `labels` make a category, whatever their type. With `times` it is lined up by date, and may reach past the series.
    """

    values: Any = None
    labels: Any = None
    times: Any = None

    def __post_init__(self) -> None:
        require((self.values is None) != (self.labels is None), "A regressor has values or labels, and not both.")
