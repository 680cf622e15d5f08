"""The summaries of fitted models and their forecasts."""

from arbima.display.report import BLANK, Grid, Heading, Report, Words
from arbima.display.responses import responses
from arbima.display.sections import cautions, coefficients, forecasts, outliers, proof, residuals
from arbima.display.wording import figure, fixed, model_name, spaced, titled
from arbima.model.inputs.spec import Model
from arbima.model.results.autocorrelations import AutocorrelationFit
from arbima.model.results.fits import Fit, Projection
from arbima.model.results.selection import Selection

_CANDIDATES_SHOWN = 8


def of_fit(fit: Fit, name: str | None) -> Report:
    checks = fit.diagnostics
    yield Heading(titled(name, f"{model_name(fit.model)} by {spaced(fit.method)}, {fit.observations} observations"))
    yield Words(fit.equation)
    yield from coefficients(fit.parameters, fit.intervals)
    criteria = map(fixed, (fit.log_likelihood, checks.aic, checks.aicc, checks.bic))
    row = [figure(fit.sigma2), *criteria, fixed(checks.r_squared, 3)]
    yield BLANK
    yield Grid(["sigma²", "log-likelihood", "AIC", "AICc", "BIC", "R²"], [row], left=())
    yield from responses(fit.responses)
    yield from residuals(checks)
    if fit.overfit:
        yield Words(fit.overfit.summary)
    yield from forecasts(fit.forecast)
    proved = [(parameter.name, parameter.value) for parameter in fit.parameters]
    yield from proof(fit.certificate, [*proved, ("sigma²", fit.sigma2), ("log-likelihood", fit.log_likelihood)])
    yield from cautions(fit.warnings)


def of_selection(selection: Selection, name: str | None) -> Report:
    shown = selection.candidates[:_CANDIDATES_SHOWN]
    criterion = selection.criterion
    yield Heading(titled(name, f"the best {len(shown)} of {len(selection.candidates)} candidates"))
    yield Words(selection.differencing.reason)
    rows = [[each.name, fixed(getattr(each, criterion)), spaced(each.status)] for each in shown]
    yield Grid(["", criterion.upper().replace("CC", "Cc"), ""], rows, left=(0, 2))
    yield from outliers(selection.outliers)
    yield from of_fit(selection.fit, name)


def of_projection(projection: Projection, name: str | None, model: Model | None) -> Report:
    yield Heading(titled(name, f"{model_name(model) if model else 'a stored model'}, not refitted"))
    yield from residuals(projection.diagnostics)
    yield from forecasts(projection.forecast)
    yield from proof(projection.certificate)
    yield from cautions(projection.warnings)


def of_autocorrelation_fit(fit: AutocorrelationFit, name: str | None) -> Report:
    yield Heading(titled(name, f"a fit by {spaced(fit.method)} to the autocorrelations of {fit.observations} values"))
    yield from coefficients(fit.parameters)
    yield Words(f"The shocks have {figure(fit.variance_ratio)} of the variance of the series.")
    proved = [(parameter.name, parameter.value) for parameter in fit.parameters]
    yield from proof(fit.certificate, [*proved, ("variance ratio", fit.variance_ratio)])
    yield from cautions(fit.warnings)
