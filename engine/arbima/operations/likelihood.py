"""The exact sum of squares and likelihood at given coefficients, and how well doubles do at them."""

import math

import numpy as np

from arbima.diagnostics.algorithms import measured, run_algorithm
from arbima.diagnostics.error_budget import error_budget, precision_warnings
from arbima.floating.criterion import Criterion
from arbima.floating.likelihood.evaluate import evaluate
from arbima.interval.enclosures.likelihood import Figures, proved_likelihood
from arbima.interval.enclosures.stationarity import require_stationary
from arbima.model.errors import ArbimaError
from arbima.model.inputs.numbers import Values
from arbima.model.inputs.options import ProofOptions
from arbima.model.inputs.series import Series, as_series
from arbima.model.inputs.spec import Model
from arbima.model.results.likelihoods import AlgorithmName, Likelihood
from arbima.model.results.parts import NOT_REQUESTED, Certificate, Notice, Quantity, Status, Unproved
from arbima.operations.clock import start_clock
from arbima.preparation.design import Design
from arbima.preparation.origins import on_model_clock
from arbima.preparation.prepare import prepare_fitted

_ZERO = Notice(
    "perfect_fit",
    "The sum of squares is zero, or too small to tell from zero. At zero, the likelihood has no maximum over the "
    "shock variance.",
)
_MAY_BE_ZERO = Notice(
    "likelihood_unbounded",
    "A series within the uncertainty may have a sum of squares of zero, so the log-likelihood has no enclosure.",
)


def likelihood(series: "Series | Values", model: Model, proof: ProofOptions | None = None) -> Likelihood:
    """`model` needs `coefficients`, and must be stationary. It need not be invertible, and its sigma2 plays no part."""
    series = as_series(series)
    proof = proof or ProofOptions()
    deadline = start_clock(proof.time_limit)
    design = prepare_fitted(on_model_clock(series, model), model)
    require_stationary(design, "/model/coefficients")
    algorithms = [run_algorithm(name, design) for name in AlgorithmName]
    try:
        figures = (
            proved_likelihood(design, proof.digits, deadline) if proof.certify else _in_doubles(design, NOT_REQUESTED)
        )
    except Unproved as failure:
        figures = _in_doubles(design, failure.certificate)
    arma = design.layout.fixed_arma
    value = figures.log_likelihood
    warnings = []
    if value is None:
        warnings.append(_ZERO)
    elif value.enclosure is None and figures.certificate.status is Status.PROVED:
        warnings.append(_MAY_BE_ZERO)
    return Likelihood(
        observations=design.observations,
        sum_of_squares=figures.sum_of_squares,
        log_likelihood=value,
        certificate=figures.certificate,
        algorithms=[measured(algorithm, figures.exact) for algorithm in algorithms],
        error_budget=error_budget(design, arma, figures.sum_of_squares.estimate / design.observations),
        warnings=warnings + precision_warnings(design, arma),
    )


def _in_doubles(design: Design, certificate: Certificate) -> Figures:
    found = evaluate(design, Criterion.LIKELIHOOD, design.layout.fixed_arma, np.zeros(0))
    total = found.sum_of_squares * design.scale**2
    if not (total >= 0 and math.isfinite(total + found.log_det)):
        detail = f"Doubles cannot compute the likelihood of this model, so it needs the proof. {certificate.claim}"
        raise ArbimaError("ill_conditioned", detail, "/model/coefficients")
    value = Quantity(design.log_likelihood(found.sum_of_squares, found.log_det)) if total else None
    return Figures(Quantity(total), value, certificate)
