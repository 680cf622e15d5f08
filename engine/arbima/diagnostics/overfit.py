"""Box and Jenkins' check by overfitting: does one more AR term, or one more MA term, earn its place?"""

import math
from dataclasses import replace
from typing import Literal

import numpy as np

from arbima.diagnostics.checks import information_criteria
from arbima.diagnostics.residual_tests import chi_squared_tail
from arbima.estimators.protocol import Estimator
from arbima.model.errors import ArbimaError
from arbima.model.estimate import Estimate
from arbima.model.inputs.options import Deadline, FitOptions, Method
from arbima.model.inputs.spec import Model
from arbima.model.results.diagnostics import ExtraTerm, Overfit
from arbima.preparation.design import Design
from arbima.preparation.prepare import prepare

_LEVEL = 0.05
_TIME_SHARE = 0.3  # of what remains, for each refit; the proof comes after them


def overfit(design: Design, found: Estimate, estimator: Estimator, options: FitOptions, deadline: Deadline) -> Overfit:
    """Refits by the fit's own method. A refit that fails spoils neither the other one nor the fit."""
    terms = []
    for name, model in (_larger(design.model, "ar"), _larger(design.model, "ma")):
        term = ExtraTerm(name=name, order=list(model.order))
        share = Deadline.after(deadline.remaining * _TIME_SHARE)
        try:
            larger = prepare(design.series, model).at(design.delta)
            terms.append(_tested(term, larger, design, found, estimator, options, share))
        except ArbimaError as error:
            terms.append(replace(term, failure=error.detail))
    return Overfit(ar=terms[0], ma=terms[1], summary=_summary(*terms))


def _larger(model: Model, kind: Literal["ar", "ma"]) -> tuple[str, Model]:
    p, d, q = model.order
    if kind == "ar":
        lags = None if model.ar_lags is None else [*model.ar_lags, p + 1]
        return f"ar{p + 1}", replace(model, order=(p + 1, d, q), ar_lags=lags)
    lags = None if model.ma_lags is None else [*model.ma_lags, q + 1]
    return f"ma{q + 1}", replace(model, order=(p, d, q + 1), ma_lags=lags)


def _tested(
    term: ExtraTerm,
    larger: Design,
    design: Design,
    found: Estimate,
    estimator: Estimator,
    options: FitOptions,
    deadline: Deadline,
) -> ExtraTerm:
    if options.optimises:
        # From the fit itself, so that the larger model cannot come out worse.
        slots = design.layout.free[: len(design.layout.free_arma)]
        start = {slot.name: slot.sign * float(found.arma[slot.index]) for slot in slots}
        options = replace(options, initial={**start, term.name: 0.0})
    _check_time(deadline)
    refit = estimator.estimate(larger, options, deadline)
    term = _with_estimate(term, larger, refit)
    if not options.optimises:
        statistic = ((term.estimate or 0) / term.std_error) ** 2 if term.std_error else None
    elif options.method == Method.MAXIMUM_LIKELIHOOD:
        term, statistic = _likelihood_ratio(term, larger, refit, found)
    else:
        # The smaller model again, as the larger one with a zero, since a conditional sum starts after the AR degree.
        with_zero = replace(larger.model, fixed={**larger.model.fixed, term.name: 0})
        smaller = prepare(larger.series, with_zero).at(design.delta)
        before = estimator.estimate(smaller, replace(options, initial=start), deadline)
        ratio = before.sum_of_squares / refit.sum_of_squares if refit.sigma2 else None
        statistic = ratio and max(0.0, refit.sum_of_squares / refit.sigma2 * math.log(ratio))
    _check_time(deadline)
    if statistic is None or not math.isfinite(statistic):
        return replace(term, failure="The refit gives no usable test statistic.")
    p_value = chi_squared_tail(statistic, 1)
    return replace(term, needed=p_value < _LEVEL, statistic=statistic, p_value=p_value)


def _check_time(deadline: Deadline) -> None:
    if deadline.remaining <= 0:
        raise ArbimaError("time_limit", "Time ran out before the refit was done. Raise time_limit.")


def _with_estimate(term: ExtraTerm, larger: Design, refit: Estimate) -> ExtraTerm:
    place, slot = next((i, slot) for i, slot in enumerate(larger.layout.free) if slot.name == term.name)
    variance = np.nan if refit.covariance is None else refit.covariance[place, place]
    error = math.sqrt(variance) if 0 < variance < math.inf else None
    return replace(term, estimate=slot.sign * float(refit.arma[slot.index]), std_error=error)


def _likelihood_ratio(
    term: ExtraTerm, larger: Design, refit: Estimate, found: Estimate
) -> tuple[ExtraTerm, float | None]:
    after, before = (fit.optima[0].log_likelihood if fit.optima else None for fit in (refit, found))
    if after is None or before is None:
        return term, None
    _, aicc, _ = information_criteria(after, larger.layout.estimated, larger.observations)
    return replace(term, log_likelihood=after, aicc=aicc), max(0.0, 2 * (after - before))


def _summary(ar: ExtraTerm, ma: ExtraTerm) -> str:
    needed = sorted((term for term in (ar, ma) if term.needed), key=lambda term: -(term.statistic or 0))
    untested = "".join(f" {term.name} could not be tested." for term in (ar, ma) if term.needed is None)
    if needed:
        other = f", and {needed[1].name} would also help" if needed[1:] else ""
        return f"The term {needed[0].name} is needed{other}. Try order {needed[0].order}.{untested}"
    if not untested:
        return f"Neither {ar.name} nor {ma.name} is needed."
    return ("".join(f"{term.name} is not needed." for term in (ar, ma) if term.needed is False) + untested).strip()
