import json
import math
from dataclasses import dataclass

import pytest

from arbima.model.inputs.spec import Model
from arbima.model.results.parts import Enclosure, Limits, Quantity
from arbima_service.schemas.examples import EXAMPLES
from arbima_service.schemas.text.writing import write_answer, write_exact
from tests.support.answers import answered


@dataclass
class Result:
    name: str
    values: list


def test_an_enclosure_is_absent_while_other_things_are_null():
    result = Result('x,"enclosure":null', [Quantity(1.5), None, Quantity(2.0, Enclosure("1.9", "2.1"))])
    assert json.loads(write_answer(result)) == {
        "name": 'x,"enclosure":null',
        "values": [{"estimate": 1.5}, None, {"estimate": 2.0, "enclosure": {"lower": "1.9", "upper": "2.1"}}],
    }


@pytest.mark.parametrize("number", [math.nan, math.inf, -math.inf])
def test_a_number_that_is_not_finite_is_never_written(number):
    for value in ([Quantity(number)], Quantity(number), Limits(0.9, None, Quantity(number)), Result("", [number])):
        with pytest.raises(FloatingPointError):
            write_answer(Result("", value))


def test_a_name_may_spell_one():
    assert json.loads(write_answer(Result('\\" NaN Infinity', [1e300])))["name"] == '\\" NaN Infinity'


def test_a_stored_model_keeps_its_empty_coefficients_and_lags():
    written = json.loads(write_exact(Model((1, 1, 0), ar_lags=(), coefficients={}, sigma2=0)))
    assert (written["coefficients"], written["ar_lags"], written["sigma2"]) == ({}, [], 0)
    assert not {"fixed", "fourier", "box_cox"} & set(written)


def test_a_stored_automatic_model_keeps_its_exact_numbers_as_numbers():
    request = EXAMPLES["auto_forecast"][0] | {"certify": False}
    first = answered("auto_forecast", request | {"bounds": {"lower": 0.5}})
    assert first["model"]["bounds"]["lower"] == 0.5
    assert answered("auto_forecast", request | {"model": first["model"]})["forecast"] == first["forecast"]
