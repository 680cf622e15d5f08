"""Which regressors and events pass through a rational filter, and where the filters' coefficients sit."""

from collections.abc import Sequence
from dataclasses import dataclass
from difflib import get_close_matches

from arbima.model.errors import invalid
from arbima.model.inputs.spec import Model


@dataclass(frozen=True)
class Filter:
    """ω(B)/δ(B) · B^delay on one input: a regressor with a transfer, or an event with an estimated decay."""

    name: str  # of the input
    source: int  # its place among the regressors followed by the model's own terms
    delay: int
    omegas: range  # the places of ω₀, ω₁, … in beta
    deltas: range  # the places of δ₁, δ₂, … in delta
    event: int | None  # its place among the model's events; None for a regressor

    @property
    def lags(self) -> range:
        """Of the input, one for each ω."""
        return range(self.delay, self.delay + len(self.omegas))

    @property
    def omega_names(self) -> list[str]:
        """An event's size has the event's own name, whether or not its decay is estimated."""
        if self.event is not None:
            return [self.name]
        return [f"{self.name}_omega{power}" for power in range(len(self.omegas))]

    @property
    def delta_names(self) -> list[str]:
        return [f"{self.name}_delta{power}" for power in range(1, len(self.deltas) + 1)]


def filters_of(model: Model, regressors: Sequence[str]) -> tuple[Filter, ...]:
    """The filters in the order of their inputs."""
    if not model.has_filters:
        return ()
    _check_known(model, regressors)
    shapes = [
        (regressors.index(transfer.regressor), transfer.delay, transfer.numerator, transfer.denominator, None)
        for transfer in model.transfers
    ]
    first_event = len(regressors) + len(model.waves)
    decays = [(first_event + place, 0, 0, 1, place) for place, event in enumerate(model.events) if event.estimate_decay]
    names = [*regressors, *model.term_names]
    filters = []
    shift = 1 if model.has_mean else 0  # from an input's place to that of its first coefficient
    first_delta = 0
    for source, delay, numerator, denominator, event in [*sorted(shapes), *decays]:
        omegas = range(source + shift, source + shift + numerator + 1)
        deltas = range(first_delta, first_delta + denominator)
        filters.append(Filter(names[source], source, delay, omegas, deltas, event))
        shift += numerator
        first_delta += denominator
    return tuple(filters)


def _check_known(model: Model, regressors: Sequence[str]) -> None:
    for index, transfer in enumerate(model.transfers):
        if transfer.regressor in regressors:
            continue
        close = get_close_matches(transfer.regressor, regressors, n=1)
        advice = f"Did you mean {close[0]!r}?" if close else f"It has: {', '.join(regressors[:20]) or 'none'}."
        detail = f"A transfer names the regressor {transfer.regressor!r}, which the series lacks. {advice}"
        raise invalid(detail, f"/model/transfers/{index}/regressor")
