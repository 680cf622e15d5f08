"""Flagging a series without noise when the caller has chosen the model."""

from arbima.floating.process import as_vector
from arbima.floating.screening import first_steps_recur
from arbima.model.errors import ArbimaError
from arbima.model.inputs.selection import SelectOptions
from arbima.model.inputs.series import Series
from arbima.model.inputs.spec import Model
from arbima.model.results.parts import Notice
from arbima.preparation import box_cox
from arbima.preparation.design import Design
from arbima.preparation.prepare import prepare
from arbima.selection.exact_patterns import OF_SIZE, OF_SPREAD, exact_model, name_pattern, pattern_designs

_EVERY_PATTERN = SelectOptions()


def pattern_warnings(design: Design) -> list[Notice]:
    model = pattern_in_values(design, design.model.seasonal[3])
    if model is None:
        return []
    mean = " with a mean" if model.has_mean else ""
    message = (
        f"{name_pattern(model, False)}, with no noise for a model to describe. "
        f"{model}{mean} continues it exactly, and selection finds that model."
    )
    return [Notice("exact_pattern", message)]


def pattern_in_values(design: Design, period: int) -> Model | None:
    """The model of a constant, a line or a repeating pattern in the values themselves, whatever the regressors are."""
    if not _first_steps_recur(design):
        return None
    try:
        level = prepare(Series(design.series.values), Model(box_cox=design.model.box_cox), spare=0)
    except ArbimaError:  # the values differ by less than doubles can hold, which the caller's model may not mind
        return None
    return exact_model(level, pattern_designs(level, period, _EVERY_PATTERN))


def _first_steps_recur(design: Design) -> bool:
    """Every such pattern passes this. Most other series fail it at once, whereas the whole test outlasts a fit."""
    values = box_cox.transform(design.series.values.doubles, design.model.power)
    return first_steps_recur(as_vector(values), OF_SPREAD * design.scale, OF_SIZE)
