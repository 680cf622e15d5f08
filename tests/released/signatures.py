"""What a record of public names offers and the package no longer does."""

from pydoc import locate

from tests.released.names import ANYTHING, describe

BY_PLACE = ("POSITIONAL_ONLY", "POSITIONAL_OR_KEYWORD")


def breaks(old, package):
    new = describe(package, [*old["names"], *old["classes"]])
    yield from (f"{name}: removed" for name in old["names"] if name not in new["names"])
    classes = new["classes"]
    for name, function in old["functions"].items():
        if name in new["names"]:
            yield from _member_breaks(function, new["functions"].get(name, {}), name, classes)
    for name, cls in old["classes"].items():
        if name in classes:
            yield from _class_breaks(cls, classes[name], name, classes)
        elif name not in old["names"]:
            yield f"{name}: no public name leads to it any more"


def _class_breaks(old, new, where, classes):
    yield from (f"{where}: no longer a {base}" for base in old["bases"] if base not in new["bases"])
    if "constructor" in old:
        yield from _member_breaks(old["constructor"], new.get("constructor", {}), where, classes)
    for name, member in old["members"].items():
        if name in new["members"]:
            yield from _member_breaks(member, new["members"][name], f"{where}.{name}", classes)
        else:
            yield f"{where}.{name}: removed"


def _member_breaks(old, new, where, classes):
    if set(old) != set(new):
        yield f"{where}: now another kind of thing"
    elif "value" in old:
        if old != new:
            yield f"{where}: the value is now {new['value']!r}"
    else:
        yield from _call_breaks(old.get("parameters", {}), new.get("parameters", {}), where, classes)
        # A result may also be narrower than it was, as when it is never None, or is of a subclass.
        if _lost(old["type"], new["type"], classes, True) and _lost(new["type"], old["type"], classes):
            yield f"{where}: the type has changed"


def _call_breaks(old, new, where, classes):
    """`**keywords` stands in for no released argument, since it would hide a renamed one."""
    for place, (name, before) in enumerate(old.items()):
        here = f"{where}({name})"
        after = new.get(name)
        if after is None:
            yield f"{here}: removed or renamed"
            continue
        if after["kind"] not in (before["kind"], "POSITIONAL_OR_KEYWORD"):
            yield f"{here}: now {after['kind'].lower().replace('_', ' ')}"
        elif before["kind"] in BY_PLACE and list(new).index(name) != place:
            yield f"{here}: moved"
        if "default" in before and before["default"] != after.get("default"):
            yield f"{here}: the default was {before['default']}, and is {after.get('default', 'nothing')}"
        if before["type"] == [ANYTHING]:
            continue  # a parameter released as Any may gain a type; test_typing.py holds it to what was documented
        for form in _lost(before["type"], after["type"], classes):
            yield f"{here}: no longer takes {form[1] if form[0] == 'Literal' else form[0]}"
    for name, after in new.items():
        if name not in old and "default" not in after and not after["kind"].startswith("VAR"):
            yield f"{where}({name}): now required"


def _lost(old, new, classes, subclasses=False):
    """The alternatives of the old type that the new one does not cover. A result's may give way to `subclasses`."""
    return [form for form in old if not any(_covers(other, form, classes, subclasses) for other in new)]


def _covers(new, old, classes, subclasses):
    if new in (old, ANYTHING):
        return True
    if new[0] == "Literal":
        return False
    if old[0] == "Literal":
        return isinstance(old[1], locate(new[0]) or ()) if "." in new[0] else False
    if not (_is_a(old[0], new[0], classes) or (subclasses and _is_a(new[0], old[0], classes))):
        return False
    return not any(_lost(*pair, classes, subclasses) for pair in zip(old[1:], new[1:], strict=False))


def _is_a(name, base, classes):
    if name == base or (name, base) == ("builtins.int", "builtins.float"):
        return True
    if name in classes:
        return base in classes[name]["bases"]
    found = [locate(each) if "." in each else None for each in (name, base)]
    return all(found) and issubclass(*found)
