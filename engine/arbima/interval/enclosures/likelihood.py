"""Enclosing the sum of squares and the likelihood at given coefficients."""

from dataclasses import dataclass
from decimal import Decimal

from arbima.interval.arithmetic.balls import ball, quantity, too_wide
from arbima.interval.arithmetic.ladder import climb
from arbima.interval.arithmetic.roots import require_proved_stationary, verdicts
from arbima.interval.claims import Claim, Inputs, Values
from arbima.interval.enclosures.widening import widened
from arbima.interval.forms.exact.sums import ExactSums
from arbima.interval.forms.likelihood import exact_form, log_likelihood
from arbima.interval.forms.reflection import reflected
from arbima.interval.uncertain.data import UncertainData
from arbima.interval.uncertain.given import likelihood_range, sum_range
from arbima.model.inputs.options import Deadline
from arbima.model.results.parts import Certificate, Quantity, Reason, Unproved
from arbima.preparation.design import Design

_MOST_BITS = 1e8  # in one series of balls
_NOTHING = Decimal("1e-400")  # only a sum this far below the least double is called zero


@dataclass(frozen=True)
class Figures:
    sum_of_squares: Quantity
    log_likelihood: Quantity | None
    certificate: Certificate
    exact: float | None = None  # the double nearest to S of the data as written


def proved_likelihood(design: Design, digits: int, deadline: Deadline) -> Figures:
    """A root on the circle beside one inside it can need more than one ladder's precision, so there are several."""
    wanted = digits
    while True:
        try:
            return climb(lambda: _enclosed(UncertainData(design), digits), wanted, deadline)
        except Unproved as failure:
            wanted = 8 * max(wanted, 36)
            # The top of a ladder is about 85 bits a digit.
            if failure.reason is not Reason.PRECISION_EXHAUSTED or 85 * wanted * len(design.series) > _MOST_BITS:
                raise


def _enclosed(data: UncertainData, digits: int) -> Figures:
    design = data.design
    given = data.at([])
    stationarity, invertibility = verdicts(data.layout, [x.value for x in given.arma])
    require_proved_stationary(stationarity)
    coefficients, divisor = reflected(data, given)
    form = ExactSums(data, coefficients)
    exact = form.sum_of_squares.value
    log_det = form.log_det.value
    # The design's scale cannot say what is small: placeholders in the gaps of a steep trend make it vast.
    if not (exact > 0 or abs(exact) < ball(_NOTHING)):
        raise too_wide("the sum of squares could not be told from zero")
    total = quantity(exact / divisor, digits)
    value = quantity(log_likelihood(exact, log_det, design.observations), digits) if exact > 0 else None
    certificate = Claim(Values.LIKELIHOOD, Inputs.of(design)).certificate(stationarity, invertibility)
    if design.series.uncertainties is None:
        return Figures(total, value, certificate, total.estimate)
    sums = sum_range(data, coefficients, exact_form(data, coefficients))
    values = likelihood_range(sums, log_det, design.observations)
    return Figures(
        widened(total, sums / divisor, digits, signed=False),
        value and widened(value, values, digits),
        certificate,
        total.estimate,
    )
