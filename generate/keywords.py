"""The keywords of each public call as a TypedDict, since a type checker reads text and runs nothing.

A keyword takes all that `conform` takes for its field, which is more than the field's own type.
"""

import inspect
import re
from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping
from dataclasses import is_dataclass
from decimal import Decimal
from typing import get_origin

from arbima import ForecastOptions, Model, ProofOptions, Series, TableOptions
from arbima.calls import types
from arbima.calls.keywords import CALLS, Takes, names_of
from arbima_service.declarations import kind_of, options_of

PATH = "engine/arbima/calls/keyword_types.py"

_HEAD = '''"""The keywords of each public call. `make openapi` writes this file from the declarations of the options."""

# ruff: noqa: E501
# fmt: off
from collections.abc import Iterable, Mapping
from typing import Literal, TypedDict

'''
_SHARED = (Series, Model, ForecastOptions, ProofOptions)  # each is written once, as a base
# The keywords that `conform` does not read.
_READ_APART = {
    "future_regressors": ["Regressors"],
    "missing": ["Iterable[Number]", "Number"],
    "split_by": ["Iterable[str]"],
    "keep": ["Iterable[str]"],
}
_ALIASES = {name: getattr(types, name) for name in inspect.get_annotations(types)}


def text():
    writer = _Writer()
    calls = CALLS | {"read_table": Takes((TableOptions,))}  # which pydantic checks itself
    classes = [writer.base(owner) for owner in _SHARED] + [writer.call(name, call) for name, call in calls.items()]
    body = "\n\n".join(classes)
    writer.imports[types.__name__] = {name for name in _ALIASES if re.search(rf"\b{name}\b", body)}
    imports = [f"from {module} import {', '.join(sorted(names))}\n" for module, names in sorted(writer.imports.items())]
    return f"{_HEAD}{''.join(imports)}\n\n{body}"


class _Writer:
    def __init__(self):
        self.imports = defaultdict(set, {"arbima.model.inputs.numbers": {"Number"}})

    def base(self, owner):
        return _class(f"_{owner.__name__}", [], self._keywords(owner))

    def call(self, function, call):
        forms = defaultdict(list)
        for owner in call.owners:
            for name, alternatives in self._keywords(owner).items():
                if name not in call.named:
                    forms[name] += alternatives
        bases = []
        for owner in _SHARED:
            own = self._keywords(owner)
            taken = any(issubclass(each, owner) for each in call.owners)
            if taken and all(set(forms.get(name, ())) == set(own[name]) for name in own):
                bases.append(f"_{owner.__name__}")
                forms = {name: each for name, each in forms.items() if name not in own}
        return _class(re.sub("[._]", "", function.title()) + "Keywords", bases, forms)

    def _keywords(self, owner):
        """Returns the alternatives of each keyword's type."""
        if owner is Series:
            parameters = inspect.signature(Series).parameters
            return {name: self._as_annotated(parameters[name].annotation) for name in names_of(Series)}
        keywords = {}
        options = options_of(owner)
        for name, option in zip(names_of(owner) if is_dataclass(owner) else options, options.values(), strict=True):
            alternatives = _READ_APART.get(name) or self._forms(option.kind)
            none_is_dropped = owner in (Model, ForecastOptions, TableOptions)
            keywords[name] = [*alternatives, "None"] if option.kind.nullable or none_is_dropped else alternatives
        return keywords

    def _as_annotated(self, hint):
        named = [name for name, alias in _ALIASES.items() if hint == alias | None]
        return [*(named[-1:] or self._forms(kind_of(hint))), "None"]

    def _forms(self, kind):
        base = kind.base
        origin = get_origin(base)
        if kind.choices:
            return [f"Literal[{', '.join(map(_quoted, kind.choices))}]", *([] if origin else [self._name(base)])]
        if origin in (Collection, Iterable):
            return [f"Iterable[{_union(self._forms(kind.item))}]"]
        if kind.is_list:
            item = self._forms(kind.item)
            return [f"Iterable[{_union(item)}]", *item]
        if origin is Mapping:
            return [f"Mapping[str, {_union(self._forms(kind.item))}]"]
        if kind.alternatives:
            return [form for each in kind.alternatives for form in self._forms(each)]
        if is_dataclass(base):
            return self._part(base)
        return [{Decimal: "Number", int: "Whole"}.get(base) or self._name(base)]

    def _part(self, owner):
        """The object, a dict of its fields, a tuple of them, or the first alone."""
        first, *rest = options_of(owner).values()
        forms = [self._name(owner), "Mapping[str, object]"]
        if owner.__name__.endswith("Model"):
            return [*forms, "str"]  # its document
        if rest:
            forms.append("tuple[object, ...]")
        if not any(option.required for option in rest):
            forms += self._forms(first.kind)
            forms += [] if first.required else ['Literal[True, "auto"]']
        return forms

    def _name(self, kind):
        if kind.__module__ != "builtins":
            self.imports[kind.__module__].add(kind.__name__)
        return kind.__name__


def _class(name, bases, keywords):
    head = f"class {name}({', '.join(bases or ['TypedDict'])}, total=False):\n"
    lines = [f"    {keyword}: {_union(forms)}\n" for keyword, forms in keywords.items()]
    return head + "".join(lines or ["    pass\n"])


def _union(forms):
    return " | ".join(sorted(dict.fromkeys(forms), key=lambda form: form == "None"))


def _quoted(choice):
    return f'"{choice}"' if isinstance(choice, str) else repr(choice)
