"""Choosing a model: the differencing first, then the orders and the mean by an information criterion."""

from contextlib import suppress
from dataclasses import dataclass, field, replace
from typing import Literal

from arbima.floating.search.optima import at_best_delta
from arbima.model.errors import ArbimaError
from arbima.model.inputs.options import Deadline
from arbima.model.inputs.selection import SelectOptions
from arbima.model.inputs.series import Series
from arbima.model.inputs.spec import Model
from arbima.model.results.identification import Differencing
from arbima.model.results.parts import Notice
from arbima.preparation.layout import Layout
from arbima.preparation.prepare import prepare
from arbima.selection import order_search
from arbima.selection.candidates import MA_UNIT_ROOTS, Scoreboard, Trial
from arbima.selection.exact_patterns import exact_model, name_pattern, pattern_designs
from arbima.selection.outliers.regression import Regression, pilot
from arbima.selection.outliers.search import find_outliers
from arbima.selection.outliers.shocks import Shock, as_event
from arbima.selection.search_space import SearchSpace, level_design, search_space

_DEFAULTS = SelectOptions()


@dataclass(frozen=True)
class Choice:
    model: Model
    criterion: Literal["aicc", "aic", "bic"]
    differencing: Differencing
    warnings: list[Notice]
    board: Scoreboard | None = None  # None for an exact pattern, which needs no search
    shocks: list[Shock] = field(default_factory=list)

    @property
    def initial(self) -> dict[str, float]:
        """The optimum that was scored."""
        if self.board is None:
            return {}
        arma = self.board.best().arma
        return {slot.name: slot.sign * float(arma[slot.index]) for slot in Layout.of(self.model).slots[: len(arma)]}


def choose(series: Series, period: int, options: SelectOptions, deadline: Deadline) -> Choice:
    level = level_design(series, period, options)
    if model := exact_model(level, pattern_designs(level, period, options)):
        return _exact(series, model, options)
    if options.outliers:
        return _with_outliers(series, level.model, period, replace(options, outliers=False), deadline)
    space = search_space(level, period, options)
    if model := exact_model(level, reversed(space.designs)):
        return _exact(series, model, options)
    excused = MA_UNIT_ROOTS if options.allow_ma_unit_root else frozenset()
    board = Scoreboard(space.bases, period, space.criterion, deadline, excused)
    search = order_search.stepwise if options.stepwise else order_search.grid
    search(board, space.bounds)
    return Choice(board.best().model, space.criterion, space.differencing, _warnings(board, space), board)


def choose_quickly(series: Series, period: int, deadline: Deadline) -> Trial:
    """For one member among many, whose best order matters less."""
    space = search_space(level_design(series, period, _DEFAULTS), period, _DEFAULTS)
    board = Scoreboard(space.bases, period, space.criterion, deadline)
    order_search.stepwise(board, space.bounds, thorough=False)
    return board.best()


def _with_outliers(series: Series, terms: Model, period: int, options: SelectOptions, deadline: Deadline) -> Choice:
    """A gross outlier fools the tests of differencing, so a pilot model screens for them. The winner tests again."""

    def given(shocks: list[Shock]) -> Choice:
        events = [*options.events, *(as_event(shock, series) for shock in shocks)]
        return replace(choose(series, period, replace(options, events=events), deadline), shocks=shocks)

    screened: list[Shock] = []
    with suppress(ArbimaError):  # too few values for the pilot
        screened = find_outliers(pilot(series, terms, period, deadline), deadline)[0]
    first = given(screened)
    if first.board is None or deadline.remaining <= 0:
        return first
    design = at_best_delta(prepare(series, replace(first.model, events=options.events)), deadline)
    clean = Regression(design, first.board.best().arma)
    shocks = find_outliers(clean, deadline, screened)[0]
    return first if shocks == screened or deadline.remaining <= 0 else given(shocks)


def _exact(series: Series, model: Model, options: SelectOptions) -> Choice:
    pattern = name_pattern(model, bool(series.regressors))
    message = f"{pattern}, so no other model was tried. The forecasts continue it, and their limits allow for no noise."
    differencing = Differencing(model.order[1], model.seasonal[1], f"{pattern}.")
    return Choice(model, options.criterion, differencing, [Notice("exact_pattern", message)])


def _warnings(board: Scoreboard, space: SearchSpace) -> list[Notice]:
    warnings = list(space.warnings)
    late = sum(trial.reason is not None and trial.reason.code == "time_limit" for trial in board.trials.values())
    if late:
        message = (
            f"Time ran out before {late} of the candidates were fitted, so a better model may exist. "
            "Raise time_limit, or lower the search bounds."
        )
        warnings.append(Notice("selection_cut_short", message))
    return warnings + _left_out_warnings(board.better_left_out(), space.criterion)


def _left_out_warnings(better: list[tuple[Trial, float]], criterion: str) -> list[Notice]:
    """Names the best of them, and the best that only its MA roots bar."""
    if not better:
        return []
    best, _ = better[0]
    sentences = []
    if best.reason and not best.faults <= MA_UNIT_ROOTS:
        sentences.append(
            f"Another candidate, {best.model}, scored better but was left out, for a fault of its own "
            f"({best.reason.code}) that its entry in candidates explains. The chosen model does not have that fault."
        )
    for trial, lead in better:
        if trial.faults <= MA_UNIT_ROOTS:
            sentences.append(
                f"{trial.model} scored better by {lead:.3g} in {criterion}, but was left out for an MA root on "
                "or near the unit circle, which often means a fixed trend or seasonal pattern. Set allow_ma_unit_root "
                "to let such a model win."
            )
            break
    return [Notice("candidate_left_out", " ".join(sentences))]
