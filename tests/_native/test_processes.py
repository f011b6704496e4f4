import subprocess
import sys

import psutil
import pytest

from pcadapt_core._native.processes import about_to_compile, compiling_beside
from tests._native.test_jit import KERNEL


def test_the_program_starts_once_at_the_first_compilation_and_ends_with_the_block():
    def sleepers():
        return [one for one in psutil.Process().children() if "input()" in one.cmdline()]

    with compiling_beside("input()"):
        assert not sleepers()
        about_to_compile()
        about_to_compile()
        assert len(sleepers()) == 1
    with compiling_beside("input()"):
        pass
    about_to_compile()
    assert not sleepers()


@pytest.mark.slow
def test_only_a_kernel_that_is_not_in_the_cache_starts_it(tmp_path):
    (tmp_path / "kernel.py").write_text(KERNEL)
    program = """import psutil, kernel
from pcadapt_core._native.processes import compiling_beside
with compiling_beside("input()"):
    print(kernel.twice(21), len(psutil.Process().children()))"""
    runs = [subprocess.check_output([sys.executable, "-c", program], cwd=tmp_path) for _ in "12"]
    assert runs == [b"42 1\n", b"42 0\n"]
