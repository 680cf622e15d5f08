"""The names of the columns, among the titles, comments, units and metadata above the data."""

import re
from collections.abc import Iterable, Iterator

from arbima.tables.grid import Grid, Row, Rows
from arbima.tables.layout.kinds import is_timely, names
from arbima.tables.layout.months import months_of
from arbima.tables.layout.shape import FIGURE, Shape, is_comment
from arbima.tables.values.numbers import is_gap, is_number
from arbima.tables.values.words import is_stand_in

_UNIT = re.compile(r"[(\[].*[)\]]|[%$€£¥]|°.?|[kmg]?(g|m|wh?)|usd|eur|gbp|units|deg[cf]", re.IGNORECASE)
# What leads a row of metadata, where a header would name the column of dates.
_TITLE = names(r"(series |data )?(title|name|description)s?:?|titel|bezeichnung|libellé|titre")
_CODE = names(r"(series|unique) ?(id|identifier|key|code):?|cdid|code|mnemonic|ticker|idbank")
_METADATA = re.compile(
    r"(important )?notes?\b|(pre)?units?\b|period\W*unit|(last|next) |release|publication|source|frequency|decimals"
    r"|comment|collection|multiplier|currency|seasonal|category|scale|einheit|dimension|stand vom|quelle|kommentar"
    r"|transform|derni[èe]re|mises? à jour",
    re.IGNORECASE,
)
_LEAD_IN = re.compile(r"^[#%/\s]*((data )?(columns?|fields|format|variables)( are| names)? ?[:=]\s*)?", re.I)
_NUMBERED = re.compile(r"\W*col(?:umn)?\.? ?(\d{1,3}) ?[:=.)-] ?(.+)", re.IGNORECASE)
_NAME = re.compile(r"(?=.*[^\W\d])[^:]+")
_FORMAT = re.compile(r"\d+[sdn]")  # the width and type of a column, in RDB files
_REACH = 200


def find_header(grid: Grid, start: int, shape: Shape) -> tuple[Row | None, int]:
    """The row of names, and the index of the first row of data, which is earlier if that row has a mistake in it."""
    start = _with_faulty_rows(grid.rows, start, shape)
    above = list(grid.rows.take(slice(max(start - _REACH, 0), start)))
    first = grid.rows[start]
    if above and shape.is_span(above[-1]):
        return None, start
    if above and above[-1].cells[0] == "#" and len(above[-1].cells) == len(first.cells) and not shape.by_spaces:
        return above[-1], start  # the name of the row numbers, and no comment
    best = _nearest(above, first, shape)
    if _is_metadata(best, above, shape):
        return _title(above, shape), start
    width = shape.width if shape.by_spaces else len(first.cells)
    if best is None or is_comment(best):
        return _written([row for row in above if is_comment(row)], first, width, grid), start
    if shape.by_spaces and len(best.cells) != width and (written := _written(above, first, width, grid)):
        return written, start
    rows = enumerate(above, start - len(above))
    return _with_levels(best, above), next(
        (index for index, row in rows if row.line > best.line and _is_mistyped(row, shape)), start
    )


def _with_faulty_rows(rows: Rows, start: int, shape: Shape) -> int:
    """Rows that are numbers but for a word or two, such as a code for a gap, are data if names stand above them."""
    while start > 1 and _stands_in(rows[start - 1], rows[start - 2]):
        start -= 1
    for index in range(start - 1, -1, -1) if shape.date is None else ():
        row = rows[index]
        numbers = [is_number(row.cell(column)) for column in shape.numbers]
        if len(row.cells) == rows.widths[start] and not any(numbers):
            return index + 1 if sum(map(bool, row.cells)) > 1 else start
        if len(row.cells) != rows.widths[start] or not numbers[0] or 2 * sum(numbers) <= len(numbers):
            break
    return start


def _stands_in(row: Row, above: Row) -> bool:
    """Whether a row is all such words as <LOD. A single letter there is more likely a name or a unit."""
    adjoins = above.line == row.line - 1 and len(above.cells) == len(row.cells)
    return adjoins and all(len(cell) > 1 and is_stand_in(cell) for cell in row.cells)


def _with_levels(header: Row, above: list[Row]) -> Row:
    """Names on two lines that each repeat themselves, as prices over tickers do, are joined."""
    count = len(header.cells) - 1
    for row in above[-3:]:
        if abs(row.line - header.line) == 1 and len(row.cells) == len(header.cells):
            upper, lower = (each.cells[1:] for each in sorted((row, header)))
            joined = list(map("{} {}".format, upper, lower))
            repeats = len(set(upper)) < count and len(set(lower)) < count == len(set(joined))
            if repeats and not any(map(_is_unit, upper + lower)):
                return Row(header.line, [header.cells[0], *joined])
    return header


def _is_mistyped(row: Row, shape: Shape) -> bool:
    """Whether a row between the names and the data has figures that neither a unit nor a description explains."""
    if _METADATA.match(row.cells[0]) or _CODE.match(row.cells[0]) or is_comment(row):
        return False
    if (shape.led_by_time and is_timely(row.cells[0])) or all(map(_FORMAT.fullmatch, row.cells)):
        return False
    cells = [row.cell(column) for column in shape.numbers]
    if shape.led_by_time and not row.cells[0]:
        return any(is_number(cell) and not _is_unit(cell) for cell in cells)
    return any(FIGURE.search(cell) and not _is_unit(cell) for cell in cells)


def unique_names(written: Iterable[str]) -> list[str]:
    found: dict[str, None] = {}
    for place, name in enumerate(written, 1):
        while name in found:
            name = f"{name} ({place})"
        found[name] = None
    return list(found)


def _is_unit(text: str) -> bool:
    return is_gap(text) or _UNIT.fullmatch(text) is not None


def _nearest(above: list[Row], first: Row, shape: Shape) -> Row | None:
    """Of the last three rows, the one that looks most like names. It may have a title above it and units below."""
    block = [row for back, row in enumerate(reversed(above[-3:])) if above[-1].line - row.line == back]
    block = [row for row in block if any(row.cell(column) for column in shape.numbers)]
    if len(shape.used) > 1 and first.cells[:-1] != ["1"]:
        block = [row for row in block if len(row.cells) > 1]
    if block and first.line > above[-1].line + 1:
        # Set apart from the data, and with more words than there are columns: a title.
        block = [row for row in block if not any(row.cells[len(first.cells) :])]

    def rank(row: Row) -> tuple[bool, float, int]:
        """Each distinct word counts, a figure less, and a unit least."""
        cells = {row.cell(column) for column in shape.used} - {""}
        words = sum(0.1 if _is_unit(cell) else 0.5 if FIGURE.search(cell) else 1.0 for cell in cells)
        timed = not is_comment(row) and is_timely(row.cells[0]) and len(row.cells) == len(first.cells)
        # Units, such as TS or YYYY, come below the names.
        return timed, words, -row.line if timed else 0

    return max([row for row in block if not is_comment(row)] or block, key=rank, default=None)


def _is_metadata(best: Row | None, above: list[Row], shape: Shape) -> bool:
    if not shape.led_by_time or shape.by_spaces or (best and is_comment(best)):
        return False
    lead = best.cell(shape.used[0]) if best else ""
    if _METADATA.match(lead) or (best is None and len(above) > 1 and not is_comment(above[-1])):
        return True
    unknown = lead and not is_timely(lead) and not _CODE.match(lead) and not _TITLE.match(lead)
    return bool(unknown) and sum(bool(_METADATA.match(row.cells[0])) for row in above) > 2


def _title(above: list[Row], shape: Shape) -> Row | None:
    """Among rows of metadata, the one that gives each series' title, or else its code."""
    lead = shape.used[0]
    rows = [row for row in above if any(row.cell(column) for column in shape.numbers if column != lead)]
    for test in (_TITLE.match, _names_time, lambda text: not text, _CODE.match):
        if row := next((row for row in rows if test(row.cell(lead))), None):
            return row if test is _names_time else Row(row.line, [*row.cells[:lead], "date", *row.cells[lead + 1 :]])
    return None


def _names_time(text: str) -> bool:
    return is_timely(text) and not _METADATA.match(text)


def _written(above: list[Row], first: Row, width: int, grid: Grid) -> Row | None:
    """Names that are in a comment, or that the delimiter does not split as it splits the data."""
    lines = {row.line: grid.head[row.line - 1] for row in above if row.line <= len(grid.head)}
    near = [row.line for row in above[-2:]]
    numbered = {int(found[1]): found[2] for text in lines.values() if (found := _NUMBERED.match(text))}
    if width > 1 and sorted(numbered) == list(range(1, width + 1)):
        return Row(max(lines), [numbered[column].strip() for column in sorted(numbered)])
    splits = [Row(line, cells) for line, text in lines.items() for cells in _splits(text)]
    # R prints a grid of years with no name over them.
    splits += [Row(row.line, ["year", *row.cells]) for row in splits if 0 in months_of(row.cells)]
    fitting = [row for row in splits if len(row.cells) == width and all(map(_NAME.fullmatch, row.cells))]
    timed = [row for row in fitting if is_timely(row.cells[0])]
    if timed:
        return next((row for row in timed if row.line in near), timed[-1])
    spaced = grid.delimiter == "spaces" and first.line <= len(grid.head)
    aligned = spaced and _aligned({n: lines[n] for n in near if n in lines}, grid.head[first.line - 1], width)
    return aligned or next((row for row in fitting if row.line == near[-1]), None)


def _splits(text: str) -> Iterator[list[str]]:
    text = _LEAD_IN.sub("", text).strip()
    for separator in (r"[,;|\t]", r"\s\s+", r"\s+"):
        yield [cell.strip(' ",;') for cell in re.split(separator, text)]


def _aligned(lines: dict[int, str], data: str, width: int) -> Row | None:
    """Names that stand over their columns, on one line or two. Some columns may have none."""
    spans = [cell.span() for cell in re.finditer(r"\S+", data)]
    set_out = {line: text for line, text in lines.items() if re.search(r"\w\S*\s\s+\S|^\W{6,}\w", text)}
    if len(spans) != width or width > 100 or not set_out:
        return None
    words: list[list[str]] = [[] for _ in spans]
    for text in set_out.values():
        for word in re.finditer(r"\S+", " " + text[1:] if text.startswith("#") else text):
            overlaps = [min(end, word.end()) - max(begin, word.start()) for begin, end in spans]
            words[overlaps.index(max(overlaps))].append(word[0])
    return Row(min(set_out), [" ".join(name) for name in words]) if sum(map(bool, words)) * 2 >= width else None
