"""What a proof establishes, as data: of what, for which inputs, and with which remarks. Sentences are made only here.

A `Claim` is built by the code that has proved it. Nothing edits a sentence: to say more, make a larger claim.
"""

from dataclasses import dataclass
from decimal import Decimal
from enum import Enum
from typing import Literal, Protocol

from arbima.model.inputs.options import ForecastOptions
from arbima.model.inputs.spec import Model
from arbima.model.results.parts import Certificate, Status, Verdict
from arbima.preparation.design import Design

GAP = "1e-6"  # in the log-likelihood: how near its bound a maximum must be, to be called global


@dataclass(frozen=True)
class Inputs:
    """The region of inputs over which a claim holds."""

    kind: Literal["data", "autocorrelations"] = "data"
    uncertain: bool = False  # every input within the stated uncertainty, and not only the written one
    exact: tuple[str, ...] = ()  # what is taken to have no uncertainty all the same

    @classmethod
    def of(cls, *designs: Design) -> "Inputs":
        """The designs are of one series."""
        series = designs[0].series
        if series.uncertainties is None:
            return cls()
        models = [design.model for design in designs]
        exact = []
        if series.regressors:
            exact.append("the regressors")
        if any(model.box_cox for model in models):
            exact.append("the Box-Cox power")
        if any(model.adjustment and model.adjustment.zeros_are_gaps for model in models):
            exact.append("the places of the zeros")
        return cls(uncertain=True, exact=tuple(exact))

    def words(self, preposition: str = "for") -> str:
        if not self.uncertain:
            return f"{preposition} the {self.kind} as written"
        every = "every series" if self.kind == "data" else "all autocorrelations"
        exact = f", with {' and '.join(self.exact)} exact" if self.exact else ""
        return f"for {every} within the stated uncertainty{exact}"


class Subject(Protocol):
    """What the enclosures hold."""

    def words(self, inputs: Inputs) -> str:
        """The first clause of the sentence."""


class Among(Enum):
    """The models that an optimum is compared with, in a neighbourhood of it."""

    ALL = ""
    NO_MA_ROOT_INSIDE = " among the models with no MA root inside the unit circle"
    NO_ESTIMATED_MA_ROOT_INSIDE = " among models with no estimated MA root inside the unit circle"


@dataclass(frozen=True)
class Optimum:
    kind: Literal["maximum", "minimum"]
    criterion: str
    among: Among = Among.ALL
    strict: bool = True

    def words(self, inputs: Inputs) -> str:
        local = "strict local" if self.strict else "local"
        point = f"a {local} {self.kind} of {self.criterion}{self.among.value}"
        return f"The enclosures hold the values at {point}, {inputs.words()}"


@dataclass(frozen=True)
class GivenParameters:
    """A fit that had nothing to estimate."""

    criterion: str

    def words(self, inputs: Inputs) -> str:
        held = f"the enclosures hold the values of {self.criterion} there"
        return f"Every parameter is given, and {held}, {inputs.words()}"


class Values(Enum):
    """The subjects that have no parts."""

    ONLY_MOMENT_SOLUTION = (
        "The enclosures hold the values at the only stationary and invertible solution of the moment equations"
    )
    MOMENT_SOLUTION = "The enclosures hold the values at a stationary and invertible solution of the moment equations"
    ITERATION_LIMIT = (
        "The enclosures of each listed iterate hold its own values, and all others hold the values at the limit of the "
        "bias-correcting iteration, which is proved to converge from the sample autocorrelations"
    )
    FIXED_POINT = "The enclosures hold the values at a fixed point of the bias-correcting iteration"
    LIKELIHOOD = "The enclosures hold the exact sum of squares and log-likelihood of the model as written"

    def words(self, inputs: Inputs) -> str:
        return f"{self.value}, {inputs.words()}"


@dataclass(frozen=True)
class Correlations:
    def words(self, inputs: Inputs) -> str:
        assert not inputs.uncertain
        return (
            "Each enclosure holds the exact sample autocorrelation or partial autocorrelation of the decimals as "
            "written, after any transform and differencing"
        )


@dataclass(frozen=True)
class Forecasts:
    """Those of a model whose coefficients are given."""

    exact: bool  # if not, a remark says which formula is enclosed

    def words(self, inputs: Inputs) -> str:
        forecasts = "exact forecasts" if self.exact else "forecasts"
        return f"The enclosures hold the {forecasts} of the model as written, {inputs.words('from')}"


@dataclass(frozen=True)
class MedianOfForecasts:
    """An automatic forecast."""

    exact: bool
    lowest: Decimal | None
    bounded: bool
    closures: bool  # whether the chance of a zero changes some mean

    def words(self, inputs: Inputs) -> str:
        forecasts = "exact forecasts" if self.exact else "forecasts"
        formula = [f"the median of the {forecasts} of the members in use, as written"]
        if self.bounded:
            formula.append("taken back within the bounds")
        if self.lowest is not None:
            formula.append(f"or {self.lowest or 'zero'} if that is larger")
        if self.closures:
            formula.append("times a factor from 0 to 1 for the chance of a zero, which is not proved")
        return (
            "The findings, the members, their coefficients and the limits were chosen in doubles; the enclosure of "
            f"each mean holds {', '.join(formula)}, {inputs.words('from')}"
        )


class Remark(Enum):
    """A further fact, or an assumption, that the reader must know."""

    ON_CIRCLE = "it has an MA root exactly on the unit circle"
    OTHER_OPTIMA = "for some of them another optimum may be better"
    TOTALS = "that of a total holds the sum of its steps' means"
    SECOND_ORDER_MEAN = "each forecast's mean is the value of the second-order formula for a Box-Cox mean"


def forecast_remarks(model: Model, options: ForecastOptions | None) -> tuple[Remark, ...]:
    """What must be said of these forecasts, if they are not exact. A Box-Cox mean is exact only for the logarithm."""
    if options is not None and options.point == "mean" and model.power:
        return (Remark.SECOND_ORDER_MEAN,)
    return ()


@dataclass(frozen=True)
class Claim:
    subject: Subject
    inputs: Inputs = Inputs()
    remarks: tuple[Remark, ...] = ()

    def clauses(self) -> list[str]:
        return [self.subject.words(self.inputs), *(remark.value for remark in self.remarks)]

    def certificate(
        self, stationarity: Verdict = Verdict.UNDECIDED, invertibility: Verdict = Verdict.UNDECIDED
    ) -> Certificate:
        scope: Literal["local"] | None = "local" if isinstance(self.subject, Optimum | GivenParameters) else None
        return Certificate(Status.PROVED, sentence(self.clauses()), None, stationarity, invertibility, scope)


def forecast_claim(design: Design, options: ForecastOptions) -> Claim:
    """The claim of forecasts from given coefficients."""
    remarks = forecast_remarks(design.model, options)
    return Claim(Forecasts(exact=not remarks), Inputs.of(design), remarks)


@dataclass(frozen=True)
class NoOptimum:
    """The local proof failed."""

    why: str

    def clauses(self) -> list[str]:
        return [f"No optimum is proved: {self.why}"]


@dataclass(frozen=True)
class Models:
    """The region of models that a bound on the likelihood covers."""

    fixed: bool  # whether some coefficients are given
    box_cox: bool
    ar_margin: Decimal | None  # the least modulus of an estimated AR root; None if there is none
    seasonal_ar: bool
    ma: bool  # whether any MA coefficient is estimated

    def conditions(self) -> str:
        conditions = ["the same terms"]
        if self.fixed:
            conditions.append("the same fixed coefficients")
        if self.box_cox:
            conditions.append("the same Box-Cox power")
        if self.ar_margin is not None:
            seasonal = " (seasonal ones as roots in B^s)" if self.seasonal_ar else ""
            conditions.append(f"its estimated AR roots{seasonal} of modulus {self.ar_margin} or more")
        if self.ma:
            conditions.append("its estimated MA roots on or outside the unit circle")
        return " and ".join(conditions)


@dataclass(frozen=True)
class GlobalClaim:
    """No model of `models` has a log-likelihood above `bound`."""

    local: Claim | NoOptimum
    models: Models
    bound: Decimal
    closed: bool  # the fit is proved to come within GAP of the bound
    profiled: Models | None = None  # the region of the profile intervals, if any of their limits is enclosed

    @property
    def is_global(self) -> bool:
        return self.closed and isinstance(self.local, Claim)

    def clauses(self) -> list[str]:
        clauses = [*self.local.clauses(), self._bound_clause()]
        if self.profiled is not None:
            margin = self.profiled.ar_margin
            roots = "" if margin is None else f", with estimated AR roots of modulus {margin} or more,"
            clauses.append(
                f"an enclosed profile limit is the furthest value of its parameter among those models{roots} whose "
                "log-likelihood is within z^2/2 of that maximum, and has about six digits of the interval's length, "
                "whatever digits says"
            )
        return clauses

    def _bound_clause(self) -> str:
        conjunction = "and" if isinstance(self.local, Claim) else "but"
        bounded = (
            f"{conjunction} no model of this order, with {self.models.conditions()}, has a log-likelihood above "
            "log_likelihood_bound"
        )
        if self.is_global:
            return (
                f"{bounded}, which is within {GAP} of this one's, so to that accuracy this is the global maximum over "
                "those models"
            )
        if self.closed:
            return (
                f"{bounded}, and the coefficients returned come within {GAP} of it, so to that accuracy it is the "
                "supremum over those models and this one"
            )
        return bounded


def sentence(clauses: list[str]) -> str:
    return "; ".join(clauses) + "."
