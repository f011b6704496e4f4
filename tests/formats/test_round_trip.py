"""Known calls come back from every format, in any of its spellings and compressions."""

import bz2
import gzip
import lzma
import tempfile
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from pcadapt_core import InputError, read, scan
from pcadapt_core.formats.compression import zstd
from tests import synthetic
from tests.formats import writers

SKIPPABLE = b"\x50\x2a\x4d\x18\x04\0\0\0size"
PACKERS = {
    "plain": lambda first, rest: first + rest,
    "gzip": lambda first, rest: gzip.compress(first) + gzip.compress(rest),
    "bgzip, then gzip": lambda first, rest: writers.bgzipped(first) + gzip.compress(rest),
    "bgzip": lambda first, rest: writers.bgzipped(first + rest, 200),
    "bzip2": lambda first, rest: bz2.compress(first) + bz2.compress(rest),
    "padded xz": lambda first, rest: lzma.compress(first) + bytes(8) + lzma.compress(rest),
    "pzstd": lambda *parts: b"".join(SKIPPABLE + zstd.compress(part) for part in parts),
}


@pytest.mark.parametrize("name", writers.WRITERS)
@settings(max_examples=12)
@given(
    seed=st.integers(0, 1000),
    packer=st.sampled_from(list(PACKERS)),
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16"]),
    line_end=st.sampled_from(["\n", "\r\n", "\r"]),
    cut=st.floats(0.01, 0.99),
)
def test_the_calls_come_back_and_the_counts_add_up(name, seed, packer, encoding, line_end, cut):
    dosages = synthetic.structured(seed, sizes=(4, 4, 4), n_snps=20, planted=0)[0]
    dosages = synthetic.with_gaps(dosages, 0.1, seed)
    with tempfile.TemporaryDirectory() as folder:
        path = writers.write(name, Path(folder), dosages)
        for file in Path(folder).iterdir():
            if file.suffix not in writers.BINARY_SUFFIXES:
                text = file.read_text().replace("\n", line_end).encode(encoding)
                at = int(cut * len(text))
                file.write_bytes(PACKERS[packer](text[:at], text[at:]))
        genotypes = read(path)
    found = genotypes.dosages().T
    turned = np.where(found < 0, found, 2 - found)
    assert ((found == dosages).all(axis=0) | (turned == dosages).all(axis=0)).all()
    genotypes.samples["population"] = list("aaaabbbbcccc")
    assert sum(scan(genotypes, "fst").status_counts.values()) == 20


@pytest.mark.parametrize("module", [bz2, lzma, gzip, zstd])
@pytest.mark.parametrize("place", [0, 30])
def test_a_damaged_later_stream_is_refused(tmp_path, module, place):
    path = synthetic.write_vcf(tmp_path / "a.vcf", synthetic.structured(n_snps=40)[0])
    lines = path.read_bytes().splitlines(keepends=True)
    later = bytearray(module.compress(b"".join(lines[30:])))
    later[place] ^= 0x55
    path.write_bytes(module.compress(b"".join(lines[:30])) + later)
    with pytest.raises(InputError):
        read(path)
