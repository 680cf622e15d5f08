"""The sum of squares with a finite backcast, in balls and with derivatives.

The backcasts are the means of the values before the series, given the series. In the terms of likelihood.py they
are θ(B)x, where x = w/θ(B) is a pure AR process: its first values follow from the best presample, and earlier
ones from φ run backwards in time.
"""

from flint import arb

from arbima.interval.arithmetic.balls import check_size
from arbima.interval.arithmetic.jets import Jet
from arbima.interval.arithmetic.sequences import Terms, divided
from arbima.interval.data import BallDesign, Coefficients
from arbima.interval.forms.likelihood import ExactForm, exact_form, squared_length


def backcast_sum(data: BallDesign, coefficients: Coefficients, count: int) -> Jet[arb]:
    """Σa² over `count` backcasts and the series, with zeros before them. The series has no gaps."""
    form = exact_form(data, coefficients)
    disturbance = data.disturbance(coefficients.beta, coefficients.delta)
    n = disturbance.value.length
    check_size(2 * (len(data.layout.free) + 1) ** 2 * count)
    backcasts = _backcasts(form, form.length - n, count, data.degrees[1])
    series = _padded(backcasts, count + n) + disturbance.map(lambda terms: terms.delayed(count))
    return squared_length(divided(form.ar * series, form.ma))


def _backcasts(form: ExactForm, presample: int, count: int, q: int) -> Jet[Terms]:
    """Oldest first."""
    p = form.p
    reach = count + q
    x = form.x.map(lambda terms: terms.first(max(p, presample)))
    if presample:
        x += form.effects[0] * form.best_unknowns.map(lambda values: Terms.of(values.entries(), x.value.length))
    past = x.map(lambda terms: terms.first(presample).delayed(reach))
    if p:
        latest_first = _reversed(x.map(lambda terms: terms.first(p)))
        continued = divided(_padded(form.ar * latest_first, p + reach), form.ar)
        past += _padded(_reversed(continued.map(lambda terms: terms.after(p))), reach + presample)
    return (form.ma * past).map(lambda terms: terms.after(q + presample))


def _reversed(sequence: Jet[Terms]) -> Jet[Terms]:
    return sequence.map(lambda terms: Terms.of(terms.balls()[::-1], terms.length))


def _padded(sequence: Jet[Terms], length: int) -> Jet[Terms]:
    """With zeros at its end."""
    return sequence.map(lambda terms: Terms.of(terms.balls(), length))
