"""Stored automatic models of format 3 open whole, and forecast as they did when they were stored.

The series in the fixture are simulated. It is never written again: a new format gets a fixture of its own.
"""

import json
from pathlib import Path

import pytest

import arbima

CASES = json.loads((Path(__file__).parent / "auto_model_format_3.json").read_text())


def figures(case):
    """Each step's mean and prediction limits, and the total's mean."""
    result = arbima.auto_forecast(
        arbima.Series(**case["series"]), 10, model=case["model"], totals=[(1, 10)], future_regressors=case["future"]
    )
    assert result.certificate.status == "proved"
    steps = result.forecast.steps
    means = [part.mean.estimate for part in (*steps, *result.forecast.totals)]
    return means, [end.estimate for step in steps for end in (step.limits[0].lower, step.limits[0].upper)]


@pytest.mark.parametrize("name", CASES)
def test_it_opens_whole_and_forecasts_the_same_digits(name):
    case = CASES[name]
    assert json.loads(arbima.AutoModel.from_json(json.dumps(case["model"])).to_json()) == case["model"]
    means, limits = figures(case)
    assert means == case["means"]
    assert limits == pytest.approx(case["limits"], rel=1e-9)
