"""A wrong guess at a profile limit gets no enclosure."""

from decimal import Decimal
from functools import partial

import numpy as np
import pytest

import arbima
from arbima.answers.profiles.guesses import search_beyond
from arbima.interval.bound.claim import attained
from arbima.interval.bound.profile import End, Guess, cut_level, enclose_end
from arbima.model.inputs.options import Deadline
from arbima.preparation.prepare import prepare
from tests.support.simulate import simulate


@pytest.mark.parametrize("direction", [-1, 1])
@pytest.mark.parametrize("index", [0, 1])
def test_both_ends_of_a_guess_are_checked(index, direction):
    series, model = arbima.Series(simulate(1, 80, ar=[0.3], mean=4)), arbima.Model((1, 0, 0))
    design, fit = prepare(series, model), arbima.fit(series, model, arbima.FitOptions(scope="global"))
    cut = cut_level(attained(fit, design, Deadline()), Decimal(fit.certificate.log_likelihood_bound), 0.95)
    best = np.array([row.value.estimate for row in fit.parameters])
    step = direction * fit.parameters[index].std_error.estimate * np.eye(2)[index]
    end = End(design.layout.slots[index], direction)

    def enclosed(inner, outer):
        outer = (best + outer * step)[index]
        guess = Guess(best + inner * step, outer, 30.0, partial(search_beyond, end, outer, Deadline()))
        return enclose_end(design, cut, end, guess, Deadline())

    assert enclosed(1.7, 2.3) is not None
    assert enclosed(1.7, 1.85) is None
    assert enclosed(2.2, 2.3) is None
