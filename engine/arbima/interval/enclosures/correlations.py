"""Enclosing a sample ACF and PACF, and a fit to published autocorrelations."""

from dataclasses import replace
from decimal import Decimal

from flint import arb

from arbima.interval.arithmetic.balls import ball, quantity
from arbima.interval.arithmetic.ladder import certified
from arbima.interval.claims import (
    Claim,
    Correlations,
    Inputs,
)
from arbima.interval.data import BallDesign
from arbima.interval.enclosures import report
from arbima.interval.forms import correlations
from arbima.interval.solutions.methods import prove_correlations
from arbima.interval.solutions.moments import Matched, covariance
from arbima.model.inputs.options import Deadline, FitOptions
from arbima.model.results.autocorrelations import AutocorrelationFit
from arbima.model.results.identification import Identification
from arbima.model.results.parts import Parameter, Reason, Unproved, Verdict
from arbima.preparation.design import Design
from arbima.preparation.layout import Layout


def certified_correlations(
    plain: Identification, design: Design, present: list[bool], digits: int, deadline: Deadline
) -> Identification:
    """Only the series and the model of `design` are used. `present` marks the differences that have no gap."""

    def attempt() -> Identification:
        if not plain.acf:
            raise Unproved(Reason.SINGULAR, "constant values have no autocorrelations")
        if design.series.uncertainties is not None:
            raise Unproved(Reason.UNSUPPORTED, "the ACF and the PACF are proved only for data without an uncertainty")
        acf = correlations.autocorrelations(BallDesign(design).response, present, len(plain.acf))
        first, second = (
            [quantity(x, digits) for x in part] for part in (acf, correlations.partial_autocorrelations(acf))
        )
        return replace(plain, acf=first, pacf=second, certificate=Claim(Correlations()).certificate())

    return certified(plain, attempt, digits, deadline)


def certified_autocorrelation_fit(
    plain: AutocorrelationFit, r: list[Decimal], layout: Layout, options: FitOptions, deadline: Deadline
) -> AutocorrelationFit:
    """`r` starts at lag 0."""

    def attempt() -> AutocorrelationFit:
        proof = prove_correlations(list(map(ball, r)), layout, plain.observations, options, len(plain.iterations))
        parameters, table = _parameters(plain, proof.model, layout, options)
        claim = Claim(proof.subject, Inputs("autocorrelations"))
        return replace(
            plain,
            parameters=parameters,
            covariance=table,
            variance_ratio=quantity(proof.model.variance_ratio, options.digits),
            certificate=claim.certificate(Verdict.PROVED, Verdict.PROVED),
            iterations=proof.iterations,
        )

    return certified(plain, attempt, options.digits, deadline)


def _parameters(
    plain: AutocorrelationFit, model: Matched, layout: Layout, options: FitOptions
) -> tuple[list[Parameter], report.Table]:
    """Errors that were withheld in doubles, which is all of them or none, stay withheld."""
    table = plain.covariance
    variances: list[arb | None] = [None] * layout.arma_size
    if any(parameter.std_error for parameter in plain.parameters):
        rows = covariance(model, layout.orders[0], plain.observations).tolist()
        table = report.covariance_table(layout, [[float(entry) for entry in row] for row in rows])
        variances = [row[i] for i, row in enumerate(rows)]
    balls = report.Balls(options.digits)
    degrees = options.degrees_of_freedom(plain.observations, layout.arma_size)
    parts = zip(layout.slots, model.arma, variances, strict=True)
    return [report.parameter(balls, *part, options.confidence, 1.0, degrees) for part in parts], table
