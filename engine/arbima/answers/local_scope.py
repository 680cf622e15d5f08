"""Giving the proof of one estimate its hints, and a failed proof its cause."""

from functools import partial

from arbima.hints.failures import NO_OPTIMUM, require_optimum
from arbima.hints.optimum import optimum_hints
from arbima.interval.enclosures.fit import proved_fit, unproved_fit
from arbima.model.estimate import Estimate
from arbima.model.inputs.options import Deadline, FitOptions
from arbima.model.results.fits import Fit
from arbima.model.results.parts import Unproved
from arbima.preparation.design import Design


def prove_locally(fit: Fit, design: Design, found: Estimate, options: FitOptions, deadline: Deadline) -> Fit:
    """`fit` with every figure replaced by its proved value, or unchanged but for the reason why not."""
    try:
        if found.moments is None:
            require_optimum(fit.warnings)
        return proved_fit(fit, design, found, partial(optimum_hints, found, fit.method), options, deadline)
    except Unproved as failure:
        perfect = any(warning.code == "perfect_fit" for warning in found.warnings)
        return unproved_fit(fit, NO_OPTIMUM if perfect else failure)
