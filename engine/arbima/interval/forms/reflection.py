"""Replacing the MA factors that have roots inside the unit circle by others with the same autocovariances.

The weights of 1/θ(B) explode for such a factor, so the precision that its likelihood needs grows with the length of
the series. If τ(B) = τ₀θ*(B) has the autocovariances of θ(B), then Γ = τ₀²Γ*. So S = S*/τ₀², and the likelihood with
σ² profiled out is that of θ*. Any such τ is sound; the one with its roots outside is the one that helps.
"""

import numpy as np
from flint import arb, arb_mat

from arbima.interval.arithmetic.jets import constant
from arbima.interval.arithmetic.krawczyk import prove_root
from arbima.interval.arithmetic.ladder import check_time
from arbima.interval.data import BallDesign, Coefficients
from arbima.interval.forms.moment_equations import factor_products, factor_slopes
from arbima.model.results.parts import Reason, Unproved


def reflected(data: BallDesign, coefficients: Coefficients) -> tuple[Coefficients, arb]:
    """The other model, and τ₀². A factor is left as it is where none is found, as with a root on the circle."""
    arma = list(coefficients.arma)
    divisor = arb(1)
    for places in data.layout.split(range(len(arma)))[1::2]:
        factor = _outer_factor([arb(1), *(-arma[index].value for index in places)], len(data.design.response))
        if factor is not None:
            divisor *= factor[0] * factor[0]
            for index, term in zip(places, factor[1:], strict=True):
                arma[index] = constant(-term / factor[0])
    return Coefficients(arma, coefficients.beta, coefficients.delta), divisor


def _outer_factor(theta: list[arb], length: int) -> list[arb] | None:
    inverse_roots = np.roots([float(x) for x in theta])
    growing = np.abs(inverse_roots) > 1 + 1 / length
    if not growing.any():
        return None
    size = float(np.prod(np.abs(inverse_roots[growing])))
    inverse_roots[growing] = 1 / inverse_roots[growing].conj()
    target = factor_products(np.array(theta, dtype=object))

    def system(point: list[arb], with_jacobian: bool) -> tuple[list[arb], arb_mat | None]:
        check_time(len(point) ** 3 * 4e-8)
        factor = np.array(point, dtype=object)
        slopes = arb_mat(factor_slopes(factor).tolist()) if with_jacobian else None
        return list(factor_products(factor) - target), slopes

    start = [arb(size) * x for x in np.poly(inverse_roots).real.tolist()]
    try:
        return prove_root(system, start, [size] * len(start)).tight
    except Unproved as failure:
        if failure.reason is Reason.TIME_LIMIT:
            raise
        return None
