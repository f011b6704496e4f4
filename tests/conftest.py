import contextlib
import gc
import re
import shlex
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

from pcadapt_core.cli import main
from pcadapt_core.data import interface
from pcadapt_core.formats.genotypes.vcf import reader as vcf_reader

gc.set_threshold(100_000)  # As the command does.
settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    max_examples=40,
    database=None,
    suppress_health_check=[HealthCheck.function_scoped_fixture],
)
settings.load_profile("seeded")

# The tests of a release are never edited, so these are marked from here.
SLOW_PINS = ("v1_0/test_workflow.py", "v1_0/test_command.py", "v1_1/test_surface.py")


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """Put the files with slow tests first, so that parallel runs end together."""
    for item in items:
        if str(item.path).endswith(SLOW_PINS):
            item.add_marker("slow")
    slow = {item.path for item in items if item.get_closest_marker("slow")}
    items.sort(key=lambda item: item.path not in slow)


@pytest.fixture
def compiled_code(monkeypatch):
    """Send small data through the kernels that large data get."""
    monkeypatch.setattr(interface, "_SMALL_CALLS", 0)
    monkeypatch.setattr(vcf_reader, "_LONG_FILE", 0)


@pytest.fixture(params=["numpy", "compiled"])
def either_route(request):
    if request.param == "compiled":
        request.getfixturevalue("compiled_code")


@pytest.fixture(autouse=True)
def arithmetic_of_the_release(request):
    """Release 1.1 had only the kernels, and other rounding can move one of its random draws.

    `test_small_data.py` holds the other route to the same numbers, allowing for that.
    """
    if request.path.match("v1_1/test_numbers.py"):
        request.getfixturevalue("compiled_code")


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
