"""How many cores this process may use."""

import math
import os
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path, PurePosixPath


def available_cores(root: Path = Path("/")) -> int:
    """An affinity mask counts, and so does the CPU quota of each control group above the process."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    return min([cores, *filter(None, map(_quota, _groups(root)))])


def _groups(root: Path) -> Iterator[Path]:
    """A container may see its group as the root of the mount, so each folder up to that root is tried."""
    mounts = root / "sys/fs/cgroup"
    yield mounts
    with suppress(OSError, ValueError):
        for line in (root / "proc/self/cgroup").read_text().splitlines():
            _, controllers, name = line.split(":", 2)
            if not controllers or "cpu" in controllers.split(","):  # version 2 lists none
                group = PurePosixPath(name.lstrip("/"))
                for mount in {controllers, "cpu"} if controllers else {""}:
                    yield from (mounts / mount / folder for folder in (group, *group.parents))


def _quota(group: Path) -> int | None:
    for files in (["cpu.max"], ["cpu.cfs_quota_us", "cpu.cfs_period_us"]):
        with suppress(OSError, ValueError):  # no quota is "max" in version 2, and -1 in version 1
            quota, period = (int(word) for name in files for word in (group / name).read_text().split())
            return math.ceil(quota / period) if quota > 0 else None
    return None
