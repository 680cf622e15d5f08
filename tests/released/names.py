"""A record of a package's public names, and of its classes that their annotations reach.

A type is a list of alternatives. Each is a list: the name of a class or `Literal`, and then its arguments.
"""

import ast
import dataclasses
import inspect
import sys
from contextlib import suppress
from enum import Enum
from functools import cached_property
from types import NoneType, UnionType
from typing import Annotated, Any, ClassVar, ForwardRef, Literal, Union, get_args, get_origin

ANYTHING = ["builtins.object"]
PROTOCOLS = ("__len__", "__iter__", "__getitem__", "__float__", "__str__")


def describe(package, names):
    """Names that the package lacks are left out."""
    found = {name: getattr(package, name) for name in names if name in package.__all__}
    record = _Record(package.__name__, [value for value in found.values() if isinstance(value, type)])
    functions = {name: record.function(value) for name, value in found.items() if inspect.isroutine(value)}
    return {"names": sorted(found), "functions": functions, "classes": record.classes()}


class _Record:
    def __init__(self, package, public):
        self.package = package
        self.public = public
        self.reached = list(public)

    def classes(self):
        described = {}
        for cls in self.reached:  # which grows meanwhile; a public class comes before its base of the same name
            if cls.__name__ not in described:
                described[cls.__name__] = self._class(cls)
        return dict(sorted(described.items()))

    def function(self, function, bound=False):
        signature = inspect.signature(function)
        module = function.__module__
        parameters = {
            name: {"kind": parameter.kind.name, "type": self._type(parameter.annotation, module)}
            | ({} if parameter.default is parameter.empty else {"default": _default(function, parameter)})
            for name, parameter in list(signature.parameters.items())[bound:]
        }
        returns = signature.empty if isinstance(function, type) else signature.return_annotation
        return {"parameters": parameters, "type": self._type(returns, module)}

    def _class(self, cls):
        bases = [self._name(base) for base in cls.__mro__[1:-1] if base.__module__ != "enum"]
        if issubclass(cls, Enum):
            return {"bases": bases, "members": {name: {"value": m.value} for name, m in cls.__members__.items()}}
        entry = {"bases": bases, "members": {}}
        for base in reversed([base for base in cls.__mro__ if self._is_own(base)]):
            entry["members"] |= self._members(base)
        if cls in self.public:
            constructor = self.function(cls)
            # A class that needs a private argument is a result, which no caller can build.
            if not any(name[0] == "_" and "default" not in p for name, p in constructor["parameters"].items()):
                entry["constructor"] = constructor
        return entry

    def _members(self, cls):
        annotations = inspect.get_annotations(cls)
        members = {}
        for name in (*annotations, *vars(cls)):
            value = vars(cls).get(name)
            if name.startswith("_") and name not in PROTOCOLS:
                continue
            if isinstance(value, property | cached_property):
                members[name] = {"type": self.function(getattr(value, "fget", None) or value.func)["type"]}
            elif name not in annotations and inspect.isroutine(value):
                members[name] = self.function(getattr(cls, name), bound=inspect.isfunction(value))
            else:
                members[name] = {"type": self._type(annotations.get(name, Any), cls.__module__)}
        return members

    def _type(self, annotation, module):
        if isinstance(annotation, str | ForwardRef):
            text = ast.parse(getattr(annotation, "__forward_arg__", annotation), mode="eval").body
            return [form for part in _split(text) for form in self._type(self._look_up(part, module), module)]
        origin = get_origin(annotation)
        arguments = get_args(annotation)
        if origin in (Union, UnionType):
            return [form for argument in arguments for form in self._type(argument, module)]
        if origin in (Annotated, ClassVar):
            return self._type(arguments[0], module)
        if origin is Literal:
            return [["Literal", value] for value in arguments]
        cls = NoneType if annotation is None else origin or annotation
        if not isinstance(cls, type) or cls in (Any, inspect.Parameter.empty):
            return [ANYTHING]
        # The arguments of an array are numpy's own, and change with its version.
        arguments = () if cls.__module__ == "numpy" else arguments
        return [[self._name(cls), *(self._type(argument, module) for argument in arguments)]]

    def _look_up(self, text, module):
        """A quoted alias is spelt in the names of the module that defines it, which may be any of the package's."""
        for name in (module, *(name for name in list(sys.modules) if name.startswith(f"{self.package}."))):
            with suppress(NameError):
                return eval(text, vars(sys.modules[name]))
        return Any  # a name that is imported for type checkers alone

    def _name(self, cls):
        if not self._is_own(cls):
            return f"{cls.__module__}.{cls.__name__}"
        if cls not in self.reached:
            self.reached.append(cls)
        return cls.__name__

    def _is_own(self, cls):
        return cls.__module__.partition(".")[0] == self.package


def _split(node):
    """The sides of a quoted union, which cannot be evaluated whole when one of them is a quoted alias."""
    return [*_split(node.left), *_split(node.right)] if isinstance(node, ast.BinOp) else [ast.unparse(node)]


def _default(function, parameter):
    field = getattr(function, "__dataclass_fields__", {}).get(parameter.name)
    return _text(field.default_factory() if field and callable(field.default_factory) else parameter.default)


def _text(value):
    """A dataclass shows only the fields that are not at their defaults, so that it may gain others."""
    if not dataclasses.is_dataclass(value):
        return repr(value.value if isinstance(value, Enum) else value)
    parameters = inspect.signature(type(value)).parameters.values()
    given = [(p.name, _text(getattr(value, p.name)), _default(type(value), p)) for p in parameters]
    return f"{type(value).__name__}({', '.join(f'{name}={text}' for name, text, usual in given if text != usual)})"
