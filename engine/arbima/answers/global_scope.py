"""Steering a global proof, and moving to a better optimum if one turns up. `interval.bound` decides the claim."""

import math
from collections.abc import Callable
from dataclasses import replace
from decimal import Decimal

import numpy as np

from arbima.estimators.optimising import optimise
from arbima.floating.criterion import Criterion
from arbima.hints.scout import Scout
from arbima.interval.bound.claim import Candidate
from arbima.interval.bound.cover import Cover
from arbima.interval.bound.problem import Problem, posed
from arbima.interval.bound.space import FINE_MARGIN, MARGIN
from arbima.interval.claims import GAP
from arbima.model.estimate import Estimate
from arbima.model.inputs.numbers import FloatArray
from arbima.model.inputs.options import Deadline, FitOptions
from arbima.model.results.fits import Fit
from arbima.model.results.parts import Notice, Reason, Unproved
from arbima.preparation.design import Design
from arbima.preparation.polynomials import factors

Answerer = Callable[[Estimate, FitOptions], Fit]

_DIGITS = 12  # of the log-likelihood that the bound is held against
_SLACK = 1.8e-6  # how near the bound is brought, in F, which is −2 log-likelihood
_GAIN = 1e-7  # the least fall of F that is worth a new search
_NEAR_CIRCLE = 0.999  # of an inverse AR root
_SPARE_SHARE = 0.1  # of the time that remains
_MOST_SPARE = 1.0  # seconds
_NEARLY_PERFECT = 1e-9  # the share of the variance that such a fit leaves
_PATIENCE = 5_000  # the cells that a nearly perfect fit may take before every one has a bound


def prove_globally(
    answer: Answerer, design: Design, found: Estimate, options: FitOptions, deadline: Deadline
) -> tuple[Fit, Estimate]:
    """`answer` describes an estimate and proves it locally. That comes first; the bound has the rest of the time."""
    include = None if options.include is None else [*options.include, "log_likelihood", "parameters"]
    options = replace(options, digits=max(options.digits, _DIGITS), include=include)
    search = _Search(answer, design, found, options, deadline)
    try:
        search.run()
    except Unproved as failure:
        why = f"The optimum is not proved to be global: {failure.why}."
        return replace(search.fit, warnings=[*search.fit.warnings, Notice("not_global", why)]), search.found
    return search.fit, search.found


def spared(deadline: Deadline) -> Deadline:
    """A little earlier, which leaves time to write the answer."""
    return Deadline(deadline.end - min(max(deadline.remaining, 0.0) * _SPARE_SHARE, _MOST_SPARE))


def _largest_inverse_root(design: Design, found: Estimate) -> float:
    """Of the AR factors that have a free coefficient."""
    layout = design.layout
    free = layout.split([index in layout.free_arma for index in range(layout.arma_size)])
    parts = [part for part, places in zip(factors(layout, found.arma)[::2], free[::2], strict=True) if any(places)]
    return max((float(np.abs(np.roots([1.0, *-part])).max()) for part in parts), default=0.0)


def _margin(design: Design, found: Estimate) -> Decimal:
    """A fit beside the circle gets a finer margin, if it must, or is small enough to afford five times the cells."""
    limit = _NEAR_CIRCLE if len(design.layout.free_arma) <= 2 else 1 / float(MARGIN)
    return FINE_MARGIN if _largest_inverse_root(design, found) > limit else MARGIN


class _Search:
    def __init__(
        self, answer: Answerer, design: Design, found: Estimate, options: FitOptions, deadline: Deadline
    ) -> None:
        self.answer = answer
        self.design = design
        self.options = options
        self.deadline = deadline
        self.found = found
        self.fit = answer(found, options)

    def run(self) -> None:
        """Leaves the best answer in `fit`, and raises Unproved unless the bound came down to it."""
        if self.fit.log_likelihood is None:
            raise Unproved(Reason.PERFECT_FIT, "the fit is perfect, so the likelihood has no bound")
        margin = _margin(self.design, self.found)
        cover = Cover(posed(self.design, self.design.natural_beta(self.found.beta), margin, self.deadline))
        stop = self._search(cover)
        self.fit, closed = self.candidate.bounded(cover)
        if closed:
            return
        if stop.reason is not Reason.PERFECT_FIT and self.candidate.is_left_out(margin):
            why = f"it has an AR root of modulus below {margin}, where the search does not go, so try differencing"
            stop = Unproved(Reason.UNSUPPORTED, why)
        raise Unproved(stop.reason, f"{stop.why}; {self._state()}")

    def _search(self, cover: Cover) -> Unproved:
        """Gives the reason why the bound is no lower."""
        problem = cover.problem
        scout = Scout(cover)
        deadline = spared(self.deadline)
        best = self._nominate(problem)
        nearly_perfect = self.found.sigma2 < _NEARLY_PERFECT * np.mean(problem.rows.mid[-1] ** 2)
        while cover.has_time(deadline):
            if not cover.refine(best - _SLACK, scout.advise, deadline):
                return Unproved(Reason.PRECISION_EXHAUSTED, "the optimiser, or rounding in doubles, allows no better")
            if scout.best < best - _GAIN:
                best = scout.best
                if self._improved(scout.best_arma, deadline):
                    best = min(best, self._nominate(problem))
            if scout.crowded:
                return Unproved(Reason.TOO_LARGE, "the search is out of room, so try a smaller model")
            if nearly_perfect and cover.cells > _PATIENCE and cover.bound == -math.inf:
                why = "the fit is nearly perfect, which the search cannot resolve, so try differencing or a trend"
                return Unproved(Reason.PERFECT_FIT, why)
        return Unproved(Reason.TIME_LIMIT, "time ran out, so raise time_limit or try a smaller model")

    def _nominate(self, problem: Problem) -> float:
        """Makes the present fit the candidate, and gives its F."""
        self.candidate = Candidate.of(self.fit, self.design, self.deadline)
        return self.candidate.criterion(problem)

    def _improved(self, seed: FloatArray, deadline: Deadline) -> bool:
        found = optimise(self.design, Criterion.LIKELIHOOD, self.options, deadline, [seed])
        new = found.optima[0].log_likelihood
        old = self.found.optima[0].log_likelihood
        if new is None or old is None or new <= old:
            return False
        self.found = found
        self.fit = self.answer(found, self.options)
        return True

    def _state(self) -> str:
        bound = self.fit.certificate.log_likelihood_bound
        value = self.fit.log_likelihood
        if bound is None or value is None:
            return "no bound was reached"
        excess = float(Decimal(bound)) - value.estimate
        if excess < float(GAP):
            return "the models that the bound covers are no better"
        return f"the bound is still {excess:.3g} above its log-likelihood"
