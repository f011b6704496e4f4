import contextlib
import re
import shlex
from pathlib import Path

import pytest
from hypothesis import settings

from pcadapt_core.cli import main

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=40, database=None)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def shared():
    """The folder of public data sets and peer outputs, which is not part of the repository."""
    folder = Path(__file__).resolve().parents[2] / "shared"
    if not (folder / "reference").is_dir():
        pytest.skip("the public data sets and peer outputs are not in ../shared")
    return folder


@pytest.fixture(scope="session")
def example(tmp_path_factory):
    """A folder in which the README's commands were run: it holds `example` and `found`."""
    folder = tmp_path_factory.mktemp("readme")
    readme = (Path(__file__).parents[1] / "README.md").read_text()
    with contextlib.chdir(folder):
        for line in re.findall(r"^pcadapt .*example.*", readme, re.MULTILINE):
            assert main(shlex.split(line, comments=True)[1:]) == 0
    return folder
