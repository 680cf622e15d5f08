"""What only the search for a model knows, and its caller should."""

from collections.abc import Iterator

import numpy as np

from arbima.automatic.finding.find import Search
from arbima.model.inputs.series import Series
from arbima.model.results.parts import Notice
from arbima.selection.exact_patterns import name_pattern


def search_cautions(search: Search, series: Series) -> Iterator[Notice]:
    if search.pattern is not None:
        is_constant = not search.pattern.seasonal[1] and not np.nanstd(series.values.doubles)
        allowed = "only for a change that it has not yet shown" if is_constant else "for hardly any noise"
        message = (
            f"{name_pattern(search.pattern, False)}. The forecasts continue it, and their prediction limits allow "
            f"{allowed}."
        )
        yield Notice("exact_pattern", message)
    if search.cut_short:
        late = sum(each.reason.code == "time_limit" for each in search.left_out)
        missing = f", without {late} of its members" if late else ""
        message = (
            f"Time ran short, so this is the best model so far: from the latest {search.estimated_from:,} values"
            f"{missing}. Raise time_limit."
        )
        yield Notice("members_cut_short", message)
