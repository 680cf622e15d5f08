"""A regressor that is given apart from any frame."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from arbima.model.errors import require
from arbima.model.inputs.numbers import Column, Number


@dataclass(frozen=True, eq=False)
class Regressor:
    """One entry of a dict of regressors, for when a bare column does not say enough.

    `labels` make a category, whatever their type. With `times` it is lined up by date, and may reach past the series.
    """

    values: Iterable[Number | np.generic | None] | Column | None = None
    labels: Iterable[object] | None = None
    times: Iterable[object] | None = None

    def __post_init__(self) -> None:
        require((self.values is None) != (self.labels is None), "A regressor has values or labels, and not both.")
