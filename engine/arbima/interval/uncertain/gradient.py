"""The derivatives of a sum of squares by the values of the series.

The transpose of a filter is that filter run backwards in time. The unknowns of the exact form are at their best,
so a change in the data acts on S as if they stood still.
"""

from collections.abc import Sequence

from flint import arb

from arbima.interval.arithmetic.jets import Jet, constant
from arbima.interval.arithmetic.sequences import Terms, divided
from arbima.interval.data import BallDesign, Coefficients
from arbima.interval.forms.likelihood import ExactForm


def exact_gradient(data: BallDesign, form: ExactForm, count: int) -> Jet[list[arb]]:
    """Half the gradient by the levels, of a form on `count` differenced values."""
    x = form.x
    p = form.p
    for row in range(len(form.unknowns)):
        x += _correction(form, row)
    pull = form.ar * _mirrored(form.ar * x, form.length)
    if p:
        mirror = _mirrored(form.ar, p + 1)
        pull -= (mirror * _mirrored(mirror * x, p)).map(lambda terms: terms.delayed(form.length - p))
    return _by_levels(data, divided(pull, form.ma), count)


def conditional_gradient(data: BallDesign, coefficients: Coefficients, skipped: int) -> Jet[list[arb]]:
    """Half the gradient of `conditional_sum` by the levels."""
    ar, ma = data.polynomials(coefficients.arma)
    disturbance = data.disturbance(coefficients.beta)
    count = disturbance.value.length
    shocks = divided((ar * disturbance).map(lambda terms: terms.after(skipped)), ma)
    pull = divided(_mirrored(shocks, count - skipped), ma).map(lambda terms: Terms.of(terms.balls(), count))
    return _by_levels(data, ar * pull, count)


def squared_gain(data: BallDesign, arma: Sequence[Jet[arb]]) -> arb:
    """An upper bound on S/Σe², for the exact sum of a series that holds nothing but errors e.

    Let x = Δe/θ start `lost` steps before the differenced series. That is one choice of the form's unknowns, which
    are its first q values, so S is at most the form on a stretch of x. The form only grows with the stretch, and
    on all of x and the zeros before it is the squared length of φx.
    """
    ar, ma = (jet.value for jet in data.polynomials(arma))
    whole = ar * ma.reciprocal(len(data.levels)) * data.differencing
    return sum((x.abs_upper() for x in whole.balls()), arb(0)) ** 2


def _correction(form: ExactForm, row: int) -> Jet[Terms]:
    """What one unknown, at its best, adds to x."""
    unknown = form.unknowns[row]
    best = form.best_unknowns.map(lambda matrix: matrix[row, 0])
    return form.effects[unknown.effect].map(lambda terms: terms.delayed(unknown.delay)) * best


def _by_levels(data: BallDesign, backwards: Jet[Terms], count: int) -> Jet[list[arb]]:
    """From a gradient by the differenced values, last first."""
    padded = backwards.map(lambda terms: Terms.of(terms.first(count).balls(), count + data.model.lost))
    return (constant(data.differencing) * padded).map(lambda terms: terms.balls()[::-1])


def _mirrored(sequence: Jet[Terms], count: int) -> Jet[Terms]:
    """The first `count` terms, last first."""
    return sequence.map(lambda terms: Terms.of(terms.first(count).balls()[::-1], count))
