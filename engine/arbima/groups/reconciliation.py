"""From the base forecasts of items and groups to means that add up."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy import sparse

from arbima.groups.covariance import MOST_ERRORS, shrunk_covariance
from arbima.groups.mint import Reconciler
from arbima.model.inputs.numbers import FloatArray, IntArray

# The forecasts of noisy items miss the same things, such as a slow trend, and in their sum those misses add up.
# One-step errors hardly show this, so a group's standard error is divided by this power of its count of items.
_TRUST_IN_SUMS = 0.25


class Base(NamedTuple):
    """What reconciliation needs of one series' own forecast. All the series end together."""

    leads: IntArray  # of its steps, from 0. It adds nothing at a lead that it skips
    means: FloatArray
    std_errors: FloatArray  # at each of them; 0 for an exact pattern
    errors: FloatArray  # one step ahead, up to the end of the series; NaN where unknown
    lower: float = -np.inf
    upper: float = np.inf


class Sum(NamedTuple):
    """A group. Its items all reach its last lead."""

    members: Sequence[int]
    base: Base
    is_evidence: bool = True  # False leaves the items as they are, and only adds them up


def reconciled(items: Sequence[Base], groups: Sequence[Sum]) -> tuple[list[FloatArray], list[FloatArray]]:
    """Returns the means of each item and of each group, at its own leads."""
    bases = [*items, *(group.base for group in groups)]
    leads = np.unique(np.concatenate([base.leads for base in bases]))
    places = [np.searchsorted(leads, base.leads) for base in bases]
    means = np.full((len(leads), len(bases)), np.nan)
    for series, base in enumerate(bases):
        means[places[series], series] = base.means
    means[:, [len(items) + number for number, group in enumerate(groups) if not group.is_evidence]] = np.nan

    sizes = np.array([1] * len(items) + [len(group.members) for group in groups])
    std_errors = np.array([base.std_errors[0] for base in bases]) / sizes**_TRUST_IN_SUMS
    unit = std_errors.max() or 1.0  # so that no square overflows
    membership = _membership(groups, len(items))
    reconciler = Reconciler(membership, shrunk_covariance(_latest_errors(bases) / unit, std_errors / unit))
    is_closed = np.isnan(means[:, : len(items)])
    lower = np.where(is_closed, 0, [item.lower for item in items])
    upper = np.where(is_closed, 0, [item.upper for item in items])
    of_items = np.array([reconciler.reconciled(*each) for each in zip(means, lower, upper, strict=True)])

    of_all = np.hstack([of_items, (membership @ of_items.T).T])
    found = [of_all[own, series] for series, own in enumerate(places)]
    return found[: len(items)], found[len(items) :]


def stretch_of_sum(group: Base, items: Sequence[Base]) -> FloatArray:
    """Returns, at each lead, the factor that brings a group's spread to what its items' errors can add up to.

    That is no less than if they were independent, and no more than if they moved as one.
    """
    independent = np.zeros(len(group.leads))
    as_one = np.zeros(len(group.leads))
    for item in items:
        _, in_group, in_item = np.intersect1d(group.leads, item.leads, return_indices=True)
        independent[in_group] = np.hypot(independent[in_group], item.std_errors[in_item])
        as_one[in_group] += item.std_errors[in_item]
    known = (group.std_errors > 0) & np.isfinite(group.std_errors + as_one)
    wanted = np.clip(group.std_errors, independent, as_one)
    return np.divide(wanted, group.std_errors, out=np.ones(len(wanted)), where=known)


def _membership(groups: Sequence[Sum], items: int) -> sparse.csr_array:
    columns = np.array([member for group in groups for member in group.members], dtype=np.int64)
    starts = np.cumsum([0, *(len(group.members) for group in groups)])
    return sparse.csr_array((np.ones(len(columns)), columns, starts), shape=(len(groups), items))


def _latest_errors(bases: Sequence[Base]) -> FloatArray:
    count = min(MOST_ERRORS, max(len(base.errors) for base in bases))
    errors = np.full((len(bases), count), np.nan)
    for row, base in zip(errors, bases, strict=True):
        latest = base.errors[-count:]
        row[count - len(latest) :] = latest
    return errors
