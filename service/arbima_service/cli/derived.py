"""The flag of each of the library's options, from its declaration."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import is_dataclass
from decimal import Decimal
from functools import partial
from inspect import Parameter
from typing import Annotated, Any, NamedTuple, get_origin

import arbima
from arbima_service.cli import values
from arbima_service.cli.flags import PROOF, flag_name, option
from arbima_service.cli.groups import Declared
from arbima_service.declarations import Kind, Option, options_of


class Flag(NamedTuple):
    field: str
    parameter: Parameter  # as Typer takes it
    read: Callable[[Any], Any]  # from what Typer gives to the field's value
    note: str  # for the top of the help, where there is room for long names


class Notation(NamedTuple):
    """How a value is written after its flag."""

    metavar: str
    read: Callable[[str, str], Any]  # of the text, and of the flag to name in a refusal
    advice: str = ""


# Those that do not follow from a type. Any other dataclass is its fields in order, with colons between.
_NOTATIONS = {
    "order": Notation("p,d,q", partial(values.wholes, example="1,0,1", lengths=[3])),
    "seasonal_order": Notation(
        "P,D,Q,s", partial(values.wholes, example="0,1,1,12", lengths=[3, 4]), "Without s, the file's dates give it."
    ),
    "box_cox": Notation("POWER", values.box_cox, "Give a Box-Cox power, 0 for logarithms, or auto."),
    "events": Notation("KIND@TIME", values.event, "Such as spike@2020-04, level_shift@#37 or decay@2020-04."),
    "holidays": Notation("PLACE", values.place, "Such as US or DE-BY."),
    "ranges": Notation("NAME=FROM:TO", values.ends),
    "missing": Notation("TEXT", values.text),
    "corrections": Notation("OLD=NEW", values.text),
}
_OPPOSITES = {
    "include_mean": "--mean/--no-mean",
    "stepwise": "--stepwise/--grid",
    "non_negative": "--non-negative/--negative",
}
_PLAIN = str.maketrans({"`": "", "[": r"\[", "…": "..."})
_OF_THE_PROOF = ("certify", "digits", "time_limit", "scope")
_LONGEST_METAVAR = 14  # a longer one would crowd out the help
_LONGEST_WORD = 20  # that a column of the help holds on a narrow terminal


def flags_of(declared: Declared) -> list[Flag]:
    options = options_of(getattr(arbima, declared.owner))
    names = options if declared.only is None else declared.only
    return [_flag(options[name], declared) for name in names if name not in (*declared.but, "include")]


def _flag(declared: Option, group: Declared) -> Flag:
    name = declared.name
    flag = group.renamed.get(name) or flag_name(name)
    panel = PROOF if name in _OF_THE_PROOF else group.panel
    default: Any = Parameter.empty if name in group.required else None
    read: Callable[[Any], Any] = _unchanged
    kind = declared.kind
    note = ""
    typed: Any
    if kind.base is bool:
        typed = bool
        default = declared.default
        state = "Default: on." if default else ""
        pair = flag if default is False else f"{flag}/--no-{flag[2:]}"
        shown = option(panel, _help(declared.description, state), _OPPOSITES.get(name, pair))
    elif kind.base is int:
        typed = int
        text = _help(declared.description, _default(declared))
        shown = option(panel, text, flag, min=kind.limits.get("ge"), max=kind.limits.get("le"))
    elif name == "time_limit":
        typed = float
        default = declared.default
        shown = option(panel, "Seconds for each series.", flag, metavar="SECONDS", show_default=True)
    else:
        typed, notation, read = _written(declared, flag)
        if max(map(len, kind.choices), default=0) > _LONGEST_WORD:
            note = _help(f"{flag} is one of {', '.join(kind.choices)}.", _default(declared), fitted=False)
            notation = notation._replace(advice="Its choices are named above.")
            declared = declared._replace(default=None)
        shown = _text_option(declared, notation, flag, panel, repeats=typed is not str)
    annotation = Annotated[typed | None, shown]
    parameter = Parameter(flag[2:].replace("-", "_"), Parameter.KEYWORD_ONLY, default=default, annotation=annotation)
    return Flag(name, parameter, read, note)


def _written(declared: Option, flag: str) -> tuple[Any, Notation, Callable[[Any], Any]]:
    """Returns what Typer collects, the notation of each text, and the reader of them all."""
    kind = declared.kind
    own = _NOTATIONS.get(declared.name)
    origin = get_origin(kind.base)
    if origin is Mapping:
        each = own or _notation(kind.item)._replace(metavar="NAME=VALUE")
        return list[str], each, partial(values.named, flag=flag, read=each.read)
    if origin is list or (origin is Sequence and is_dataclass(kind.item.base)):
        each = own or _notation(kind.item)
        return list[str], each, lambda texts: [each.read(text, flag) for text in texts]
    whole = own or _notation(kind)
    return str, whole, lambda text: whole.read(text, flag)


def _notation(kind: Kind) -> Notation:
    if kind.choices:
        return Notation("NAME", partial(values.choice, choices=kind.choices), f"One of {', '.join(kind.choices)}.")
    if kind.base in (Decimal, float, int):
        return Notation("NUMBER", values.number)
    if kind.base is bool:
        return Notation("yes|no", lambda text, flag: values.choice(text, flag, ["yes", "no"]) == "yes")
    if get_origin(kind.base) is Sequence:
        item = _notation(kind.item)
        advice = f"Some of {', '.join(kind.item.choices)}," if kind.item.choices else "Give them"
        return Notation("LIST", partial(values.listed, read=item.read), f"{advice} with commas between, or none.")
    if isinstance(kind.base, type) and is_dataclass(kind.base):
        parts = {name: _notation(part.kind).read for name, part in options_of(kind.base).items()}
        return Notation(":".join(parts).upper(), partial(values.in_order, parts=parts))
    return Notation("TEXT", values.text)


def _text_option(declared: Option, notation: Notation, flag: str, panel: str, repeats: bool) -> Any:
    fits = len(notation.metavar) <= _LONGEST_METAVAR
    form = "" if fits else f"Write it as {notation.metavar.replace(':', ' : ')}, without spaces."
    more = "Repeat for more." if repeats else ""
    text = _help(declared.description, notation.advice, form, more, _default(declared))
    return option(panel, text, flag, metavar=notation.metavar if fits else "A:B")


def _default(declared: Option) -> str:
    default = declared.default
    if default is None or declared.name == "order":
        return ""
    return f"Default: {','.join(map(str, default)) if isinstance(default, list) else default}."


def _help(*sentences: str, fitted: bool = True) -> str:
    """Returns plain text, in which Rich finds no markup. `fitted` takes long names apart, so that they wrap."""
    words = " ".join(sentences).translate(_PLAIN).split()
    return " ".join(word.replace("_", " ") if fitted and len(word) > _LONGEST_WORD else word for word in words)


def _unchanged(value: Any) -> Any:
    return value
