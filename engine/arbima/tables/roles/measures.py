"""Which columns of numbers are series, and which are years, ids, row numbers or flags."""

import re

import numpy as np

from arbima.model.results.parts import Notice
from arbima.tables.grid import Cells, listed
from arbima.tables.layout import kinds
from arbima.tables.layout.kinds import Kind, column_kind
from arbima.tables.roles.codes import is_coded_date, is_provisional_flag
from arbima.tables.roles.groups import Groups
from arbima.tables.roles.numeric_times import advances_by
from arbima.tables.roles.switches import is_yes_or_no
from arbima.tables.roles.time_column import looks_timely
from arbima.tables.values.column import is_flag
from arbima.tables.values.numbers import is_gap, is_number, read_number
from arbima.tables.values.scales import split_unit

_FLAG_WORD = r"flags?|status|qc|qa|qflag|quality[ _]?(flag|code|control)|footnotes?|comments?|remarks?|attributes"
_FLAG = re.compile(rf"(?P<subject>.*?)[ _.-]*(?<![^\W_])({_FLAG_WORD})([ _]?codes?)?", re.IGNORECASE)
_OF_DATA = kinds.names(r"|obs|data|value|quality|qc|conf|observation|missing|error|estimated?|reading")
_DESCRIPTION = kinds.names(
    r"decimals|unit[ _]?mult\w*|powercode|scalar_factor|base_per|provisional|definitive|estimated|imputed|qn(_\d+)?"
)
_PLACE = kinds.names(r"lat|latitude|lon|long|lng|longitude|elev|elevation|altitude|coordinate")
_ROW_NAMES = kinds.names(r"column 1|unnamed: 0|rownames|\.\.\.1")
_SERIAL = kinds.names(r"(receipt|ticket|invoice|order|transaction|bon)[ _]?(no\.?|nr|number|#)?")
_OBSERVATION = kinds.names(r"obs[ _]?value")


def is_annotation(cells: Cells, names: set[str]) -> bool:
    """Whether a column says something of the values beside it. A holiday_flag is a regressor, and does not."""
    if cells.name.lower() == "quality":
        # Codes count from 0 or 1. With other values or more grades, it is a score.
        grades = set(filter(is_number, cells.sample))
        return len(grades) < 4 < len(cells) // 2 and grades <= set("01239") and (len(names) > 1 or not grades)
    if cells.name[:2].upper() == "Q_" and cells.name[2:] in names:
        return all(len(text) < 2 for text in cells.sample) and len(set(cells.sample)) < 4
    found = _FLAG.fullmatch(cells.name)
    if found is None:
        return _DESCRIPTION.match(cells.name) is not None and _has_few_codes(cells)
    about_data = _OF_DATA.match(found["subject"]) or found["subject"] in names or not cells.mostly(is_yes_or_no)
    return bool(about_data) and _has_few_codes(cells)


def _has_few_codes(cells: Cells) -> bool:
    figures = {text for text in cells.sample if text[:1].isdigit()}
    return len(figures) < 12 and all(re.fullmatch(r"\d{1,4}(\.0)?|.*[^\d.,].*", text) for text in figures)


def sort_columns(
    columns: list[Cells], kind: dict[str, Kind], has_dates: bool, keep: set[str]
) -> tuple[list[Cells], list[Cells]]:
    """The columns that may be series, and those that may label them."""
    names = {cells.name for cells in columns if kind[cells.name] == "number"}
    observed = any(_OBSERVATION.match(name) for name in names)
    measures = []
    labels = []
    for place, cells in enumerate(columns):
        numeric = kind[cells.name] == "number" and _is_measured(cells)
        if numeric and cells.name in keep:
            measures.append(cells)
        elif kind[cells.name] == "gap" or is_annotation(cells, names):
            continue
        elif not numeric or _is_identifier(cells) or (observed and not _OBSERVATION.match(cells.name)):
            labels.append(cells)
        elif len(columns) == 1 or not _is_bookkeeping(cells, place, has_dates):
            measures.append(cells)
    # A flag follows measurements. Beside other columns of 0 and 1, it is one more of them.
    last = measures[-1] if has_dates and len(measures) > 1 else None
    if last and last.name not in keep and is_provisional_flag(last) and not set(measures[-2].sample) <= {"0", "1"}:
        measures.pop()
    return measures, labels


def without_attributes(measures: list[Cells], groups: Groups, keep: set[str]) -> list[Cells]:
    """A number that is the same all through each series of a long table describes it, as its latitude does."""
    keys = {cells.name for cells in groups.keys}
    measures = [cells for cells in measures if cells.name not in keys]
    if not keys or len(measures) < 2 or len(groups.codes) < 4 * groups.count:
        return measures
    return [cells for cells in measures if cells.name in keep or groups.varies(cells)] or measures


def warn_of_ignored(columns: list[Cells], warnings: list[Notice]) -> None:
    """A name can mislead, so no column of numbers is left out in silence. Row names have no name to go by."""
    names = [cells.name for cells in columns if column_kind(cells) == "number" and not _ROW_NAMES.match(cells.name)]
    if names:
        message = f"Taken as dates, ids or flags, and left out: {listed(names)}."
        warnings.append(Notice("columns_ignored", f"{message} To read one as a series, name it in keep."))


def _is_measured(cells: Cells) -> bool:
    """False for labels such as 12a and 7b, or 3 Elm and 9 Oak, which only look like numbers with units."""
    units = {split_unit(number.unit)[0] for text in cells.sample if (number := read_number(text, "point"))}
    return len(units) <= 4 or ("" in units and all(map(is_flag, units - {""})))


def _is_identifier(cells: Cells) -> bool:
    if _PLACE.match(cells.name):
        return cells.is_constant
    if not all(text.isdecimal() or is_gap(text) for text in cells.sample):
        return False
    # A column named store or meter may as well hold what was sold or read.
    bare = kinds.THING.match(cells.name)
    return kinds.IDENTIFIER.search(cells.name) is not None and not (bare and _keeps_changing(cells))


def _keeps_changing(cells: Cells) -> bool:
    """Labels come in blocks, or in turn."""
    if cells.integers is None or 2 * cells.codes.max() >= len(cells):
        return not cells.is_constant
    steps = np.diff(cells.codes)
    return bool(2 * np.count_nonzero((steps == 0) | (steps == 1)) < len(steps))


def _is_bookkeeping(cells: Cells, place: int, has_dates: bool) -> bool:
    leads = has_dates and place == 0
    # R calls its row names X once it has read them back.
    counter = (kinds.COUNTER.match(cells.name) and cells.name != "n") or (leads and cells.name == "X")
    if counter and cells.integers is not None and len(cells) > 2:
        # Row names keep their numbers when rows are sorted or taken out. A station's number is on every row.
        unnamed = leads and _ROW_NAMES.match(cells.name) and int(cells.codes.max()) + 1 in (1, len(cells))
        if unnamed or (np.diff(cells.integers) == 1).all():
            return True
    if has_dates and _SERIAL.match(cells.name) and cells.integers is not None and (np.diff(cells.integers) >= 0).all():
        return True
    if has_dates and is_coded_date(cells):
        return True
    # A fraction of a year is the date once more.
    return looks_timely(cells) or (leads and advances_by(cells, (1, 7 * 12 / 365, 12 / 365)))
