"""What this process may use of the machine."""

import contextlib
import os
from pathlib import Path

GB = 1e9


def usable_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def available_gb() -> float:
    """Return the free memory, or the limit of this job's control group if that is lower."""
    import psutil  # Not needed to print the help.

    limits = [float(psutil.virtual_memory().available)]
    with contextlib.suppress(OSError, IndexError):
        group = Path("/proc/self/cgroup").read_text().split("0::/")[1].strip()
        for folder in (Path(group), *Path(group).parents):
            with contextlib.suppress(OSError, ValueError):
                limits.append(float((Path("/sys/fs/cgroup") / folder / "memory.max").read_text()))
    return min(limits) / GB
