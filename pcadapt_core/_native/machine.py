"""What this process may use of the machine."""

import contextlib
import math
import os
import resource
from collections.abc import Iterator
from pathlib import Path

GB = 1e9
# What libraries and threads map without using it. It counts against ulimit all the same.
_MAPPED_GB = 0.39
_CONTROL_GROUPS = Path("/sys/fs/cgroup")


def usable_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def available_gb() -> float:
    """Return the free memory, or the limit of this job's control group or process if lower."""
    import psutil  # Not needed to print the help.

    free = psutil.virtual_memory().available / GB
    return min(free, address_space_gb() - _MAPPED_GB, *_control_group_limits())


def address_space_gb() -> float:
    """Return what `ulimit -v` or `ulimit -d` allows, which may be infinity."""
    limits = [resource.getrlimit(kind)[0] for kind in (resource.RLIMIT_AS, resource.RLIMIT_DATA)]
    return min(
        (limit / GB for limit in limits if limit != resource.RLIM_INFINITY), default=math.inf
    )


def _control_group_limits() -> Iterator[float]:
    """Yield the limits of this process's group and of those above it, in cgroup v2 and v1."""
    try:
        entries = Path("/proc/self/cgroup").read_text().splitlines()
    except OSError:
        return
    for entry in entries:
        controllers, _, group = entry.partition(":")[2].partition(":")
        if controllers == "":
            root, name = _CONTROL_GROUPS, "memory.max"
        elif "memory" in controllers.split(","):
            root, name = _CONTROL_GROUPS / controllers, "memory.limit_in_bytes"
        else:
            continue
        own = Path(group.lstrip("/"))
        for folder in (own, *own.parents):
            with contextlib.suppress(OSError, ValueError):  # No limit is written "max".
                yield float((root / folder / name).read_text()) / GB
