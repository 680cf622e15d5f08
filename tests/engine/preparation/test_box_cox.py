from decimal import Decimal

import numpy as np
import pytest

from arbima.preparation import box_cox


@pytest.mark.parametrize("power", [None, *map(Decimal, ["0", "0.5", "-1", "1e-12", "2"])])
def test_the_inverse_undoes_the_transform(power):
    values = np.array([0.02, 1.0, 37.5, np.nan])
    np.testing.assert_allclose(box_cox.inverse(box_cox.transform(values, power), power), values, rtol=1e-12)


def test_past_the_range_of_the_transform_the_inverse_is_its_limit():
    assert box_cox.inverse(np.array([-3.0]), Decimal("0.5"))[0] == 0
    assert box_cox.inverse(np.array([3.0]), Decimal(-1))[0] == np.inf
