"""The sections that several summaries share."""

from collections.abc import Iterable, Sequence

from arbima.display.report import Caution, Grid, Heading, Report, Words
from arbima.display.wording import figure, fixed, p_value, percent, spaced
from arbima.model.results.diagnostics import Diagnostics
from arbima.model.results.forecasts import Forecast, Step, Total
from arbima.model.results.parts import Certificate, Notice, Parameter, Quantity
from arbima.model.results.selection import Outlier

_INTERVALS = {"student": ", with Student's confidence limits", "profile": ", with profile-likelihood confidence limits"}


def coefficients(parameters: Sequence[Parameter], intervals: str = "wald") -> Report:
    if not parameters:
        return
    levels = [parameter.confidence_interval.level for parameter in parameters if parameter.confidence_interval]
    level = percent(levels[0]) if levels else ""
    rows = [
        [
            parameter.name,
            figure(parameter.value),
            "fixed" if parameter.fixed else figure(parameter.std_error),
            fixed(parameter.t_statistic),
            p_value(parameter.p_value),
            *(figure(getattr(parameter.confidence_interval, end, None)) for end in ("lower", "upper")),
        ]
        for parameter in parameters
    ]
    yield Heading("Coefficients" + _INTERVALS.get(intervals, ""))
    yield Grid(["", "estimate", "std. error", "t", "p", f"{level} lower", f"{level} upper"], rows)
    yield from _sensitivity(parameters)


def _sensitivity(parameters: Sequence[Parameter]) -> Report:
    rows = [
        [parameter.name, figure(moved.first_order), figure(moved.attained_lower), figure(moved.attained_upper)]
        for parameter in parameters
        if (moved := parameter.sensitivity)
    ]
    if rows:
        yield Heading("Sensitivity to the uncertainty of the data (estimates, not proofs)")
        yield Grid(["", "first-order change", "lowest attained", "highest attained"], rows)


def outliers(found: Sequence[Outlier] | None) -> Report:
    if found:
        yield Heading("Outliers")
        rows = [[each.time or str(each.index), spaced(each.kind), figure(each.size)] for each in found]
        yield Grid(["time" if found[0].time else "index", "kind", "size"], rows, left=(0, 1))


def residuals(checks: Diagnostics) -> Report:
    yield Heading("Residuals")
    tests = [(f"Ljung-Box to lag {t.lag}", t.statistic, t.degrees_of_freedom, t.p_value) for t in checks.ljung_box]
    if checks.normality:
        tests.append(("Jarque-Bera", checks.normality.statistic, 2, checks.normality.p_value))
    if tests:
        rows = [[name, fixed(statistic), str(freedom), p_value(p)] for name, statistic, freedom, p in tests]
        yield Grid(["", "statistic", "df", "p"], rows)
    yield Words(checks.verdict.summary)


def forecasts(forecast: Forecast | None) -> Report:
    if forecast is None:
        return
    first = forecast.steps[0]
    headers = [forecast.point, "std. error"]
    headers += [f"{percent(limits.level)} {end}" for limits in first.limits for end in ("lower", "upper")]
    headers += [f"quantile {quantile.probability}" for quantile in first.quantiles]
    yield Heading(f"Forecast, with prediction limits from the {forecast.limits_from}")
    rows = [[step.time or str(step.lead), *_figures(step)] for step in forecast.steps]
    yield Grid(["time" if first.time else "lead", *headers], rows)
    if forecast.totals:
        yield Heading("Totals")
        rows = [[f"{total.first} to {total.last}", *_figures(total)] for total in forecast.totals]
        yield Grid(["leads", "sum", *headers[1:]], rows)
    if forecast.paths:
        yield Words(f"{len(forecast.paths):,} simulated paths are not shown.")


def _figures(part: Step | Total) -> list[str]:
    ends = [end for limits in part.limits for end in (limits.lower, limits.upper)]
    quantiles = [quantile.value for quantile in part.quantiles]
    return [figure(value) for value in (part.mean, part.std_error, *ends, *quantiles)]


def proof(certificate: Certificate, quantities: Iterable[tuple[str, Quantity | None]] = ()) -> Report:
    reason = f" ({certificate.reason})" if certificate.reason else ""
    yield Heading(f"Certificate: {spaced(certificate.status)}{reason}")
    yield Words(certificate.claim)
    rows = [[name, bounds.lower, bounds.upper] for name, value in quantities if value and (bounds := value.enclosure)]
    if rows:
        yield Grid(["enclosure", "lower", "upper"], rows)
    if certificate.log_likelihood_bound:
        yield Words(f"Bound on the log-likelihood of this order: {certificate.log_likelihood_bound}")


def cautions(warnings: Iterable[Notice]) -> Report:
    return (Caution(f"Warning ({warning.code}): {warning.message}") for warning in warnings)
