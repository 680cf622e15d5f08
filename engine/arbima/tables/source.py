"""What a caller passes, as bytes and checked options."""

import os
from difflib import get_close_matches
from pathlib import Path
from typing import IO, Any, TypeAlias

from pydantic import ValidationError

from arbima.model.errors import ArbimaError, invalid
from arbima.tables.grid import quote
from arbima.tables.options import TableOptions

File: TypeAlias = bytes | str | os.PathLike[str] | IO[bytes] | IO[str]


def read_bytes(file: File) -> bytes:
    if isinstance(file, str | os.PathLike):
        return _from_path(os.fspath(file))
    try:
        content = file.read() if hasattr(file, "read") else file
    except (OSError, ValueError) as error:
        raise ArbimaError("unreadable_table", f"The file cannot be read: {error}. Give its path instead.") from None
    if isinstance(content, str):
        return content.encode(errors="replace")
    if not isinstance(content, bytes | bytearray | memoryview):
        raise invalid(f"Give a file's path, its bytes or an open file, not a {type(file).__name__}.")
    return bytes(content)


def _from_path(path: str) -> bytes:
    try:
        return Path(path).expanduser().read_bytes()
    except (OSError, ValueError, RuntimeError) as error:
        cause = getattr(error, "strerror", None) or error
        if "\n" in path:
            advice = " To read text that is in memory, pass text.encode()."
        else:
            advice = " Download it first." if "://" in path else ""
        shown = quote(path) if "\n" in path else repr(path)
        raise ArbimaError("unreadable_table", f"The file {shown} cannot be read: {cause}.{advice}") from None


def read_options(given: dict[str, Any]) -> TableOptions:
    given = {name: value for name, value in given.items() if value is not None}
    if "missing" in given:
        gaps = given["missing"]
        given["missing"] = [str(gap) for gap in (gaps if isinstance(gaps, list | tuple | set) else [gaps])]
    if isinstance(given.get("corrections"), str):
        given["corrections"] = [given["corrections"]]
    for names in ("split_by", "keep"):
        if isinstance(given.get(names), list | tuple):
            given[names] = ",".join(map(str, given[names]))
    try:
        return TableOptions(**given)
    except ValidationError as error:
        fault = error.errors()[0]
    name = str(fault["loc"][0])
    if name not in TableOptions.model_fields:
        known = get_close_matches(name, TableOptions.model_fields, n=1) or TableOptions.model_fields
        raise invalid(f"There is no option {name!r}. Try {', '.join(known)}.", f"/{name}")
    raise invalid(f"The option {name} cannot be {given[name]!r}. {fault['msg']}.", f"/{name}")
