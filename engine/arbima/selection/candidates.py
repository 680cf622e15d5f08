"""Scoring candidate models that share a series and its differencing."""

import time
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from functools import cache
from operator import ge, itemgetter
from typing import NamedTuple

import numpy as np

from arbima.diagnostics.checks import information_criteria
from arbima.estimators.optimum_warnings import root_warnings
from arbima.floating.criterion import Criterion
from arbima.floating.roots import check_roots
from arbima.floating.search.optima import search
from arbima.model.errors import ArbimaError
from arbima.model.inputs.numbers import FloatArray
from arbima.model.inputs.options import Deadline
from arbima.model.inputs.spec import Model, with_orders
from arbima.model.results.parts import Notice
from arbima.model.results.selection import Candidate, CandidateStatus
from arbima.preparation.design import Design
from arbima.preparation.layout import Layout

_ROUND_OFF = 1e-9  # of a log-likelihood, for each observation
_SAME_OPTIMUM = 1e-4  # log-likelihoods that differ by less
_OUT_OF_TIME = Notice("time_limit", "The time for the search ran out. Raise time_limit to fit this model.")
MA_UNIT_ROOTS = frozenset({"ma_root_on_unit_circle", "ma_root_near_unit_circle"})
_NOT_CONVERGED = Notice("not_converged", "The optimiser did not converge.")


class Shape(NamedTuple):
    """What sets one candidate apart from the others."""

    p: int = 0
    q: int = 0
    seasonal_p: int = 0
    seasonal_q: int = 0
    mean: bool = False

    @property
    def orders(self) -> tuple[int, int, int, int]:
        return self.p, self.q, self.seasonal_p, self.seasonal_q

    def holds(self, other: "Shape") -> bool:
        """Whether `other` is nested in this one."""
        return self != other and all(map(ge, self, other))

    def model(self, base: Model, period: int) -> Model:
        seasonal = [self.seasonal_p, base.seasonal[1], self.seasonal_q, period]
        order = [self.p, base.order[1], self.q]
        return with_orders(base, order, seasonal if any(seasonal[:3]) else None, self.mean)


@dataclass(frozen=True)
class Trial:
    """A candidate that was tried. It failed if it has no likelihood, and is left out if it has one and a reason."""

    shape: Shape
    model: Model
    reason: Notice | None
    arma: FloatArray = field(default_factory=lambda: np.zeros(0))
    log_likelihood: float | None = None
    criteria: dict[str, float | None] = field(default_factory=dict)
    faults: frozenset[str] = frozenset()  # the codes of all that bars it, of which `reason` is the first

    def seed(self, larger: Shape) -> FloatArray:
        """The same process as a point of a larger model."""
        arma = np.zeros(sum(larger.orders))
        source = target = 0
        for mine, theirs in zip(self.shape.orders, larger.orders, strict=True):
            arma[target : target + mine] = self.arma[source : source + mine]
            source += mine
            target += theirs
        return arma


class _Rank(NamedTuple):
    """The least is the best."""

    barred: bool
    criterion: float
    terms: int


class Scoreboard:
    """The candidates so far. None has a lower likelihood than one that is nested in it."""

    def __init__(
        self,
        bases: dict[bool, Design | ArbimaError],
        period: int,
        criterion: str,
        deadline: Deadline,
        excused: frozenset[str] = frozenset(),
    ):
        """`bases` are the designs without AR or MA terms, by whether they have a mean, or why there is none.

        A warning whose code is `excused` does not bar a candidate.
        """
        self._bases = bases
        self._criterion = criterion
        self._deadline = deadline
        self._excused = excused
        plain = next(base.model for base in bases.values() if isinstance(base, Design))
        self._model_of = cache(lambda shape: shape.model(plain, period))
        self._last_seconds = 0.0
        self._searched: set[Shape] = set()
        self._ranks: dict[Shape, _Rank] = {}
        self.trials: dict[Shape, Trial] = {}

    def score(self, shape: Shape) -> None:
        if shape in self.trials:
            return
        base = self._bases[shape.mean]
        model = self._model_of(shape)
        if isinstance(base, ArbimaError):
            self._enter(Trial(shape, model, Notice(base.code, base.detail)))
        elif any(shape.orders) and self._deadline.remaining < self._last_seconds:
            self._enter(Trial(shape, model, _OUT_OF_TIME))
        else:
            started = time.monotonic()
            nested = [trial for trial in self._fitted() if shape.holds(trial.shape)]
            self._record(self._optimise(shape, max(nested, key=_likelihood, default=None)))
            self._last_seconds = time.monotonic() - started

    def search_best(self) -> bool:
        """Gives the leader the wide search of a default fit. False if it has had it, and so is the winner."""
        leader = self.best()
        if leader.shape in self._searched or self._deadline.remaining < self._last_seconds:
            return False
        self._searched.add(leader.shape)
        found = self._optimise(leader.shape, leader, starts=None)
        if _likelihood(found) > _likelihood(leader) + _SAME_OPTIMUM:
            self._record(found)
        return True

    def best(self) -> Trial:
        return self.trials[min(self._ranks, key=self._ranks.__getitem__)]

    def better_left_out(self) -> list[tuple[Trial, float]]:
        """Returns the left-out candidates that would have won, the best first, each with its lead in the criterion."""
        winner = self._ranks[self.best().shape]
        ranks = ((self._ranks[trial.shape]._replace(barred=winner.barred), trial) for trial in self._fitted())
        ahead = sorted((pair for pair in ranks if pair[0] < winner), key=itemgetter(0))
        return [(trial, winner.criterion - rank.criterion) for rank, trial in ahead]

    def candidates(self) -> list[Candidate]:
        ranked = sorted(self.trials.values(), key=lambda trial: self._ranks[trial.shape])
        return [
            describe(
                trial.model, _status(trial, trial is ranked[0]), trial.reason, trial.log_likelihood, trial.criteria
            )
            for trial in ranked
        ]

    def _design(self, shape: Shape) -> Design:
        base = self._bases[shape.mean]
        model = self._model_of(shape)
        assert isinstance(base, Design)
        return replace(base, model=model, layout=Layout.of(model, list(base.series.regressors)))

    def _fitted(self) -> Iterator[Trial]:
        return (trial for trial in self.trials.values() if trial.log_likelihood is not None)

    def _enter(self, trial: Trial) -> None:
        value = trial.criteria.get(self._criterion)
        self.trials[trial.shape] = trial
        self._ranks[trial.shape] = _Rank(trial.reason is not None, np.inf if value is None else value, sum(trial.shape))

    def _record(self, trial: Trial) -> None:
        """Every larger model that `trial` beats starts again from it, the smallest first."""
        self._enter(trial)
        larger = [other.shape for other in self._fitted() if other.shape.holds(trial.shape)]
        for shape in sorted(larger, key=sum):
            if _likelihood(self.trials[shape]) < _likelihood(trial):
                self._record(self._optimise(shape, trial))

    def _optimise(self, shape: Shape, nested: Trial | None, starts: int | None = 1) -> Trial:
        design = self._design(shape)
        seeds = [] if nested is None else [nested.seed(shape)]
        try:
            optimum = search(design, Criterion.LIKELIHOOD, starts=starts, seeds=seeds, deadline=self._deadline)[0]
        except ArbimaError as error:
            return Trial(shape, design.model, Notice(error.code, error.detail))
        stopped = _NOT_CONVERGED if self._deadline.remaining > 0 else _OUT_OF_TIME
        if not optimum.sum_of_squares > 0:
            return Trial(shape, design.model, Notice("singular", "The likelihood has no maximum."))
        likelihood = design.log_likelihood(optimum.sum_of_squares, optimum.log_det)
        floor = -np.inf if nested is None else _likelihood(nested)
        if not likelihood > floor - _ROUND_OFF * design.observations:
            return Trial(shape, design.model, stopped)
        likelihood = max(likelihood, floor)
        values = information_criteria(likelihood, len(design.layout.free), design.observations)
        warnings = root_warnings(check_roots(design.layout, optimum.arma))
        objections = [notice for notice in warnings if notice.code not in self._excused]
        if not optimum.converged:
            objections.append(stopped)
        criteria = dict(zip(("aic", "aicc", "bic"), values, strict=True))
        faults = frozenset(notice.code for notice in objections)
        return Trial(shape, design.model, next(iter(objections), None), optimum.arma, likelihood, criteria, faults)


def describe(
    model: Model,
    status: CandidateStatus,
    reason: Notice | None,
    log_likelihood: float | None,
    criteria: dict[str, float | None],
) -> Candidate:
    mean = (" with drift" if model.lost else " with mean") if model.has_mean else ""
    return Candidate(
        name=f"{model}{mean}",
        order=list(model.order),
        seasonal_order=None if model.seasonal_order is None else list(model.seasonal_order),
        include_mean=model.has_mean,
        status=status,
        reason=reason,
        log_likelihood=log_likelihood,
        aic=criteria.get("aic"),
        aicc=criteria.get("aicc"),
        bic=criteria.get("bic"),
    )


def _likelihood(trial: Trial) -> float:
    return -np.inf if trial.log_likelihood is None else trial.log_likelihood


def _status(trial: Trial, first: bool) -> CandidateStatus:
    if trial.reason is None:
        return CandidateStatus.CHOSEN if first else CandidateStatus.SCORED
    return CandidateStatus.FAILED if trial.log_likelihood is None else CandidateStatus.LEFT_OUT
