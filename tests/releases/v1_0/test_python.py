import inspect

import numpy as np
import pytest

import pcadapt_core as pc

SIGNATURES = {
    "read": "paths **",
    "scan": "genotypes method * progress **",
    "candidates": "result **",
    "plot": "result kind * fdr top",
    "save": "result folder * report **",
    "load": "folder",
    "Genotypes": "calls snps samples ploidy source",
    "Genotypes.from_dosages": "dosages * ploidy snps samples",
    "ScanResult": "method snps factors parameters estimates warnings source k_curve",
    "ScanResult.outliers": "self * fdr top",
}


def test_names():
    names = "Genotypes InputError ScanResult __version__ candidates load plot read save scan"
    assert set(names.split()) <= set(pc.__all__)
    assert issubclass(pc.InputError, ValueError)


@pytest.mark.parametrize("name", SIGNATURES)
def test_calls_by_position_and_by_name_still_bind(name):
    target = pc
    for part in name.split("."):
        target = getattr(target, part)
    listed = SIGNATURES[name]
    positional, _, named = (part.split() for part in listed.removesuffix("**").partition("*"))
    named += ["any_option"] * listed.endswith("**")
    signature = inspect.signature(target)
    signature.bind(*positional, **dict.fromkeys(named))
    assert list(signature.parameters)[: len(positional)] == positional


def test_a_users_script(inputs):
    genotypes = pc.read("genotypes.vcf.gz", pops="samples.tsv", max_missing=0.5)
    assert (genotypes.n_samples, genotypes.n_snps, genotypes.ploidy) == (60, 300, 2)
    assert list(genotypes.snps)[:6] == ["chrom", "pos", "id", "counted", "other", "status"]
    assert list(genotypes.samples)[:4] == ["id", "population", "longitude", "latitude"]
    dosages = genotypes.dosages()
    assert (dosages.shape, dosages.dtype, dosages.min()) == ((300, 60), np.int8, -1)
    again = pc.Genotypes.from_dosages(dosages.T, snps=genotypes.snps, samples=genotypes.samples)
    told = []
    result = pc.scan(again, "stabilized", progress=lambda done, total: told.append(done / total))
    assert (result.method, result.estimates["K"], told[-1]) == ("stabilized", 2, 1)
    assert result.status_counts == {"ok": 299, "monomorphic": 1}
    assert (result.parameters["seed"], result.source["n_snps"]) == (1, 300)
    assert isinstance(result.warnings, list)
    assert len(result.outliers(top=5)) == len(pc.candidates(result, top=5)["outliers"]) == 5
    for kind in ("manhattan", "contigs", "factors", "map", "k_curve", "calibration"):
        assert pc.plot(result, kind, top=5).axes
    pc.save(result, "out", report=False, fdr=0.2)
    assert list(pc.load("out").snps) == list(result.snps)
    assert pc.scan(again, steps=4, burnin=2).method == "factor"
