"""The sum of squares and the likelihood of uncertain data, at given coefficients."""

from flint import arb

from arbima.interval.data import Coefficients
from arbima.interval.forms.likelihood import ExactForm, log_likelihood
from arbima.interval.uncertain.data import UncertainData
from arbima.interval.uncertain.gradient import exact_gradient, squared_gain
from arbima.interval.uncertain.products import dot


def sum_range(data: UncertainData, coefficients: Coefficients, form: ExactForm) -> arb:
    """S is the square of a norm, so S(y + e) = S(y) + 2⟨y, e⟩ + S(e), and by Cauchy and Schwarz it is at least
    (S(y) + ⟨y, e⟩)²/S(y). The ball may reach below zero, as S cannot.
    """
    data.require_domain()
    written = form.sum_of_squares.value
    slopes = exact_gradient(data, form, len(data.design.response)).value
    cross = dot([abs(slope) for slope in slopes], data.radii)
    highest = written + 2 * cross + squared_gain(data, coefficients.arma) * dot(data.radii, data.radii)
    return highest.union((written - cross) ** 2 / written if written > cross else 0)


def likelihood_range(total: arb, log_det: arb, observations: int) -> arb | None:
    """It falls as either ball rises. None if S may be zero."""
    if not total > 0:
        return None
    least = log_likelihood(total.upper(), log_det.upper(), observations)
    return least.union(log_likelihood(total.lower(), log_det.lower(), observations))
