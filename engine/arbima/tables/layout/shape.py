"""Which columns hold dates and numbers, and so which rows are data."""

import re
from statistics import multimode

from arbima.tables.grid import Row, Rows, spread
from arbima.tables.layout.kinds import cell_kind, kind_of
from arbima.tables.layout.months import months_of
from arbima.tables.layout.weeks import week_suffixes
from arbima.tables.time.dates import is_date, is_year, tidy
from arbima.tables.values.numbers import is_gap, is_number
from arbima.tables.values.words import is_stand_in

_SUMMARY = re.compile(r"(grand |sub)?(totals?|totale|totaal|sum|summe|gesamt|average|mean)\b", re.IGNORECASE)
FIGURE = re.compile(r"(?<![\w^])\d|^[+-]?(inf|infinity|∞)$", re.IGNORECASE)


def is_comment(row: Row) -> bool:
    return row.cells[0].startswith(("#", "%", "//")) and not re.match(r"#\d", row.cells[0]) and not is_gap(row.cells[0])


class Shape:
    def __init__(self, rows: Rows, by_spaces: bool, counting: bool = False) -> None:
        """Rows that are only to be counted need no numbers beside their dates."""
        # Fewer rows of a very wide table, so that the sample stays small.
        some = rows.take(spread(len(rows), min(100, 5 + 50_000 // int(rows.widths.max()))))
        sample = [row for row in some if any(cell_kind(cell) in ("date", "number") for cell in row.cells)]
        sample = [row for row in sample if not is_comment(row)]
        self.by_spaces = by_spaces
        self.width = max(multimode(len(row.cells) for row in sample), default=0)
        full = [row for row in sample if by_spaces and all(cell_kind(cell) != "text" for cell in row.cells)]
        if len(full) > 1:
            # Spaces split a sentence too, into columns that the table does not have.
            sample = full
            self.width = max(multimode(len(row.cells) for row in full))
        width = max((len(row.cells) for row in sample), default=0)
        columns = [[row.cell(column) for row in sample] for column in range(width)]
        kinds = list(map(kind_of, columns))
        self.numbers = [column for column, kind in enumerate(kinds) if kind == "number"]
        # Not a column whose only date is the day of release, above the table.
        dated = (c for c, kind in enumerate(kinds) if kind == "date" and 2 * sum(map(bool, columns[c])) >= len(sample))
        self.date = next(dated, None)
        if counting and self.date is not None:
            self.numbers = self.numbers or [self.date]
        self.used = [column for column, kind in enumerate(kinds) if kind != "gap"]
        lead = self.used[0] if self.used else None
        self.led_by_years = lead is not None and 2 * sum(map(is_year, columns[lead])) > len(sample) and width > 1
        self.led_by_time = self.led_by_years or (lead is not None and lead == self.date)

    def is_data(self, row: Row) -> bool:
        if self.date is not None:
            return is_date(lead := row.cell(self.date)) or (is_year(tidy(lead)) and self._has_only_numbers(row))
        return any(row.cell(column) for column in self.numbers) and self._has_only_numbers(row)

    def _has_only_numbers(self, row: Row) -> bool:
        cells = [cell for column in self.numbers if not is_gap(cell := row.cell(column))]
        words = [cell for cell in cells if not is_number(cell)]
        # With no number beside them, X and T are names.
        return not words or (len(words) < len(cells) and all(map(is_stand_in, words)))

    def is_span(self, row: Row) -> bool:
        """Whether a row gives the first and last years, above a grid of them."""
        return self.by_spaces and self.width > 3 and len(row.cells) == 2 and all(map(is_year, row.cells))

    def numbers_parts(self, row: Row) -> bool:
        """Whether a row numbers the months or the weeks of a grid of years, after an empty corner."""
        return self.led_by_years and not row.cells[0] and bool(months_of(row.cells) or week_suffixes(row.cells))

    def first_data(self, rows: Rows) -> int | None:
        for index, row in enumerate(rows):
            if self.is_data(row) and not (self.is_span(row) or self.numbers_parts(row) or is_comment(row)):
                # A date or a year alone on a line above the names is a title.
                alone = len(self.used) > 1 and sum(map(bool, row.cells)) == 1
                # So is a blank line that was saved as an empty cell. Dashes all along are a row of units.
                blank = all(map(is_gap, row.cells))
                dashes = len(self.used) > 1 and set("".join(row.cells)) <= {"-", "*"}
                below = rows.take(slice(index + 1, index + 2))
                if not dashes and (not (alone or blank) or all(map(self.is_data, below))):
                    return index
        return None

    def is_note(self, row: Row) -> bool:
        """Whether a row below the data is a total or a footnote, and not a row with a mistake in it."""
        dated = self.date is not None
        if _SUMMARY.match(row.cell(self.used[0] if self.date is None else self.date)):
            return not dated or not self.is_data(row)
        lead = row.cell(self.numbers[0] if self.date is None else self.date)
        if self.led_by_time and not is_year(lead) and not is_date(lead):
            # Such as "1) revised", or the number that stands for a gap, alone under a grid.
            values = [row.cell(column) for column in self.numbers if column != self.used[0]]
            if not re.match(r"\d+[./-]\d|\d{4}$", lead) and not any(map(is_number, values)):
                return True
            if self.led_by_years and not lead[:1].isdigit() and (self.by_spaces or not FIGURE.search(lead)):
                return True
        if self.by_spaces and self.width > 3 and not self.is_data(row) and len(row.cells) != self.width:
            return not is_year(lead) and not is_date(lead)
        if self.is_data(row) or lead[:1].isdigit() or (len(self.used) == 1 and is_stand_in(lead)):
            return False
        # One word, or a word and a figure, is more likely a mistyped value.
        most_words = 2 if FIGURE.search(lead) else 1
        return dated or not lead or ":" in lead or len(lead.split()) > most_words
