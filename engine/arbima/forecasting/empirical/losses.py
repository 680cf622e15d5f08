"""How large a model's errors from rolling origins are at each lead, beside what the model expects.

Recent origins count more. Errors from nearby origins overlap, so they are worth fewer independent ones: that number
sets how far their mean is trusted.
"""

import numpy as np

from arbima.model.inputs.numbers import FloatArray
from arbima.model.results.parts import Notice

FEWEST_ERRORS = 4

_SHORTEST_HALF_LIFE = 8  # origins; otherwise a quarter of their span
_PRIOR = 3  # how many independent errors the expected loss is worth; the fewest with a finite variance


def shrunk_means(losses: FloatArray, psi: FloatArray, stride: int = 1) -> tuple[FloatArray, FloatArray]:
    """Returns the mean loss at each lead that a quarter of the origins reach, and how many errors it is worth.

    `losses` are [origin, lead], the newest origin first and `stride` steps apart, with NaN for none. The model
    expects each to be 1.
    """
    known = ~np.isnan(losses)
    counts = known.sum(axis=0)
    leads = min(len(psi), np.flatnonzero(counts >= max(1, counts[0] // 4))[-1] + 1)
    half_life = max(_SHORTEST_HALF_LIFE, len(losses) / 4)
    weights = known[:, :leads] * 0.5 ** (np.arange(len(losses))[:, None] / half_life)
    totals = weights.sum(axis=0)
    with np.errstate(invalid="ignore"):  # a lead may have no error
        observed = np.nan_to_num(np.nansum(weights * losses[:, :leads], axis=0) / totals, posinf=np.inf)
        counts = np.nan_to_num(totals**2 / (weights * weights).sum(axis=0))
    independent = counts / _overlaps(psi, counts, stride)
    worth = independent + _PRIOR
    # The first lead is shrunk toward what the model expects, and the others toward the first.
    means = (independent * observed + _PRIOR) / worth
    means[1:] += _PRIOR * (means[0] - 1) / worth[1:]
    return means, worth


def extrapolation_warnings(tried: int, horizon: int) -> list[Notice]:
    message = (
        f"The series shows the model's errors well only to lead {tried}. Later limits are widened as that lead's are."
    )
    return [Notice("limits_extrapolated", message)] if tried < horizon else []


def _overlaps(psi: FloatArray, counts: FloatArray, stride: int) -> FloatArray:
    """At each lead, the variance of a mean of so many squared errors, over what it would be were they independent."""
    overlaps = np.ones(len(counts))
    covariances = np.zeros(len(counts))
    for lead, count in enumerate(counts.tolist()):
        covariances[: lead + 1] += psi[lead] * psi[lead::-1]
        correlations = covariances[stride : lead + 1 : stride] / covariances[0]
        shares = np.maximum(0, 1 - np.arange(1, len(correlations) + 1) / max(count, 1))
        overlaps[lead] += 2 * shares @ correlations**2
    return overlaps
