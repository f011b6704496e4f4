import subprocess
import sys
from importlib import metadata
from pathlib import Path

import pytest

from pcadapt_core._native.jit import SHARED_CACHE_VERSIONS

KERNEL = """from pcadapt_core._native.jit import compiled
@compiled
def twice(x):
    return 2 * x
"""
REPORT = "from kernel import twice; print(twice(21), len(twice.stats.cache_misses))"


@pytest.fixture
def folder(tmp_path):
    (tmp_path / "kernel.py").write_text(KERNEL)
    return tmp_path


@pytest.mark.slow
def test_of_many_jobs_that_start_together_one_compiles(folder):
    command = [sys.executable, "-c", REPORT]
    jobs = [subprocess.Popen(command, cwd=folder, stdout=subprocess.PIPE) for _ in range(4)]
    assert sorted(job.communicate()[0] for job in jobs) == [b"42 0\n"] * 3 + [b"42 1\n"]


@pytest.mark.slow
def test_an_untested_numba_gets_plain_caching_and_no_private_class_is_touched(folder):
    program = f"""import sys, numba
numba.version_info = numba.version_info._replace(short=(9, 0))
sys.modules["pcadapt_core._native.shared_cache"] = None  # Importing it now fails.
{REPORT}"""
    runs = [subprocess.check_output([sys.executable, "-c", program], cwd=folder) for _ in range(2)]
    assert runs == [b"42 1\n", b"42 0\n"]


@pytest.mark.slow
@pytest.mark.parametrize("suffix", ["nbc", "nbi"])
def test_a_damaged_cache_is_replaced(folder, suffix):
    def run():
        return subprocess.check_output([sys.executable, "-c", REPORT], cwd=folder)

    run()
    (file,) = folder.rglob(f"*.{suffix}")
    file.write_bytes(file.read_bytes()[:100])
    assert [run(), run()] == [b"42 1\n", b"42 0\n"]


def test_the_shared_cache_covers_the_oldest_numba_allowed_and_the_pinned_one():
    first, last = (".".join(map(str, version)) for version in SHARED_CACHE_VERSIONS)
    assert f"numba>={first}" in metadata.requires("pcadapt-core")
    assert f"\nnumba=={last}." in (Path(__file__).parents[2] / "envs/requirements.txt").read_text()
