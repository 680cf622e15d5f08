"""A table as columns that run with time."""

from dataclasses import dataclass, field

from arbima.tables.grid import Cells


@dataclass(frozen=True)
class Layout:
    columns: list[Cells]
    header_line: int | None
    # A wide table's columns are the file's rows, and their roles are known.
    wide: bool = False
    times: Cells | None = None
    labels: list[str] = field(default_factory=list)
    keys: list[dict[str, str]] = field(default_factory=list)  # of each series, its label in each of those
    ignored: list[str] = field(default_factory=list)
    remark: str = ""  # for the summary
