"""Whether the rows of a frame go by their dates, or by their order."""

from dataclasses import replace

import numpy as np

from arbima.frames.inputs.frame import Frame
from arbima.frames.inputs.options import ReadingOptions
from arbima.frames.inputs.placing import Placing, Rules, place
from arbima.frames.stamps import Stamps
from arbima.model.errors import ArbimaError, require
from arbima.model.results.parts import Notice


def placed(frame: Frame, time: str | None, options: ReadingOptions) -> tuple[Stamps | None, Placing]:
    frequency = options.frequency or frame.frequency
    time_zone = options.time_zone or frame.time_zone
    zone_of_start = time_zone if options.start and time_zone != "none" else None
    by_row = Placing(np.arange(len(frame)), options.start, frequency, zone_of_start)
    if time is None:
        _refuse_needless(options)
        return None, replace(by_row, warnings=[] if options.time is False else _index_warnings(frame))
    stamps = frame.stamps(time, "time")
    rules = Rules(
        frequency=frequency,
        date_order=options.date_order,
        time_zone=time_zone,
        merge=options.repeated_dates,
        absent=options.absent or "gap",
        in_frame=options.times is None,
    )
    try:
        placing = place(stamps, time.removesuffix(" 0"), rules, frame.rows)
    except ArbimaError as error:
        # pandas vouches for some spacings that no calendar here has, such as twice a month.
        spaced = time in frame.levels and not options.frequency and getattr(frame.labels, "freq", None) is not None
        guessed = options.time is None and stamps.are_numbers and len(frame.levels) > 1
        if not (spaced or guessed or options.start):
            raise
        return None, _ignoring(by_row, f"They cannot be read: {error.detail}")
    if options.start is None:
        return stamps, placing
    if placing.calendar is None:
        return stamps, replace(placing, start=options.start, time_zone=zone_of_start)
    if placing.calendar.position(options.start, "/series/start") == 0:
        return stamps, placing
    return None, _ignoring(by_row, f"They begin at {placing.start}, and start says {options.start}.")


def _refuse_needless(options: ReadingOptions) -> None:
    """Without dates these would do nothing, and the caller would not know."""
    advice = "Give the time of each value, as times."
    counted = options.repeated_dates == "count"
    require(not counted, f"repeated_dates counts the rows of each period. {advice}", "/series/repeated_dates")
    require(options.absent != "zero", f"absent is about periods with no row. {advice}", "/series/absent")
    zoned = options.time_zone not in (None, "none") and options.time is not False
    detail = "A time_zone needs dates. Give times, or start and frequency."
    require(options.start or not zoned, detail, "/series/time_zone")


def _ignoring(by_row: Placing, why: str) -> Placing:
    message = f"The rows were taken as equally spaced, in their own order, and their dates play no part. {why}"
    return replace(by_row, warnings=[Notice("dates_not_read", message)])


def _index_warnings(frame: Frame) -> list[Notice]:
    """An index of numbers is most often left over from a filter or a sort, so it is no guide to the order."""
    cells = next(iter(frame.levels.values()), None)
    if cells is None or isinstance(cells, Stamps) or cells.dtype.kind not in "iu" or len(frame.levels) > 1:
        return []
    steps = np.unique(np.diff(cells.astype(np.int64)))
    if len(steps) < 2 and not (steps < 0).any():
        return []
    message = (
        "The index does not rise in even steps, and holds no dates. The rows were taken as equally spaced, oldest "
        "first. If some were dropped, keep them as NaN; if the index is the time, name it 'time'."
    )
    return [Notice("index_not_read", message)]
