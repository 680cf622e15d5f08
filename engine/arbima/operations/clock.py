"""When an operation's time limit begins."""

from arbima.floating.warmup import warm_up
from arbima.model.inputs.options import Deadline


def start_clock(time_limit: float | None) -> Deadline:
    """The deadline of an operation that begins now. Compiling or loading the kernels does not count against it."""
    warm_up()
    return Deadline.after(time_limit)
