"""Refusing designs whose unknowns the data cannot tell apart."""

import numpy as np

from arbima.model.errors import ArbimaError
from arbima.model.inputs.numbers import FloatArray, IntArray
from arbima.model.inputs.spec import Model
from arbima.preparation.design import Design
from arbima.preparation.terms import event_positions, term_pointer

# A column with less than this share of its length left would cost the normal equations all their digits.
_INDEPENDENT = 1e-7


def check_gaps(gaps: IntArray, length: int, model: Model) -> None:
    """Each seasonal difference takes one value of every season to fix that season's level."""
    _, differences, _, period = model.seasonal
    seen = np.bincount(np.delete(np.arange(length), gaps) % period, minlength=period)
    if seen.min() < differences:
        raise ArbimaError(
            "too_few_observations",
            f"Season {seen.argmin() + 1} of {period} has {seen.min()} observed values, and seasonal differencing "
            f"needs {differences}. Give more values, or use seasonal AR or Fourier terms in its place.",
            "/series/values",
        )


def check_rank(design: Design) -> None:
    """Names the first column that the mean, the gaps and the columns before it already explain."""
    if not design.has_regression:
        return
    left = np.abs(np.diag(np.linalg.qr(without_gaps(design, design.columns).T, mode="r")))
    names = [slot.name for slot in design.layout.beta_slots if slot.fixed is None]
    for index in np.flatnonzero(left < _INDEPENDENT * np.sqrt(len(design.response)))[:1]:
        name = names[index]
        given = list(design.series.regressors)
        inputs = {omega: filter_.name for filter_ in design.layout.filters for omega in filter_.omega_names}
        source = inputs.get(name, name)
        raise ArbimaError(
            "collinear_regressors",
            f"The regressor {name!r} {_fault(design, index, names)}. Remove it, or fix its coefficient.",
            f"/series/regressors/{given.index(source)}" if source in given else term_pointer(design.model, name),
        )


def without_gaps(design: Design, rows: FloatArray) -> FloatArray:
    """What is left of each row once the gap corrections have explained all that they can."""
    if not len(design.gaps):
        return rows
    from scipy import sparse  # slow to import, and seldom needed
    from scipy.sparse.linalg import splu

    lags = np.flatnonzero(design.differencing)
    shape = (len(design.response), len(design.series))
    operator = sparse.diags_array(design.differencing[lags], offsets=design.model.lost - lags, shape=shape)
    effects = operator.tocsc()[:, design.gaps]
    solver = splu((effects.T @ effects).tocsc())
    for _ in range(2):  # the second pass removes the round-off of the first
        rows = rows - (effects @ solver.solve(effects.T @ rows.T)).T
    return rows


def _fault(design: Design, index: int, names: list[str]) -> str:
    after = " after differencing" if design.model.lost else ""
    places = dict(zip((x.name for x in design.model.events), event_positions(design.series, design.model), strict=True))
    if places.get(names[index], 0) not in range(len(design.series)):
        return f"lies outside the {len(design.series)} values of the series, so they say nothing of its size"
    if places.get(names[index]) in design.gaps and names[index].startswith("spike"):
        return "lies at a gap, so nothing shows its size"
    if not design.columns[index].any():
        return f"is constant{after}, like the mean" if design.column_centres[index] else f"is zero{after}"
    others = [repr(name) for name in names[:index]]
    if len(design.gaps):
        others.append("the gaps")
    return f"is a combination of {', '.join(others)}{after}"
