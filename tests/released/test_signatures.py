"""The check of Python names fails on a break, and passes on an addition."""

import json
import sys
from types import ModuleType

import pytest

import arbima
from tests.released import names, signatures
from tests.released.record import read

SOURCE = """
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from enum import StrEnum
from typing import Any, Literal

__all__ = ["Options", "Refusal", "fit"]

class Refusal(ValueError):
    def __init__(self, code: str, place: Any = None): ...

class Status(StrEnum):
    PROVED = "proved"

@dataclass(frozen=True)
class Options:
    horizon: int
    sign: Literal["minus", "plus"] = "minus"
    lags: Sequence[int] = field(default_factory=tuple)

@dataclass
class Result:
    status: Status
    equation: str | None

def fit(values: "Sequence[float]", options: Options = Options(1), *, digits: int = 12) -> Result: ...
"""


@pytest.fixture
def findings(monkeypatch):
    def load(source):
        module = ModuleType("sample")
        monkeypatch.setitem(sys.modules, "sample", module)
        exec(source, vars(module))
        return module

    def after(old, new):
        assert SOURCE.count(old) == 1
        released = load(SOURCE)
        record = json.loads(json.dumps(names.describe(released, released.__all__)))
        return list(signatures.breaks(record, load(SOURCE.replace(old, new))))

    return after


@pytest.mark.parametrize(
    ("old", "new", "finding"),
    [
        (', "fit"', "", "fit: removed"),
        ("values:", "series:", "fit(values): removed or renamed"),
        ("digits: int = 12", "places: int = 12, **keywords", "fit(digits): removed or renamed"),
        ("= 12", "= 10", "fit(digits): the default was 12, and is 10"),
        (" = 12", "", "fit(digits): the default was 12, and is nothing"),
        ("Options(1)", "Options(2)", "fit(options): the default was Options(horizon=1), and is Options(horizon=2)"),
        ("=tuple", "=list", "Options(lags): the default was (), and is []"),
        ("*, ", "*, more, ", "fit(more): now required"),
        (", options", ", more=0, options", "fit(options): moved"),
        (", options", ", /, options", "fit(values): now positional only"),
        ("Sequence[float]", "list[float]", "fit(values): no longer takes collections.abc.Sequence"),
        (', "plus"', "", "Options(sign): no longer takes plus"),
        ("    equation: str | None\n", "", "Result.equation: removed"),
        ("equation: str", "equation: int", "Result.equation: the type has changed"),
        ("equation: str | None", "def equation(self) -> str: ...", "Result.equation: now another kind of thing"),
        ("PROVED", "SHOWN", "Status.PROVED: removed"),
        ('"proved"', '"shown"', "Status.PROVED: the value is now 'shown'"),
        ("ValueError", "Exception", "Refusal: no longer a builtins.ValueError"),
        ("place: Any = None", "place: int = 0", "Refusal(place): the default was None, and is 0"),
        (" -> Result", "", "Result: no public name leads to it any more"),
    ],
)
def test_a_break_is_found(findings, old, new, finding):
    assert finding in findings(old, new)


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("= 12", "= 12, more: 'Frame' = None, **keywords"),
        ("*, ", ""),
        ("place: Any", "place: int | None"),
        ("=tuple)", "=tuple)\n    more: int = 0"),
        ("    status: Status", "    more: int\n    status: Status"),
        ('"proved"', '"proved"\n    MORE = "more"'),
        ('"plus"', '"plus", "more"'),
        ('Literal["minus", "plus"]', "str"),
        ("digits: int", "digits: float | None"),
        ("Sequence[float]", "Iterable[float | None] | Frame"),
        ('[float]"', '[float]" = ()'),
        ("str | None", "str"),
        ("equation: str | None", "@property\n    def equation(self) -> str | None: ..."),
        ("def fit", "class Options(Options):\n    def more(self): ...\ndef fit"),
        ("-> Result: ...", "-> 'Richer | Options': ...\nclass Richer(Result): ..."),
    ],
)
def test_an_addition_passes(findings, old, new):
    assert findings(old, new) == []


def test_a_renamed_argument_of_the_library_is_found(monkeypatch):
    monkeypatch.setattr(arbima, "fit", lambda values, model, options=None, **keywords: None)
    found = signatures.breaks(read("0.1.0", "library"), arbima)
    assert list(found) == ["fit(series): removed or renamed", "fit(values): now required"]
