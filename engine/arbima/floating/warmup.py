"""Compiling the kernels, or loading them, before the first real fit."""

import sys
import threading
from collections.abc import Callable

import numba
import numpy as np
from numba.core import event
from numba.core.dispatcher import Dispatcher

from arbima.floating import double_double, process, screening, structural
from arbima.floating.cache import compile_lock, is_cached
from arbima.floating.criterion import Criterion
from arbima.floating.likelihood import evaluate, passes
from arbima.floating.likelihood.problem import pose
from arbima.floating.likelihood.slopes import LikelihoodSlopes
from arbima.floating.search import descent, newton, periodogram, regression, starts
from arbima.floating.search.optima import search
from arbima.model.inputs.series import Series
from arbima.model.inputs.spec import Model
from arbima.preparation.prepare import prepare

_KERNELS = (
    descent.descend,
    double_double.add_correlations,
    double_double.add_product,
    double_double.filtered,
    double_double.inverse,
    passes.equalise,
    passes.filtered_rows,
    passes.final_gain,
    passes.recursive_residuals,
    passes.run,
    newton.polish,
    periodogram.pairs_at_extremes,
    process.causal_half,
    process.rational_filter,
    regression.hannan_rissanen,
    screening.first_steps_recur,
    screening.proportional_gain,
    screening.sizes_and_levels,
    starts.with_factors,
    structural.deviance,
    structural.gains,
    structural.information,
    structural.innovations,
    structural.scores,
)
_warm = threading.Event()


def is_compiled() -> bool:
    """Whether `warm_up` has only to load the kernels, which takes about a second."""
    return bool(numba.config.DISABLE_JIT) or all(is_cached(kernel) for kernel in _KERNELS)


def warm_up(progress: Callable[[int, int], None] | None = None) -> None:
    """Runs every kernel, once in a process. The first call of a fit or a forecast does so by itself.

    If they must be compiled first, `progress(done, total)` is told how many functions are ready: with 0 at once, then
    a few times a second, and with `total` at the end. It is not called when they need only be loaded.
    """
    if _warm.is_set() or numba.config.DISABLE_JIT:
        return
    if is_compiled():
        _exercise()
    else:
        _compile(progress or (lambda _done, _total: None))
    _warm.set()


def _compile(progress: Callable[[int, int], None]) -> None:
    counter = _Counter(progress)
    counter.report(0, counter.total)
    with compile_lock(), event.install_listener("numba:compile", counter):
        _exercise()
    counter.report(counter.total, counter.total)


class _Counter(event.Listener):  # type: ignore[misc]
    """Counts our own functions as numba finishes them."""

    def __init__(self, report: Callable[[int, int], None]) -> None:
        modules = [module for name, module in list(sys.modules.items()) if name.startswith("arbima.floating.")]
        members = [getattr(member, "dispatcher", member) for module in modules for member in vars(module).values()]
        self.waiting = {member for member in members if isinstance(member, Dispatcher)}
        self.report = report
        self.total = len(self.waiting) + 1

    def on_start(self, _: event.Event) -> None:
        pass

    def on_end(self, compiled: event.Event) -> None:
        if compiled.data["dispatcher"] in self.waiting:
            self.waiting.remove(compiled.data["dispatcher"])
            self.report(self.total - 1 - len(self.waiting), self.total)


def _exercise_structural() -> None:
    noise = np.full(5, 0.25)
    extra = np.zeros((4, 3))
    table = np.empty((4, 10))
    errors = np.empty((4, 1))
    structural.deviance(noise, extra, np.arange(4.0), np.ones(4), table)
    structural.gains(noise, extra, table)
    structural.innovations(table, 0.25, np.ones((4, 1)), errors)
    structural.scores(table, 0.25, errors, np.empty((4, 1)))
    structural.information(table, 0.25, np.empty((4, 4)))


def _exercise() -> None:
    _exercise_structural()
    values = np.sin(np.arange(40.0) ** 2)
    values[0] = np.nan
    design = prepare(Series(values), Model((2, 1, 2)))
    best = search(design, Criterion.LIKELIHOOD)[0]
    evaluate.innovations(design, best.arma, best.beta)
    passes.final_gain(pose(design, Criterion.LIKELIHOOD), best.arma)
    passes.filtered_rows(pose(design, Criterion.LIKELIHOOD), best.arma)
    screening.first_steps_recur(values, 0.0, 0.0)
    screening.proportional_gain(*screening.sizes_and_levels(values, values), 1.0, 1.0)
    LikelihoodSlopes(design, design.response[None].astype(complex)).at(best.arma.astype(complex))
    process.autocovariances(np.ones(1), np.ones(1), 1)
