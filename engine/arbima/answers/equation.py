"""A fitted model written out, so that no reader need guess a sign."""

from collections.abc import Sequence

from arbima.model.inputs.spec import Model
from arbima.preparation.filters import Filter
from arbima.preparation.layout import Layout


def equation(model: Model, layout: Layout, values: Sequence[float]) -> str:
    """For example: (1 - 0.82 B)(1 - B) y[t] = (1 + 0.3 B) a[t]. The slots of the layout index `values`."""
    arma, beta, delta = layout.parts(values)
    ar, ma, sar, sma = layout.split(arma)
    terms = _regression(layout, beta, delta)
    differences = _power("(1 - B)", model.order[1]) + _power(f"(1 - B^{layout.period})", model.seasonal[1])
    left = _factor(ar, 1) + _factor(sar, layout.period)
    subject = _transformed(model) + terms
    if layout.has_mean:
        deviation = _applied(differences, subject, is_sum=bool(terms)) + _less(beta[0], "")
        subject = _applied(left, deviation, is_sum=True)
    else:
        subject = _applied(left + differences, subject, is_sum=bool(terms))
    shocks = _applied(_factor(ma, 1) + _factor(sma, layout.period), "a[t]", is_sum=False)
    return f"{subject} = {shocks}"


def _regression(layout: Layout, beta: Sequence[float], delta: Sequence[float]) -> str:
    """The terms that are taken from the series, each with its sign."""
    filters = {place: filter_ for filter_ in layout.filters for place in filter_.omegas}
    text = ""
    for place in range(1 if layout.has_mean else 0, len(beta)):
        filter_ = filters.get(place)
        if filter_ is None:
            text += _less(beta[place], f" {layout.beta_slots[place].name}[t]")
        elif place == filter_.omegas.start:
            text += _transfer(filter_, beta, delta)
    return text


def _transfer(filter_: Filter, beta: Sequence[float], delta: Sequence[float]) -> str:
    """For example: - (0.5 + 0.3 B)/(1 - 0.6 B) gas[t-3]"""
    first, *later = (beta[place] for place in filter_.omegas)
    denominator = _factor([delta[place] for place in filter_.deltas], 1)
    rest = f"/{denominator}" if denominator else ""
    rest += f" {filter_.name}[t-{filter_.delay}]" if filter_.delay else f" {filter_.name}[t]"
    if not later:
        return _less(first, rest)
    lagged = "".join(_less(-omega, " " + _power("B", lag)) for lag, omega in enumerate(later, 1))
    return f" - ({first:.6g}{lagged}){rest}"


def _transformed(model: Model) -> str:
    if model.power is None:
        return "y[t]"
    return f"((y[t]^{model.power} - 1)/{model.power})" if model.power else "log(y[t])"


def _applied(operator: str, subject: str, is_sum: bool) -> str:
    if not operator:
        return subject
    return f"{operator}({subject})" if is_sum else f"{operator} {subject}"


def _factor(coefficients: Sequence[float], period: int) -> str:
    terms = ""
    for lag, coefficient in enumerate(coefficients, 1):
        if coefficient:
            terms += _less(coefficient, " " + _power("B", lag * period))
    return f"(1{terms})" if terms else ""


def _less(value: float, symbol: str) -> str:
    return f" {'+' if value < 0 else '-'} {abs(value):.6g}{symbol}"


def _power(base: str, exponent: int) -> str:
    if exponent == 0:
        return ""
    return base if exponent == 1 else f"{base}^{exponent}"
