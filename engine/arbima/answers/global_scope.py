"""The steps of a global proof: bound the likelihood of every model, and move to a better optimum if one turns up."""

import math
from collections.abc import Callable
from dataclasses import replace
from decimal import Decimal

import numpy as np
from flint import arb

from arbima.estimators.optimising import optimise
from arbima.floating.criterion import Criterion
from arbima.interval.arithmetic.ladder import working
from arbima.interval.bound.claim import attained, bounded
from arbima.interval.bound.cover import Cover
from arbima.interval.bound.floor import floor
from arbima.interval.bound.problem import BITS, Problem
from arbima.interval.bound.region import FINE_MARGIN, MARGIN
from arbima.interval.claims import GAP
from arbima.model.estimate import Estimate
from arbima.model.inputs.numbers import FloatArray
from arbima.model.inputs.options import Deadline, FitOptions
from arbima.model.results.fits import Fit
from arbima.model.results.parts import Notice, Reason, Status, Unproved
from arbima.preparation.design import Design
from arbima.preparation.polynomials import factors

Answerer = Callable[[Estimate, FitOptions], Fit]

_DIGITS = 12  # of the log-likelihood that the bound is held against
# In F, which is −2 log-likelihood: how near the bound is brought, and the least gain that is worth a new search.
_SLACK, _GAIN = 1.8e-6, 1e-7
_NEAR_CIRCLE = 0.999  # of an inverse AR root
_SPARE_SHARE, _MOST_SPARE = 0.1, 1.0  # of the time that remains, and in seconds
# A fit that leaves less than this share of the variance has only so many cells in which to bound every one.
_NEARLY_PERFECT, _PATIENCE = 1e-9, 5_000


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
        self.answer, self.design, self.options, self.deadline = answer, design, options, deadline
        self.found, self.fit = found, answer(found, options)
        self.reached: arb | None = None  # the fit's log-likelihood, if it could be enclosed

    def run(self) -> None:
        """Leaves the best answer in `fit`, and raises Unproved unless the bound came down to it."""
        design = self.design
        if design.series.uncertainties is not None:
            raise Unproved(Reason.UNSUPPORTED, "the bound is for exact data, and these carry an uncertainty")
        if self.fit.log_likelihood is None:
            raise Unproved(Reason.PERFECT_FIT, "the fit is perfect, so the likelihood has no bound")
        with working(BITS, self.deadline):
            problem = Problem.of(design, design.natural_beta(self.found.beta), margin=_margin(design, self.found))
        cover, loose = Cover(problem), floor(problem)
        stop = self._search(cover)
        stray = self._stray(problem.region.margin)
        reached = None if stray else self.reached
        self.fit, closed = bounded(self.fit, design, problem, max(cover.bound, loose), reached)
        if not closed:
            stop = stray if stray and stop.reason is not Reason.PERFECT_FIT else stop
            raise Unproved(stop.reason, f"{stop.why}; {self._state()}")

    def _search(self, cover: Cover) -> Unproved:
        """Gives the reason why the bound is no lower."""
        problem, deadline = cover.problem, spared(self.deadline)
        best = self._criterion(problem)
        nearly_perfect = self.found.sigma2 < _NEARLY_PERFECT * np.mean(problem.rows.mid[-1] ** 2)
        while cover.has_time(deadline):
            if not cover.refine(best - _SLACK, deadline):
                return Unproved(Reason.PRECISION_EXHAUSTED, "the optimiser, or rounding in doubles, allows no better")
            if cover.best < best - _GAIN:
                best = cover.best
                if self._improved(problem.region.arma(cover.best_point).mid, deadline):
                    best = min(best, self._criterion(problem))
            if cover.crowded:
                return Unproved(Reason.TOO_LARGE, "the search is out of room, so try a smaller model")
            if nearly_perfect and cover.cells > _PATIENCE and cover.bound == -math.inf:
                why = "the fit is nearly perfect, which the search cannot resolve, so try differencing or a trend"
                return Unproved(Reason.PERFECT_FIT, why)
        return Unproved(Reason.TIME_LIMIT, "time ran out, so raise time_limit or try a smaller model")

    def _criterion(self, problem: Problem) -> float:
        """F at the fit, as a target. A fit that cannot be enclosed still gets its bound."""
        try:
            value = self.reached = attained(self.fit, self.design, self.deadline)
        except Unproved:
            self.reached, value = None, arb(self.fit.log_likelihood.estimate if self.fit.log_likelihood else -math.inf)
        with working(BITS):
            return float(problem.criterion(value).upper())

    def _improved(self, seed: FloatArray, deadline: Deadline) -> bool:
        found = optimise(self.design, Criterion.LIKELIHOOD, self.options, deadline, [seed])
        new, old = found.optima[0].log_likelihood, self.found.optima[0].log_likelihood
        if new is None or old is None or new <= old:
            return False
        self.found, self.fit = found, self.answer(found, self.options)
        return True

    def _stray(self, margin: Decimal) -> Unproved | None:
        """A fit that the search leaves out is not called the best, since its likeliest rivals are left out too.

        The exception is a likelihood with no maximum, whose fit is the end of a ridge that the search does cover.
        """
        ridge = any(warning.code == "no_maximum" for warning in self.fit.warnings)
        if ridge and self.fit.certificate.status is not Status.PROVED:
            return None
        if _largest_inverse_root(self.design, self.found) * float(margin) <= 1:
            return None
        why = f"it has an AR root of modulus below {margin}, where the search does not go, so try differencing"
        return Unproved(Reason.UNSUPPORTED, why)

    def _state(self) -> str:
        bound, value = self.fit.certificate.log_likelihood_bound, self.fit.log_likelihood
        if bound is None or value is None:
            return "no bound was reached"
        excess = float(Decimal(bound)) - value.estimate
        if excess < float(GAP):
            return "the models that the bound covers are no better"
        return f"the bound is still {excess:.3g} above its log-likelihood"
