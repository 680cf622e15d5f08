"""Never falsely certain, over length, position and size. `benchmarks/sweeps.py` runs many more of each."""

import pytest

from tests.support.temptations import share_sensible


@pytest.mark.parametrize("kind", ["a_typo_too_large", "a_typo_too_small", "a_single_sale", "a_stepped_price"])
def test_nearly_all_come_out_sensible(kind):
    assert share_sensible(kind, 40) >= 0.97


@pytest.mark.parametrize("kind", ["nothing_odd", "a_late_shift", "a_late_turn"])
def test_changes_are_followed_and_not_imagined(kind):
    assert share_sensible(kind, 15) >= 0.8
