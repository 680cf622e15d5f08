"""Columns that say yes or no, which are read as 1 and 0 so that they can be regressors."""

from dataclasses import replace

import numpy as np

from arbima.model.results.parts import Notice
from arbima.tables.grid import Cells, as_texts, listed
from arbima.tables.values.numbers import is_gap

_YES = frozenset({"yes", "y", "true", "t", "on", "ja", "wahr", "oui", "vrai", "si", "sí", "sì", "sim", "verdadero"})
_NO = frozenset({"no", "n", "false", "f", "off", "nein", "nee", "falsch", "non", "faux", "não", "falso"})
_TICKS = frozenset({"1", "1.0", "x", "✓", "✔"})
_FEWEST_ROWS = 6  # among fewer, a value may be 1 by chance
_BLANKS = frozenset({"", "na"})  # as a workbook and as Parquet or JSON leave a cell empty
_ANSWERS = _YES | _NO | _TICKS | _BLANKS | {"0", "0.0"}


def with_switches(measures: list[Cells], labels: list[Cells], warnings: list[Notice]) -> list[Cells]:
    """Returns the measures, and after them the labels that say yes or no. A lone column of ones stays as it is."""
    read = {cells.name: switch for cells in measures + labels if (switch := _as_switch(cells))}
    if not read or all(cells.name in read for cells in measures):
        return measures
    message = f"Read as 1 for yes and 0 for no, or for a blank where only yes is written: {listed(list(read))}."
    warnings.append(Notice("switches_read", message))
    return [read.get(cells.name, cells) for cells in measures] + [read[c.name] for c in labels if c.name in read]


def is_yes_or_no(text: str) -> bool:
    return text.lower() in _ANSWERS


def _as_switch(cells: Cells) -> Cells | None:
    if len({text.lower() for text in cells.sample}) > 6:
        return None
    firsts = np.unique(cells.codes, return_index=True)[1]
    words = [text.lower() for text in cells.texts[firsts].tolist()]
    written = {word for word in words if not is_gap(word)}
    blanks = set(words) - written
    if written & _YES and written & _NO and written <= _YES | _NO:
        numbers = ["1" if word in _YES else "0" if word in _NO else "NA" for word in words]
    elif written and written <= _YES | _TICKS and blanks and blanks <= _BLANKS and len(cells) >= _FEWEST_ROWS:
        numbers = ["1" if word in written else "0" for word in words]
    else:
        return None
    return replace(cells, texts=as_texts(numbers)[cells.codes], stored=None)
