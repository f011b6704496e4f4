from pathlib import Path

import pytest

from pcadapt_core._native import machine


@pytest.mark.parametrize(
    ("groups", "limit"),
    [
        ("0::/slurm/job_2/step_0\n", "slurm/job_2/memory.max"),
        ("5:cpu:/a\n4:memory:/slurm/job_2\n0::/\n", "memory/slurm/job_2/memory.limit_in_bytes"),
        ("4:memory:/docker/hidden\n", "memory/memory.limit_in_bytes"),
    ],
)
def test_a_control_groups_limit_is_found_in_either_version(groups, limit, monkeypatch):
    files = {"/proc/self/cgroup": groups, f"/sys/fs/cgroup/{limit}": "2000000\n"}
    monkeypatch.setattr(Path, "read_text", lambda path: files.get(str(path), "max"))
    assert machine.available_gb() == 0.002
