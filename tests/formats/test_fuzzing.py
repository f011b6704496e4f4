import os
import subprocess
import sys
from pathlib import Path

import pytest

pytestmark = pytest.mark.slow


def test_a_damaged_file_gives_a_result_or_a_message():
    done = subprocess.run(
        [sys.executable, "-m", "tests.formats.fuzzing", "1", "12"],
        cwd=Path(__file__).parents[2],
        env=os.environ | {"OPENBLAS_NUM_THREADS": "1"},
        capture_output=True,
        text=True,
        timeout=600,
        check=False,
    )
    assert done.returncode == 0, done.stdout + done.stderr
    assert "'refused'" in done.stdout
    assert "'read'" in done.stdout
