"""The summaries of the results that describe a series or a model, and fit nothing to keep."""

from collections.abc import Sequence
from dataclasses import asdict
from itertools import zip_longest

from arbima.display.report import BLANK, Grid, Heading, Report, Words
from arbima.display.sections import cautions, proof
from arbima.display.transfers import of_cross_correlations
from arbima.display.wording import figure, fixed, model_name, percent, spaced, titled
from arbima.model.inputs.spec import Model
from arbima.model.results.backtests import Accuracy, Backtest
from arbima.model.results.identification import Identification
from arbima.model.results.likelihoods import Likelihood
from arbima.model.results.processes import Process
from arbima.model.results.surfaces import Surface

_LAGS_SHOWN = 60
_BAR = 10  # characters on each side of zero


def of_identification(found: Identification, name: str | None) -> Report:
    yield Heading(titled(name, f"{found.summary.observations} observations, period {found.period}"))
    names = ("mean", "std_deviation", "minimum", "median", "maximum")
    row = [figure(getattr(found.summary, name)) for name in names]
    yield Grid([name.replace("_", ". ") for name in names], [row], left=())
    if found.acf:
        yield from _correlations(found)
    yield Heading("Differencing")
    rows = [
        [label, fixed(test.statistic, 3), fixed(test.critical_value, 3), "yes" if test.stationary else "no"]
        for label, test in (("KPSS", found.kpss), ("ADF", found.adf))
        if test
    ]
    if rows:
        yield Grid(["", "statistic", "5% critical value", "stationary"], rows)
    yield Words(found.suggested_differencing.reason)
    yield Heading("Suggested models")
    yield from (Words(f"{suggestion.name}: {suggestion.reason}") for suggestion in found.suggested_models)
    yield from of_cross_correlations(found.cross_correlations)
    yield from proof(found.certificate)
    yield from cautions(found.warnings)


def _correlations(found: Identification) -> Report:
    bands = found.bands
    yield Heading(f"Correlations; * marks those outside the {percent(bands.level)} band")
    rows = []
    for index, acf in enumerate(found.acf[:_LAGS_SHOWN]):
        pacf = _bar(found.pacf[index].estimate, bands.white_noise) if index < len(found.pacf) else ["", ""]
        rows.append([str(index + 1), *_bar(acf.estimate, bands.bartlett[index]), *pacf])
    yield Grid(["lag", "ACF ", "", "PACF ", ""], rows, left=(2, 4))
    yield from _rest(len(found.acf), "lags")


def _bar(value: float, band: float) -> list[str]:
    bar = "#" * round(min(abs(value), 1) * _BAR)
    drawn = f"{bar if value < 0 else '':>{_BAR}}|{bar if value > 0 else ''}"
    return [f"{value:.3f}{'*' if abs(value) > band else ' '}", drawn]


def _rest(count: int, what: str) -> Report:
    if count > _LAGS_SHOWN:
        yield Words(f"These are the first {_LAGS_SHOWN} of {count} {what}. The result and its plot hold them all.")


def of_backtest(backtest: Backtest, name: str | None, model: Model | None) -> Report:
    tried = model_name(model) if model else "the automatic forecast"
    yield Heading(titled(name, f"a backtest of {tried} in {len(backtest.windows)} windows"))
    levels = [f"within {percent(each.level)}" for each in backtest.overall.coverage]
    rows = [_scores(str(lead.lead), lead) for lead in backtest.leads]
    rows.append(_scores("all", backtest.overall))
    rows += [_scores(spaced(baseline.name), baseline.overall) for baseline in backtest.baselines]
    yield Grid(["lead", "scored", "MAE", "RMSE", "MASE", "quantile loss", *levels], rows)
    yield Words(
        f"Lower is better. MASE and the quantile loss are in units of the mean absolute change at lag "
        f"{backtest.period} in each window's own data. The last two rows are baselines, scored in the same windows."
    )
    yield from cautions(backtest.warnings)


def _scores(label: str, errors: Accuracy) -> list[str]:
    held = ["–" if each.observed is None else f"{each.observed:.1%}" for each in errors.coverage]
    scaled = [fixed(errors.mase, 3), fixed(errors.quantile_loss, 3)]
    return [label, str(errors.count), figure(errors.mae), figure(errors.rmse), *scaled, *held]


def of_likelihood(found: Likelihood, name: str | None, model: Model | None) -> Report:
    subject = model_name(model) if model else "a model"
    yield Heading(titled(name, f"the likelihood of {subject}, {found.observations} observations"))
    quantities = {"sum of squares": found.sum_of_squares, "log-likelihood": found.log_likelihood}
    yield Grid(list(quantities), [list(map(figure, quantities.values()))], left=())
    yield Heading("The sum of squares in doubles")
    rows = [
        [spaced(each.name), str(each.sum_of_squares or "–"), fixed(each.correct_digits, 1)] for each in found.algorithms
    ]
    yield Grid(["", "sum of squares", "correct digits"], rows)
    yield from (Words(f"{spaced(each.name)}: {each.breakdown}") for each in found.algorithms if each.breakdown)
    yield Heading("Error budget (estimates, not proofs)")
    budget = asdict(found.error_budget).items()
    yield Grid(["", "value"], [[spaced(label), figure(value)] for label, value in budget if isinstance(value, float)])
    yield from proof(found.certificate, quantities.items())
    yield from cautions(found.warnings)


def of_process(process: Process, name: str | None, model: Model | None) -> Report:
    yield Heading(titled(name, f"the process {model_name(model) if model else ''}".strip()))
    qualities = ["yes" if holds else "no" for holds in (process.stationary, process.invertible)]
    yield Grid(["stationary", "invertible", "variance"], [[*qualities, figure(process.variance)]], left=())
    columns = (process.acf or [], process.pacf or [], process.psi_weights, process.pi_weights)
    yield BLANK
    yield from _numbered(["lag", "ACF", "PACF", "psi", "pi"], list(zip_longest(*columns)), "lags")
    if process.roots:
        yield Heading("Roots")
        rows = [[root.polynomial, *map(figure, (root.real, root.imaginary, root.modulus))] for root in process.roots]
        yield Grid(["", "real", "imaginary", "modulus"], rows)
    if process.simulation:
        yield Heading("Simulation")
        yield from _numbered(["", "value"], [[value] for value in process.simulation], "values")
    yield from cautions(process.warnings)


def of_surface(surface: Surface, name: str | None) -> Report:
    quantity = spaced(surface.quantity)
    names = [axis.name for axis in surface.axes]
    yield Heading(titled(name, f"the {quantity} over {' and '.join(names)}"))
    rows = [
        [axis.name, figure(axis.values[0]), figure(axis.values[-1]), str(len(axis.values))] for axis in surface.axes
    ]
    yield Grid(["", "from", "to", "points"], rows)
    yield Heading("Optima, best first")
    rows = [[*(figure(each.coefficients[name]) for name in names), figure(each.value)] for each in surface.optima]
    yield Grid([*names, quantity], rows, left=())
    yield Words(
        f"The {percent(surface.confidence)} confidence region ends at a {quantity} of {figure(surface.contour)}."
    )
    yield from cautions(surface.warnings)


def _numbered(headers: list[str], rows: Sequence[Sequence[float | None]], what: str) -> Report:
    yield Grid(headers, [[str(number), *map(figure, row)] for number, row in enumerate(rows[:_LAGS_SHOWN], 1)])
    yield from _rest(len(rows), what)
