"""Telling that a stored model does not suit the series that it is given."""

import math

import numpy as np

from arbima.floating.likelihood.evaluate import innovations
from arbima.model.estimate import Estimate
from arbima.model.results.parts import Notice
from arbima.preparation import box_cox
from arbima.preparation.design import Design
from arbima.preparation.transfers import settling_steps

_FAR_ABOVE = 1.5  # times the model's own standard deviation
_RARITY = math.log(10_000)  # a model that suits the series is warned of less than once in so many times
_ROUND_OFF = 1e-9  # of the values


def misfit_warnings(design: Design, given: Estimate) -> list[Notice]:
    """Returns a warning if the one-step errors are far larger than the model's σ² allows, and not by chance."""
    errors = innovations(design, given.arma, given.beta)[settling_steps(design) :]
    errors = errors[np.isfinite(errors)]
    if not len(errors):
        return []
    observed = design.scale * math.sqrt(errors @ errors / len(errors))
    expected = design.scale * math.sqrt(given.sigma2)
    if observed <= expected * max(_FAR_ABOVE, by_chance(len(errors))):
        return []
    values = box_cox.transform(design.series.values.doubles, design.model.power)
    if observed <= _ROUND_OFF * np.nanmax(np.abs(values)):
        return []
    message = (
        f"The model's errors on this series have a root mean square of {observed:.4g}, where its sigma2 allows "
        f"{expected:.4g}. The forecast may be wrong, and its prediction limits too narrow. {_advice(design)}"
    )
    return [Notice("model_does_not_fit", message)]


def by_chance(count: int) -> float:
    """The root mean square that so many standard normal values rarely pass, by Laurent and Massart's bound on χ²."""
    share = _RARITY / count
    return math.sqrt(1 + 2 * math.sqrt(share) + 2 * share)


def _advice(design: Design) -> str:
    model = design.model
    lined_up = model.origin is not None and design.series.start is not None
    if model.counts_from_start and not lined_up:
        return (
            "Its Fourier terms and events at an index count from the first value, so the series must start where the "
            "fitted one did. Start it there, or fit again with dates."
        )
    return "Check that it is the right series, in the same unit, or fit the model again."
