"""A first or last period that the rows cover only in part, so that its total is too small."""

import numpy as np

from arbima.model.results.parts import Notice
from arbima.preparation.merging import Merge
from arbima.tables.time.timeline import Timeline

_FEWEST_PERIODS = 4
_COVERED = 0.75  # of the span that the rows of nearly every other period have


def warn_of_part_periods(timeline: Timeline, merge: Merge | None, warnings: list[Notice]) -> None:
    moments = timeline.moments
    if merge not in ("sum", "count") or moments is None or timeline.length < _FEWEST_PERIODS:
        return
    kept = timeline.positions >= 0
    earliest = np.full(timeline.length, np.inf)
    latest = np.full(timeline.length, -np.inf)
    np.minimum.at(earliest, timeline.positions[kept], moments[kept])
    np.maximum.at(latest, timeline.positions[kept], moments[kept])
    spans = np.maximum(latest - earliest, 0)
    usual = np.quantile(spans[1:-1][np.isfinite(latest[1:-1])], 0.1) if np.isfinite(latest[1:-1]).any() else 0
    for end, position in (("first", 0), ("last", timeline.length - 1)):
        if spans[position] < _COVERED * usual:
            message = (
                f"The rows cover only part of the {end} {timeline.frequency}, from "
                f"{timeline.times(position, position + 1)[0]}, so its total may be too small. If so, leave them out."
            )
            warnings.append(Notice("period_incomplete", message))
