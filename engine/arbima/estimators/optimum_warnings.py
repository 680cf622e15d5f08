"""What a user should know about an optimum, and what to try instead."""

from arbima.floating.roots import FACTORS, RootCheck
from arbima.floating.search.optima import Optimum
from arbima.model.inputs.options import FitOptions
from arbima.model.results.parts import Notice
from arbima.preparation.layout import Layout

_ORDERS = {"ar": "p", "ma": "q", "sar": "P", "sma": "Q"}
# Two estimates whose correlation is beyond this cannot be told apart.
_INSEPARABLE = 0.9999
# No stationary coefficient ranges over much more than this, so such an error says that the data do not determine it.
_UNDETERMINED = 10.0
_ROUGH = 2e-6  # of the covariance's relative error

EXACT_RECURRENCE = Notice(
    "perfect_fit",
    "The model explains the series exactly, to the precision of a double, so there are no standard errors, and other "
    "coefficients may do as well. Differencing or Fourier terms usually describe such a series better.",
)


def search_warnings(best: Optimum, options: FitOptions) -> list[Notice]:
    notices = []
    if best.cut_short:
        message = (
            "The time limit ended the search, so a better optimum may exist. Raise time_limit, or set starts to 1."
        )
        notices.append(Notice("search_cut_short", message))
    if not best.converged:
        advice = "Raise max_iterations or tolerance" if options.max_iterations else "Try a smaller model"
        message = (
            f"The optimiser stopped after {best.iterations} iterations without converging, so these estimates are not "
            f"an optimum. {advice}, or give other initial values."
        )
        notices.append(Notice("not_converged", message))
    return notices


def root_warnings(roots: RootCheck, advise: bool = True) -> list[Notice]:
    """Without `advise`, another warning says what to do about the roots at the circle."""

    def remedy(name: str) -> str:
        return f" {_remedy(name, roots.largest[name])}" if advise else ""

    notices = []
    for name in roots.on_circle:
        message = (
            f"The {FACTORS[name]} polynomial has a root on the unit circle. Standard errors of its coefficients would "
            f"mean nothing there, and are withheld.{remedy(name)}"
        )
        notices.append(Notice(f"{name[-2:]}_root_on_unit_circle", message))
    for name in roots.near_circle:
        message = (
            f"The {FACTORS[name]} polynomial has a root of modulus {1 / abs(roots.largest[name]):.9g}, near the unit "
            f"circle, where standard errors are unreliable.{remedy(name)}"
        )
        notices.append(Notice(f"{name[-2:]}_root_near_unit_circle", message))
    for name in roots.cancelling:
        other = name.replace("ar", "ma")
        message = (
            f"A root of the {FACTORS[name]} polynomial nearly cancels one of the {FACTORS[other]} polynomial, so their "
            f"coefficients are poorly determined. Try lowering both {_ORDERS[name]} and {_ORDERS[other]}."
        )
        notices.append(Notice("cancelling_roots", message))
    return notices


def edge_warnings(held: list[str]) -> list[Notice]:
    if not held:
        return []
    message = (
        f"The criterion has no strict optimum in the {' and '.join(FACTORS[name] for name in held)} coefficients, "
        "whose roots run into the unit circle. They have no standard errors, and are held fixed for the others'. "
        "Try a smaller model."
    )
    return [Notice("singular", message)]


def curvature_warnings(layout: Layout, best: Optimum) -> list[Notice]:
    if best.covariance is None:
        message = (
            "The Hessian is singular or not positive definite here, so the data do not determine every coefficient and "
            "there are no standard errors. Remove a term, or fix a coefficient."
        )
        return [Notice("singular", message)]
    # Beta is left out: its errors depend on the regressors' units, and their rank is checked beforehand.
    count = len(layout.free_arma)
    rows = best.covariance[:count, :count].tolist()
    weak = [
        layout.free[i].name
        for i, row in enumerate(rows)
        if row[i] > _UNDETERMINED**2
        or any(j != i and value * value > _INSEPARABLE**2 * row[i] * rows[j][j] for j, value in enumerate(row))
    ]
    if not weak and best.hessian_error > _ROUGH:
        message = (
            "The Hessian is so ill-conditioned that doubles give the standard errors to fewer than six digits. Rely on "
            "their enclosures, or choose a smaller model."
        )
        return [Notice("ill_conditioned", message)]
    if not weak:
        return []
    message = (
        f"The criterion is almost flat in a direction that moves {', '.join(weak)}, so small changes in the data can "
        "move these estimates far. Remove a term, or fix a coefficient."
    )
    return [Notice("ill_conditioned", message)]


def _remedy(name: str, root: complex) -> str:
    difference = "D" if name.startswith("s") else "d"
    at_one = abs(root - 1) < 0.05
    if name.endswith("ar"):
        if at_one:
            return f"The series may need differencing: try raising {difference} and lowering {_ORDERS[name]}."
        return "The series may have a fixed cycle: try Fourier terms or a seasonal difference."
    if at_one:
        instead = "Fourier terms" if name == "sma" else "a mean or a trend"
        return (
            f"The series may be differenced too often: try lowering {difference} and {_ORDERS[name]}, with {instead} "
            "in their place."
        )
    return f"The model may have too many terms: try lowering {_ORDERS[name]}."
