import json
from decimal import Decimal

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from arbima.model.errors import ArbimaError
from arbima.model.inputs.numbers import Column
from arbima_service.limits import Limits
from arbima_service.schemas.series import Series
from arbima_service.schemas.text.reading import read_json
from tests.support.answers import call

LITERALS = st.one_of(
    st.from_regex(r"-?(0|[1-9][0-9]{0,24})(\.[0-9]{1,24})?([eE](-[0-3]?[0-9]{1,2}|\+?[0-9]{1,2}))?", fullmatch=True),
    st.floats(-1e100, 1e100).map(repr),
    st.floats(-1e100, 1e100).map("{:.17g}".format),
)


def refusal(body, **limits):
    with pytest.raises(ArbimaError) as caught:
        read_json(body, Limits(**limits))
    return caught.value


@settings(derandomize=True, deadline=None, database=None, max_examples=60)
@given(st.lists(LITERALS | st.just("null"), max_size=6))
def test_the_engine_gets_each_number_as_written(literals):
    document = read_json(b'{"values": [%b]}' % ",".join(literals).encode(), Limits())
    column = Series.model_validate(document).to_engine().values
    assert column.decimals() == [None if text == "null" else Decimal(text) for text in literals]
    assert all(text == "null" or float(text) == x for text, x in zip(literals, column.doubles, strict=True))


@pytest.mark.parametrize("text", ["9007199254740993", "0.10000000000000001", "9.000000000000001", "3e-324", "1e-400"])
def test_a_number_that_no_double_stands_for_is_kept(text):
    assert Decimal(str(read_json(text.encode(), Limits()))) == Decimal(text)


def test_a_slice_of_a_column_keeps_its_digits():
    column = read_json(b'{"values": [1, 0.10000000000000001]}', Limits())["values"]
    assert column[1:].decimals() == [Decimal("0.10000000000000001")]


@pytest.mark.parametrize("other", ["NaN", "Infinity", "-Infinity", '"\\"values\\": [9]"', '{"value": [1e-300]}'])
def test_each_column_lands_in_its_own_place(other):
    body = f'[{{"values": [1]}}, {other}, {{"uncertainties" :\n[2, null]}}]'
    first, between, last = read_json(body.encode(), Limits())
    assert Column.of(first["values"]).decimals() == [1]
    assert Column.of(last["uncertainties"]).decimals() == [2, None]
    assert str(between) == str(json.loads(other, parse_float=Decimal))


def test_a_byte_order_mark_and_a_whole_surrogate_pair_are_read():
    assert read_json(b'\xef\xbb\xbf["\\ud83d\\ude00"]', Limits()) == ["😀"]


def test_brackets_in_strings_are_not_nesting():
    text = '[[["\\' * 100
    assert read_json(json.dumps([text]).encode(), Limits(max_nesting=1)) == [text]


@pytest.mark.parametrize(
    ("body", "cause"),
    [
        (b"", "not JSON"),
        (b'{"a": [1, 2', "line 1, column 12"),
        (b'{"values": [1.25, 2.25, 3.25] "a": 1}', "line 1, column 31"),
        (b'{"values": [1, 2,]}', "not JSON"),
        (b'{"values": [01, +1, .5, 1.]}', "not JSON"),
        (b'{"a": "]}', "not JSON"),
        (b"]]{}", "not JSON"),
        (b'{"a": 1, "b": {"c": 1, "\\u0063": 2}}', "'c' appears twice"),
        (b'{"a": "\xff"}', "not UTF-8"),
        (b'{"a": "\xed\xa0\x80"}', "not UTF-8"),
        ('{"a": 1}'.encode("utf-16"), "not UTF-8"),
        (b'{"a": ["\\ud800"]}', "surrogate"),
        (b'{"\\uDC00": 1}', "surrogate"),
    ],
)
def test_broken_json_is_refused(body, cause):
    error = refusal(body)
    assert error.code == "invalid_request"
    assert cause in error.detail


@pytest.mark.parametrize(
    ("body", "limit"),
    [
        (b"[1%b]" % (b"0" * 5000), "max_literal_digits"),
        (b"[0.%b]" % (b"1" * 200), "max_literal_digits"),
        (b'{"values": [0.%b, 1]}' % (b"1" * 200), "max_literal_digits"),
        (b'{"values": [1, 1E-401]}', "max_literal_exponent"),
        (b"[1e401]", "max_literal_exponent"),
        (b"[1E-999999999]", "max_literal_exponent"),
        (b"[0e%b]" % (b"9" * 5000), "max_literal_exponent"),
        (b"[" * 100_000, "max_nesting"),
        (b"[%b]" % (b"[]," * 20_000), "max_regressors"),
        (json.dumps(dict.fromkeys(range(2000), 0)).encode(), "max_parameters"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_limit_of_the_text_is_named(body, limit):
    error = refusal(body)
    assert error.code == "too_large"
    assert f"ARBIMA_{limit.upper()}" in error.detail
    assert len(error.detail) < 250


def large(columns, cell=b"1.5", **fields):
    values = b"[%b]" % b",".join([cell] * 100_000)
    regressors = b",".join(b'{"name": "Infinity %d", "values": %b}' % (n, values) for n in range(columns))
    rest = json.dumps({"model": {"order": [1, 0, 0]}} | fields).encode()
    return b'{"series": {"values": %b, "regressors": [%b]}, %b' % (values, regressors, rest[1:])


@pytest.mark.parametrize(
    ("fields", "status"), [({"forecast": {"horizon": 10**6}}, 413), ({"digit": 3}, 422), ({"include": ["x"]}, 422)]
)
def test_a_large_request_is_checked_before_its_numbers_are_read(monkeypatch, fields, status):
    monkeypatch.delattr("arbima_service.schemas.text.columns.read")
    assert call("fit", large(3, **fields))["status"] == status


def test_a_large_request_that_passes_gets_its_own_numbers():
    assert set(read_json(large(3), Limits())["series"]["regressors"][2]["values"].doubles) == {1.5}


def test_a_mass_of_items_that_are_no_column_is_refused_unparsed():
    assert "no quotes" in refusal(large(3, b'"1.5"'), max_values=100_000).detail


@pytest.mark.parametrize("text", [b'{"values": [1]5}', b'{"values": [1]e5}', b'{"values": [1] [2]}'])
def test_what_follows_a_column_does_not_join_it(text):
    assert "not JSON" in refusal(text).detail


def test_a_long_array_is_refused_before_it_is_parsed():
    body = b'{"series": {"regressors": [{"a": [1, 2]}, {"values": [%b not even JSON' % (b"1," * 1_000_000)
    error = refusal(body)
    assert (error.code, error.pointer) == ("too_large", "/series/regressors/1/values")
