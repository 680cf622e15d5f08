"""A fit to published autocorrelations, as yet unproved."""

from decimal import Decimal

import numpy as np

from arbima.estimators.matching.equations import covariance
from arbima.estimators.matching.series import Fitter, MomentProblem
from arbima.forecasting.doubles import DOUBLES
from arbima.interval.enclosures import report
from arbima.interval.enclosures.report import covariance_table
from arbima.model.inputs.options import Method
from arbima.model.results.autocorrelations import AutocorrelationFit
from arbima.model.results.parts import NOT_REQUESTED


def describe_matched(r: list[Decimal], problem: MomentProblem, fitter: Fitter) -> AutocorrelationFit:
    layout = problem.layout
    options = problem.options
    found = fitter(np.array(r, dtype=np.float64), problem)
    matrix, warnings = covariance(found.model, layout, problem.observations)
    table = covariance_table(layout, matrix.tolist())
    degrees = options.degrees_of_freedom(problem.observations, layout.arma_size)
    return AutocorrelationFit(
        method=Method(options.method),
        observations=problem.observations,
        parameters=[
            report.parameter(DOUBLES, slot, value, table[i][i], options.confidence, 1.0, degrees)
            for i, (slot, value) in enumerate(zip(layout.slots, found.model.arma.tolist(), strict=True))
        ],
        covariance=table,
        variance_ratio=DOUBLES.quantity(found.model.variance_ratio),
        certificate=NOT_REQUESTED,
        iterations=found.iterations,
        stop_reason=found.stop_reason,
        warnings=found.warnings + warnings,
    )
