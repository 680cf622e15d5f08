"""Groups of flags that several commands share. Typer has none, so a command's parameter stands for one.

A group is a dataclass of flags, or `Annotated[Fields, Declared(...)]` for some of the library's options.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, is_dataclass
from functools import cached_property, wraps
from inspect import Parameter, Signature, signature
from typing import TYPE_CHECKING, Any, TypeAlias

import typer
from typer.core import TyperCommand

if TYPE_CHECKING:
    from arbima_service.cli.derived import Flag

Fields: TypeAlias = dict[str, Any]  # of a request, without those whose flags were left out


@dataclass(frozen=True, eq=False)
class Declared:
    """A flag for each option of the library's class `owner`, which is named so that it loads only when needed."""

    owner: str
    panel: str
    but: tuple[str, ...] = ()
    only: tuple[str, ...] | None = None
    required: tuple[str, ...] = ()
    renamed: dict[str, str] = field(default_factory=dict)

    @cached_property
    def flags(self) -> list["Flag"]:
        from arbima_service.cli.derived import flags_of

        return flags_of(self)


class LateCommand(TyperCommand):
    """A command whose flags are made when it is run, so that `--version` and `serve` need not load the library."""

    @cached_property
    def whole(self) -> Any:
        assert self.callback is not None
        alone = typer.Typer(add_completion=False)
        command = vars(self.callback)["grouped"]
        text = "\n\n".join([self.help or "", *filter(None, _notes(command))])
        alone.command(self.name, help=text, epilog=self.epilog)(_with_flags(command))
        return typer.main.get_command(alone)

    def make_context(self, *arguments: Any, **settings: Any) -> Any:
        return self.whole.make_context(*arguments, **settings)


def without_flags(command: Callable[..., None]) -> Callable[[], None]:
    """Returns what stands for a `LateCommand` in the list of commands."""

    def listed() -> None:
        raise AssertionError("The whole command runs in its place.")

    listed.__name__ = command.__name__
    listed.__doc__ = command.__doc__
    vars(listed)["grouped"] = command
    return listed


def _with_flags(command: Callable[..., None]) -> Callable[..., None]:
    """Shows Typer the flags of each group in its place, and hands the command the group."""

    @wraps(command)
    def call(**flags: Any) -> None:
        _call(command, flags)

    parameters = list(_flatten(command))
    vars(call)["__signature__"] = Signature(parameters)
    call.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
    return call


def _flatten(function: Callable[..., Any]) -> Iterator[Parameter]:
    for parameter in signature(function).parameters.values():
        if declared := _declared(parameter):
            yield from (flag.parameter for flag in declared.flags)
        elif _is_dataclass(parameter):
            yield from _flatten(parameter.annotation)
        else:
            yield parameter.replace(kind=Parameter.KEYWORD_ONLY)


def _notes(function: Callable[..., Any]) -> Iterator[str]:
    for parameter in signature(function).parameters.values():
        if declared := _declared(parameter):
            yield from (flag.note for flag in declared.flags)
        elif _is_dataclass(parameter):
            yield from _notes(parameter.annotation)


def _call(function: Callable[..., Any], flags: dict[str, Any]) -> Any:
    return function(**{name: _argument(each, flags) for name, each in signature(function).parameters.items()})


def _argument(parameter: Parameter, flags: dict[str, Any]) -> Any:
    if declared := _declared(parameter):
        given = [(flag, flags[flag.parameter.name]) for flag in declared.flags]
        return {flag.field: flag.read(text) for flag, text in given if text is not None}
    return _call(parameter.annotation, flags) if _is_dataclass(parameter) else flags[parameter.name]


def _declared(parameter: Parameter) -> Declared | None:
    notes = getattr(parameter.annotation, "__metadata__", ())
    return next((note for note in notes if isinstance(note, Declared)), None)


def _is_dataclass(parameter: Parameter) -> bool:
    return isinstance(parameter.annotation, type) and is_dataclass(parameter.annotation)
