"""What a JSON schema no longer allows or offers. Flags and settings are compared as schemas too."""

import math
from dataclasses import dataclass, field

LOWER = ("minimum", "exclusiveMinimum", "minLength", "minItems")
UPPER = ("maximum", "exclusiveMaximum", "maxLength", "maxItems")
# Whether one of these is looser than another cannot be told, so only dropping it passes.
OPAQUE = ("pattern", "multipleOf", "uniqueItems", "prefixItems", "propertyNames", "allOf", "not", "if")


@dataclass(frozen=True)
class Comparison:
    """The documents hold what a `$ref` points to. `written` is true of what a caller writes, and false of an answer."""

    old_document: dict = field(default_factory=dict)
    new_document: dict = field(default_factory=dict)
    written: bool = True
    may_omit: tuple = ()  # the released schemas of answers whose fields may become optional

    def breaks(self, old, new, where):
        if isinstance(old, dict) and "default" in old and self.written:
            default = new.get("default", "nothing") if isinstance(new, dict) else "nothing"
            if default != old["default"]:
                yield f"{where}: the default was {old['default']!r}, and is {default!r}"
        offered = list(_forms(new, self.new_document))
        for form in _forms(old, self.old_document):
            found = [list(self._form_breaks(form, other, where)) for other in offered if _covers(other, form)]
            if found:
                yield from min(found, key=len)
            elif self.written or form.get("type") != "null":
                yield f"{where}: no longer allows {form.get('const', form.get('type', 'every value'))}"

    def _form_breaks(self, old, new, where):
        if self.written:
            yield from (f"{where}: {name} is now {new[name]}" for name in _tightened(old, new))
        for name in ("items", "additionalProperties"):
            if name in new and (self.written or isinstance(old.get(name), dict)):
                yield from self.breaks(old.get(name, True), new[name], f"{where}/*")
        for name, schema in old.get("properties", {}).items():
            if name in new.get("properties", {}):
                yield from self.breaks(schema, new["properties"][name], f"{where}/{name}")
            else:
                yield f"{where}/{name}: removed"
        before = set(old.get("required", ()))
        after = set(new.get("required", ()))
        if self.written:
            yield from (f"{where}/{name}: now required" for name in sorted(after - before))
        elif old not in self.may_omit:
            absent = (before - after) & set(new.get("properties", ()))
            yield from (f"{where}/{name}: may now be absent" for name in sorted(absent))


def resolve(schema, document):
    if "$ref" not in schema:
        return schema
    for key in schema["$ref"].split("/")[1:]:
        document = document[key]
    return document


def _forms(schema, document):
    """The alternatives of a schema, with one for each value of an enum."""
    if isinstance(schema, bool):
        yield from [{}] * schema
        return
    schema = resolve(schema, document)
    if choices := schema.get("anyOf") or schema.get("oneOf"):
        for choice in choices:
            yield from _forms(choice, document)
    elif "enum" in schema:
        yield from ({"type": schema.get("type"), "const": value} for value in schema["enum"])
    else:
        yield schema


def _covers(new, old):
    if "const" in new:
        return "const" in old and old["const"] == new["const"]
    return new.get("type") in (None, old.get("type")) or (old.get("type"), new["type"]) == ("integer", "number")


def _tightened(old, new):
    if "const" in old:
        return
    for names, sign in ((LOWER, 1), (UPPER, -1)):
        for name in set(names) & set(new):
            if _bound(new, name, sign) > max(_bound(old, other, sign) for other in _alike(name, names)):
                yield name
    yield from (name for name in OPAQUE if name in new and new[name] != old.get(name))


def _alike(name, names):
    """An inclusive and an exclusive bound limit the same thing."""
    return names[:2] if name in names[:2] else [name]


def _bound(schema, name, sign):
    """The larger, the tighter."""
    return (sign * schema[name], name.startswith("exclusive")) if name in schema else (-math.inf, False)
