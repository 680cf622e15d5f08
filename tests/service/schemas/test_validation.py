import pytest

from tests.support.answers import call, pointers

FIT = '{"series": {"values": [%s]}, "model": {"order": [%s]}%s}'


def fit(values="1, 3, 2, 5, 4", order="0, 0, 0", more=""):
    return call("fit", (FIT % (values, order, more)).encode())


@pytest.mark.parametrize(
    ("body", "pointer", "cause"),
    [
        ({"values": "1, true"}, "/series/values/1", "not true or false"),
        ({"values": 'null, "2.5"'}, "/series/values/1", "without quotes"),
        ({"values": "null, 1, NaN"}, "/series/values/2", "written null"),
        ({"values": "-Infinity"}, "/series/values/0", "not JSON numbers"),
        ({"values": "1, 1e400"}, "/series/values/1", "larger than"),
        ({"values": "[1], [2]"}, "/series/values/0", "not an array"),
        ({"order": "1, 0"}, "/model/order", "at least 3"),
        ({"order": "true, 0, 0"}, "/model/order/0", "not true or false"),
        ({"order": '0, "1", 0'}, "/model/order/1", "not a string"),
        ({"order": "0, 0, 1.5"}, "/model/order/2", "whole number"),
        ({"order": "1.00000000000000000001, 0, 0"}, "/model/order/0", "whole number"),
        ({"order": "-1, 0, 0"}, "/model/order/0", "greater than or equal to 0"),
        ({"more": ', "certify": 1'}, "/certify", "true or false"),
        ({"more": ', "digits": 101'}, "/digits", "100"),
        ({"more": ', "time_limit": NaN'}, "/time_limit", "not JSON numbers"),
        ({"more": ', "time_limit": 0'}, "/time_limit", "greater than 0"),
        ({"more": ', "method": "css"'}, "/method", "conditional_least_squares"),
        ({"more": ', "confidence": 95'}, "/confidence", "as 0.95 does"),
        ({"more": ', "initial": {"a/b": null}'}, "/initial/a~1b", "not null"),
        ({"more": ', "forecast": {}'}, "/forecast/horizon", "required"),
        ({"more": ', "certfy": true'}, "/certfy", "Did you mean 'certify'?"),
        ({"more": ', "forecast": {"horizon": 1, "Level": 1}'}, "/forecast/Level", "Did you mean 'levels'?"),
        ({"more": ', "horizon": 3'}, "/horizon", "Did you mean /forecast/horizon?"),
        (
            {"more": ', "forecast": {"horizon": 1, "regressors": [{"name": "x", "values": [true]}]}'},
            "/forecast/regressors/0/values/0",
            "not true or false",
        ),
    ],
)
def test_a_wrong_field_is_pointed_at(body, pointer, cause):
    problem = fit(**body)
    assert (problem["status"], problem["code"], pointers(problem)) == (422, "invalid_request", [pointer])
    assert cause in problem["errors"][0]["detail"]
    assert cause in problem["detail"]


def test_a_null_among_the_future_values_of_a_regressor_is_pointed_at():
    series = {"values": [1, 3, 2, 5, 4], "regressors": [{"name": "x", "values": [1, 2, 4, 3, 0]}]}
    forecast = {"horizon": 1, "regressors": [{"name": "x", "values": [None]}]}
    problem = call("fit", {"series": series, "model": {"order": [0, 0, 0]}, "forecast": forecast})
    assert (problem["status"], pointers(problem)) == (422, ["/forecast/regressors/0/values/0"])
    assert "has a gap" in problem["detail"]


def test_a_whole_number_may_have_a_point():
    assert fit(order="0.0, 1e0, 0", more=', "certify": false')["model"]["order"] == [0, 1, 0]


def test_a_misspelling_comes_before_the_field_that_it_leaves_missing():
    problem = call("identify", {"series": {"values": [1], "regressors": [{"nmae": "x", "values": [1]}]}})
    assert pointers(problem) == ["/series/regressors/0/nmae", "/series/regressors/0/name"]
    assert "Did you mean 'name'?" in problem["detail"]


def test_two_regressors_cannot_share_a_name():
    problem = call("select", {"series": {"values": [1], "regressors": [{"name": "x", "values": [1]}] * 2}})
    assert pointers(problem) == ["/series/regressors/1/name"]


@pytest.mark.parametrize("body", [b"[]", b"null", b"3", b'"text"'])
def test_a_body_is_an_object(body):
    assert call("fit", body)["detail"] == "The body: An object belongs here."


def test_many_long_faults_make_a_short_answer():
    problem = call("process", {f"{index}{'x' * 1000}": 0 for index in range(500)})
    assert len(problem["errors"]) == 20
    assert len(str(problem)) < 10_000
