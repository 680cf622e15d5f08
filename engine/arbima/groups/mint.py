"""Minimum-trace reconciliation (Wickramasuriya, Athanasopoulos and Hyndman 2019), within bounds.

With base forecasts y, of covariance W, and constraints C y = c, the nearest forecasts that meet them are
y − W Cᵀ (C W Cᵀ)⁻¹ (C y − c). A constraint says that a group is the sum of its items, or holds an item at a bound.
The series are numbered with the items first, and then the groups.
"""

from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray
from scipy import linalg, sparse
from scipy.sparse.linalg import splu

from arbima.groups.covariance import Covariance
from arbima.model.inputs.numbers import FloatArray

Mask: TypeAlias = NDArray[np.bool_]

_MOST_ROUNDS = 20
_RIDGE = 1e-10  # of each constraint's variance, since constraints on series without error can repeat each other


class Reconciler:
    def __init__(self, membership: Any, covariance: Covariance) -> None:
        """`membership` is a sparse [group, item] matrix of ones."""
        groups, items = membership.shape
        self._items = items
        self._covariance = covariance
        self._sums = sparse.hstack([-membership, sparse.eye_array(groups)], format="csr")
        self._single_items = sparse.eye_array(items, items + groups, format="csr")
        self._last: tuple[bytes, _Projection] | None = None

    def reconciled(self, base: FloatArray, lower: FloatArray, upper: FloatArray) -> FloatArray:
        """Returns the items' forecasts of one time. A group whose base forecast is NaN constrains nothing.

        The bounds are met by a primal-dual active set: an item that passes its bound is held there, and is let go
        when the constraint that holds it pulls the wrong way.
        """
        is_used = ~np.isnan(base[self._items :])
        base = np.nan_to_num(base)
        is_fixed = lower == upper
        at_lower = is_fixed
        at_upper = np.zeros_like(is_fixed)
        for _ in range(_MOST_ROUNDS):
            is_held = at_lower | at_upper
            targets = np.concatenate([np.zeros(is_used.sum()), np.where(at_lower, lower, upper)[is_held]])
            forecasts, multipliers = self._projection(is_used, is_held).nearest(base, targets)
            items = forecasts[: self._items]
            pull_down = np.zeros(self._items)
            pull_down[is_held] = multipliers[is_used.sum() :]
            now_lower = is_fixed | np.where(is_held, at_lower & (pull_down <= 0), items < lower)
            now_upper = np.where(is_held, at_upper & (pull_down >= 0), items > upper)
            items = np.where(at_lower, lower, np.where(at_upper, upper, items))
            if np.array_equal(now_lower, at_lower) and np.array_equal(now_upper, at_upper):
                break
            at_lower = now_lower
            at_upper = now_upper
        return np.asarray(np.clip(items, lower, upper))

    def _projection(self, is_used: Mask, is_held: Mask) -> "_Projection":
        """Most times have the same constraints as the one before."""
        key = is_used.tobytes() + is_held.tobytes()
        if self._last is None or self._last[0] != key:
            rows = [self._sums[np.flatnonzero(is_used)], self._single_items[np.flatnonzero(is_held)]]
            self._last = key, _Projection(sparse.vstack(rows, format="csr"), self._covariance)
        return self._last[1]


class _Projection:
    """C W Cᵀ is a sparse matrix plus a few outer products, so Woodbury's identity solves with it."""

    def __init__(self, constraints: Any, covariance: Covariance) -> None:
        self._constraints = constraints
        self._covariance = covariance
        if not constraints.shape[0]:
            return
        own = constraints @ sparse.diags_array(covariance.own) @ constraints.T
        variances = own.diagonal()
        own += sparse.diags_array(np.where(variances > 0, _RIDGE * variances, 1))
        self._own = splu(own.tocsc(), "MMD_AT_PLUS_A", diag_pivot_thresh=0, options={"SymmetricMode": True})
        self._shared = constraints @ covariance.shared
        self._solved_shared = self._own.solve(self._shared)
        self._core = linalg.lu_factor(np.eye(self._shared.shape[1]) + self._shared.T @ self._solved_shared)

    def nearest(self, base: FloatArray, targets: FloatArray) -> tuple[FloatArray, FloatArray]:
        """Returns the forecasts that meet the constraints, and the Lagrange multipliers."""
        if not len(targets):
            return base, targets
        solved = self._own.solve(self._constraints @ base - targets)
        multipliers = solved - self._solved_shared @ linalg.lu_solve(self._core, self._shared.T @ solved)
        pull = self._constraints.T @ multipliers
        own, shared = self._covariance
        return base - own * pull - shared @ (shared.T @ pull), multipliers
