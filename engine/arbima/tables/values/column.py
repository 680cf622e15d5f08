"""The cells of one series as JSON numbers, without their units and flags."""

import re
from collections import Counter
from collections.abc import Iterator
from decimal import Decimal, localcontext
from functools import lru_cache

import numpy as np

from arbima.model.results.parts import Notice
from arbima.tables.grid import CHUNK, Cells, Texts, chunks, quote, unreadable
from arbima.tables.limits import TableLimits
from arbima.tables.options import Bounds, DecimalMark, TableOptions
from arbima.tables.values.literals import GAP
from arbima.tables.values.numbers import DASHES, ERRORS, Figure, is_gap, is_number, read_number
from arbima.tables.values.scales import are_scales, in_full, split_unit
from arbima.tables.values.words import is_stand_in, is_trace

_SIGNS = {"point": (".", ","), "comma": (",", ".")}
# What statistical offices put after a value: provisional, estimated, a break and so on. Never k, m, bn or B.
_FLAG_LETTERS = re.compile(r"(?!bn$)[bcdefinprsuz]{1,4}|[axADEFPRU]")
_CURRENCIES = tuple("$€£¥")


def is_flag(suffix: str) -> bool:
    return _FLAG_LETTERS.fullmatch(suffix) is not None


def read_values(
    cells: Cells, mark: DecimalMark, options: TableOptions, limits: TableLimits, warnings: list[Notice]
) -> Texts:
    """Plain numbers, which are nearly all, need only a match and a change of marks."""
    reader = _Reader(cells, mark, options.bounds, limits)
    values = np.empty(len(cells), cells.texts.dtype)
    run = _plain_run(mark, min(limits.max_literal_digits, limits.max_literal_exponent, 1000))
    for number, texts in enumerate(chunks(cells.texts)):
        first = number * CHUNK
        lines = "\n".join(texts) + "\n"
        if lines.count("\n") > len(texts):
            lines = "".join(text.replace("\n", " ") + "\n" for text in texts)
        odd = np.zeros(len(texts), bool)
        odd[list(_odd_lines(lines, run))] = True
        if cells.stored is not None and mark == "comma":
            odd |= cells.stored[first : first + CHUNK]
        if not odd.all():
            reader.units.setdefault("", first + int(odd.argmin()))
        marked = mark == "comma" or "," in lines
        literals = lines[:-1].replace(_SIGNS[mark][1], "").replace(",", ".").split("\n") if marked else texts
        for index in np.flatnonzero(odd).tolist():
            literals[index] = reader.literal(texts[index], first + index)
        values[first : first + CHUNK] = literals
    reader.apply_scales(values)
    reader.settle_dashes(values, options.dashes)
    reader.report(warnings)
    return values


@lru_cache
def _plain_run(mark: DecimalMark, longest: int) -> re.Pattern[str]:
    """Any number of lines that are plain numbers, and then one that is not."""
    point, group = _SIGNS[mark]
    whole = rf"0|[1-9][0-9]*+|[1-9][0-9]{{0,2}}(?:[{group}][0-9]{{3}})+"
    return re.compile(rf"((?:(?=.{{1,{longest}}}+\n)-?(?:{whole})(?:[{point}][0-9]++)?\n)*+)(.*\n|\Z)")


def _odd_lines(lines: str, run: re.Pattern[str]) -> Iterator[int]:
    index = -1
    for plain, odd in run.findall(lines):
        index += plain.count("\n") + 1
        if odd:
            yield index


class _Reader:
    """Reads the other cells, and notes the first of each kind."""

    def __init__(self, cells: Cells, mark: DecimalMark, bounds: Bounds, limits: TableLimits) -> None:
        self.cells = cells
        self.mark = mark
        self.bounds = bounds
        self.limits = limits
        self.powers: dict[int, int] = {}  # of ten, for each cell that ends in a letter such as K
        self.dashes: list[int] = []
        self.units: dict[str, int] = {}
        self.firsts: dict[str, int] = {}
        self.counts: Counter[str] = Counter()

    def literal(self, text: str, index: int) -> str:
        if is_gap(text):
            if text.lower() in ERRORS:
                self._note("error", index)
            elif text in DASHES:
                self.dashes.append(index)
            return GAP
        stored = self.cells.stored is not None and self.cells.stored[index]
        number = read_number(text, "point" if stored else self.mark)
        if number is None and is_stand_in(text):
            self._note("trace" if is_trace(text) else "word", index)
            return "0" if self.bounds == "zero" and is_trace(text) else GAP
        if number is None:
            raise self._not_a_number(text, index)
        if (
            len(text) > self.limits.max_literal_digits
            or abs(number.value.adjusted()) > self.limits.max_literal_exponent
        ):
            self._check_size(number.value, index)
        self.units.setdefault(number.unit, index)
        if number.unit and (power := split_unit(number.unit)[1]):
            self.powers[index] = power
        if number.flag or (number.unit and is_flag(number.unit)):
            self._note("flag" if number.flag else "letters", index)
        return self._bounded(number, index) if number.bound else str(number.value)

    def apply_scales(self, values: Texts) -> None:
        scaled = {index: Decimal(values[index]) for index in self.powers if values[index] != GAP}
        if not scaled or len(self.units) < 2:
            return
        bare = [abs(Decimal(text)) for text in np.delete(values, list(self.powers)).tolist() if text != GAP]
        if not are_scales(self.units, min(map(abs, scaled.values())), max(bare, default=Decimal(0))):
            return
        for index, value in scaled.items():
            values[index] = in_full(value, self.powers[index])
            self._note("scale", index)
        self.units = {split_unit(unit)[0]: index for unit, index in reversed(self.units.items())}

    def settle_dashes(self, values: Texts, meaning: str | None) -> None:
        """A column that writes its zeros out has a dash for something else."""
        if not self.dashes or meaning == "gap":
            return
        if meaning == "zero":
            values[self.dashes] = "0"
        elif values.astype(np.float64).all():
            is_money = any(unit.endswith(_CURRENCIES) for unit in self.units)
            values[self.dashes] = "0" if is_money else GAP
            for index in self.dashes:
                self._note("zero dash" if is_money else "gap dash", index)

    def _bounded(self, number: Figure, index: int) -> str:
        self._note("bound", index)
        if self.bounds == "gap":
            return GAP
        if self.bounds == "limit" or number.bound == ">" or number.value <= 0:
            return str(number.value)
        with localcontext(prec=self.limits.max_literal_digits + 1):
            return str(number.value / 2) if self.bounds == "half" else "0"

    def _note(self, kind: str, index: int) -> None:
        self.firsts.setdefault(kind, index)
        self.counts[kind] += 1

    def _check_size(self, value: Decimal, index: int) -> None:
        where = f"the number on line {self.cells.lines[index]}"
        self.limits.check("max_literal_digits", len(value.as_tuple().digits), f"The count of digits in {where}")
        self.limits.check("max_literal_exponent", abs(value.adjusted()), f"The exponent of {where}")

    def _not_a_number(self, text: str, index: int) -> Exception:
        where = self.cells.describe(index)
        if is_number(text):
            return unreadable(f"{where}, whose decimal mark is not a {self.mark}. Use one mark.", "decimal")
        advice = "Correct it, or name it in missing to make it a gap."
        if index < 10:
            advice += " If it belongs to a title, set skip_rows."
        return unreadable(f"{where}, which is not a number. {advice}", "missing")

    def report(self, warnings: list[Notice]) -> None:
        units = self.units
        # Letters that every value has are its unit, and so is the p of pence among pounds.
        if len(units) > 1 and not any(unit.endswith(_CURRENCIES) for unit in units):
            units = {unit: index for unit, index in units.items() if not is_flag(unit)}
            if "letters" in self.firsts:
                self.firsts.setdefault("flag", self.firsts["letters"])
                self.counts["flag"] += self.counts["letters"]
        outcome = "became gaps. To give them a value, set bounds to limit, half or zero"
        traces = "became 0" if self.bounds == "zero" else "became gaps. To make them 0, set bounds to zero"
        for kind, code, fate in (
            ("word", "sentinel_values", "Such words ({}) stand for no value, and became gaps."),
            ("trace", "bounded_values", f"Such amounts, too small to measure ({{}}), {traces}."),
            ("scale", "scales_applied", "Such numbers ({}) were multiplied out: K is a thousand, and M a million."),
            ("zero dash", "dashes_assumed", "Such dashes ({}) became 0. If they are unknown, set dashes to gap."),
            ("gap dash", "dashes_assumed", "Such dashes ({}) became gaps. If they stand for 0, set dashes to zero."),
            ("error", "error_cells", "Such errors ({}) became gaps."),
            ("flag", "flags_removed", "Such values ({}) were read without their flags."),
            ("bound", "bounded_values", f"Such bounds ({{}}) {outcome if self.bounds == 'gap' else 'got a value'}."),
        ):
            if kind in self.firsts:
                where = self.cells.describe(self.firsts[kind])
                warnings.append(Notice(code, f"{where}. {fate.format(self.counts[kind])}"))
        _check_units(self.cells, units, warnings)


def _check_units(cells: Cells, units: dict[str, int], warnings: list[Notice]) -> None:
    marked = [unit for unit in units if unit]
    # A currency sign on the first row alone is an accountant's habit; a lone k or % changes the scale.
    if len(marked) > 1 or (len(units) > 1 and marked[0] not in _CURRENCIES):
        first, second = sorted(units.values())[:2]
        raise unreadable(
            f"{cells.describe(second)}, in another unit than {quote(cells.texts[first])} on line {cells.lines[first]}. "
            f"Write the whole {cells.noun} in one unit."
        )
    if marked:
        subject = f"{cells.noun.capitalize()} {quote(cells.name)}"
        message = f"{subject} is in {quote(marked[0])}. Its numbers are as written, without the unit."
        warnings.append(Notice("unit_removed", message))
