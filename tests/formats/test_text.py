"""Compressed text."""

import bz2
import gzip
import lzma

import pytest

from pcadapt_core import InputError
from pcadapt_core.formats.text import TextFile

COMPRESSORS = {
    "gzip": gzip.compress,
    "xz": lzma.compress,
    "bzip2": bz2.compress,
    "bzip2 --fast": lambda text: bz2.compress(text, 1),
}


@pytest.mark.parametrize("compress", COMPRESSORS.values(), ids=COMPRESSORS)
def test_compression_is_known_by_its_contents_and_a_cut_is_refused(compress, tmp_path):
    (path := tmp_path / "table.txt").write_bytes(compress(b"a 1\n\nb 2\n"))
    assert list(TextFile(path).lines()) == [(1, "a 1"), (3, "b 2")]
    path.write_bytes(path.read_bytes()[:-6])
    with pytest.raises(InputError, match="truncated"):
        list(TextFile(path).lines())
