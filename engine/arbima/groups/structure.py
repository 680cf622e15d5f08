"""Which items each group holds."""

from collections import defaultdict
from collections.abc import Hashable, Mapping, Sequence
from typing import NamedTuple, TypeAlias

from arbima.model.errors import invalid

Keys: TypeAlias = Mapping[str, Hashable]


class Group(NamedTuple):
    keys: Keys
    members: list[int]  # the places of its items


def named(keys: Keys) -> str:
    """Returns the keys as a message shows them."""
    return f"({', '.join(f'{name}={label!r}' for name, label in keys.items())})" if keys else "(all)"


def refuse_repeats(items: Sequence[Keys]) -> None:
    first_with: dict[frozenset[tuple[str, Hashable]], int] = {}
    for index, keys in enumerate(items):
        first = first_with.setdefault(frozenset(keys.items()), index)
        if first != index:
            detail = f"Items {first} and {index} have the same keys, {named(keys)}. Merge them, or add a key."
            raise invalid(detail, f"/items/{index}/keys")


def groups_of(items: Sequence[Keys], groupings: Sequence[Sequence[str]]) -> list[Group]:
    """Returns the groups of each grouping in turn, in the order of their first items."""
    groups = []
    for place, names in enumerate(groupings):
        members: dict[tuple[Hashable, ...], list[int]] = defaultdict(list)
        for index, keys in enumerate(items):
            for name in (name for name in names if name not in keys):
                detail = f"The item {named(keys)} has no key {name!r} to be grouped by."
                raise invalid(detail, f"/groups/{place}")
            members[tuple(keys[name] for name in names)].append(index)
        groups += [Group(dict(zip(names, labels, strict=True)), each) for labels, each in members.items()]
    return groups
