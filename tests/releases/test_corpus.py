"""Inputs that the releases read. `corpus/read.json` holds what a release made of each."""

import json
import zlib
from pathlib import Path

import numpy as np
import pytest

import pcadapt_core as pc

CORPUS = Path(__file__).with_name("corpus")
READ = json.loads((CORPUS / "read.json").read_text())


def described(data):
    dosages = np.round(np.asarray(data.dosages(), float), 2) + 0
    return {
        "shape": [data.n_samples, data.n_snps, data.ploidy],
        "ids": " ".join(data.samples["id"]),
        "populations": " ".join(data.samples.get("population", [])),
        "tested": int((data.snps["status"] == "ok").sum()),
        "dosages": zlib.crc32(np.ascontiguousarray(dosages, "<f8").tobytes()),
    }


@pytest.mark.parametrize("name", READ)
def test_it_is_read_as_it_was(name, monkeypatch):
    monkeypatch.chdir(CORPUS)
    case = READ[name]
    assert described(pc.read(case["file"], **case["options"])) == case["read"]
