"""The section of a fit's summary on its transfer functions and estimated decays."""

from collections.abc import Sequence

from arbima.display.report import Grid, Heading, Report
from arbima.display.wording import figure
from arbima.model.results.fits import Response

_WEIGHTS_SHOWN = 4


def responses(answers: Sequence[Response]) -> Report:
    if answers:
        yield Heading("Responses")
        yield Grid(
            ["", "gain", "std. error", "first lag", "weights from there"], [_row(each) for each in answers], left=(0, 4)
        )


def _row(response: Response) -> list[str]:
    first = next((lag for lag, weight in enumerate(response.weights) if weight), 0)
    weights = [f"{weight:.3g}" for weight in response.weights[first : first + _WEIGHTS_SHOWN]]
    if len(response.weights) > first + _WEIGHTS_SHOWN:
        weights.append("...")
    return [response.regressor, figure(response.gain), figure(response.gain_std_error), str(first), ", ".join(weights)]
