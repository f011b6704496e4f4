"""What is timed. A peer that was not given or found is left out, and said to be."""

import shutil
import sys
from argparse import Namespace
from pathlib import Path
from typing import Any

from benchmarks import data
from benchmarks.page import large_report
from benchmarks.timing import Bench, with_report
from manual.browser import BROWSER, DRIVER
from pcadapt_core.common.messages import counted
from pcadapt_core.example.files import write_example

SCALING_BASE = (500, 10_000)
_R_SCAN = """arguments <- commandArgs(TRUE); library(pcadapt, lib.loc = .libPaths(arguments[1]))
clumping <- if (length(arguments) > 3) list(size = 200, thr = 0.1)
found <- pcadapt(read.pcadapt(arguments[2], type = "bed"), K = 4, LD.clumping = clumping)
data.table::fwrite(list(found$stat, found$pvalues), arguments[3])"""
_LFMM2 = """arguments <- commandArgs(TRUE); library(lfmm, lib.loc = .libPaths(arguments[1]))
Y <- pcadapt::bed2matrix(arguments[2]); X <- as.matrix(read.delim(arguments[3])[2:6])
found <- lfmm_test(Y, X, lfmm_ridge(Y, X, K = 4), calibrate = "gif")
data.table::fwrite(as.data.frame(found$calibrated.pvalue), arguments[4])"""
# Each takes the file set, the prefix of its outputs, and the threads.
_PCAONE = """PCAone -b "$0" -k 4 -n "$2" -o "$1" &&
PCAone -b "$0" -k 4 -n "$2" -o "$1.scan" --USV "$1" --selection 2"""
_PLINK = """plink2 --bfile "$0" --threads "$2" --out "$1" --indep-pairwise 200 50 0.1 &&
plink2 --bfile "$0" --threads "$2" --out "$1" --extract "$1.prune.in" --king-cutoff 0.177 --pca 4"""
_GENOMES = ((500, 400_000), (500, 4_000_000), (500, 20_000_000), (10_000, 500_000))
_MOST_CALLS_REPEATED = 2e9
_FLOORS = {"one_pass": "reading the file, and one product", "unpacking": "unpacking the file"}


def _part(name: str, path: Path, K: int) -> list[Any]:
    return [sys.executable, "-m", "benchmarks.parts", name, path, K]


def _available(peer: str, found: object) -> bool:
    if not found:
        print(f"Not run: {peer}", file=sys.stderr)
    return bool(found)


def _pcangsd(bench: Bench, case: str, bed: Path, K: int) -> None:
    if _available("PCAngsd (pip install pcangsd)", shutil.which("pcangsd")):
        command = ["pcangsd", "-p", bed.with_suffix(""), "-e", K, "-t", bench.threads]
        bench.time(
            case, "PCAngsd", [*command, "--selection", "-o", bench.work / "angsd"], slow=True
        )


def _floor(bench: Bench, case: str, part: str, path: Path) -> None:
    bench.time(case, f"floor: {_FLOORS[part]}", _part(part, path, 4), slow=True)


def first_run(bench: Bench, peers: Namespace) -> None:
    """Small and large data, on a machine that has compiled nothing, and again."""
    write_example(example := bench.work / "example", seed=1)
    inputs: dict[str, list[Any]] = {
        "the example, 181 x 10,000": [
            example / "genotypes.vcf.gz",
            "--pops",
            example / "samples.tsv",
        ],
        "gzipped VCF, 200 x 200,000": [data.as_vcf(data.synthetic(bench.work, 200, 200_000))],
    }
    for case, arguments in inputs.items():
        command = with_report(bench.find(*arguments))
        first = {"find, with its report, and nothing compiled": bench.on_a_new_machine(command)}
        bench.in_turn(case, first | {"the same again": command}, bench.repeats)


def environment(bench: Bench, peers: Namespace) -> None:
    case, bed = "500 x 1,000,000 at 25 sites", data.synthetic(bench.work, 500, 10**6)
    sheet = data.sites(bed)
    bench.time(case, "find", bench.find(bed, "--pops", sheet))
    bench.time(case, "find, with five variables", bench.find(bed, "--pops", sheet, "--env", sheet))
    if _available("LFMM2 (--r-library)", peers.r_library):
        (script := bench.work / "lfmm.R").write_text(_LFMM2)
        files = [peers.r_library, bed, sheet, bench.work / "r.csv"]
        bench.time(case, "LFMM2, K = 4", ["Rscript", script, *files], slow=True)


def full_size(bench: Bench, peers: Namespace) -> None:
    """The size of the paper's HGDP analysis."""
    case, bed = "1,043 x 644,199, K = 4", data.synthetic(bench.work, 1043, 644_199)
    gapped = data.synthetic(bench.work, 1043, 644_199, missing=0.05)
    commands = {
        "factor": bench.scan(bed, "-K", 4),
        "factor, 5% of calls missing": bench.scan(gapped, "-K", 4),
        "NumPy, the products alone": _part("numpy_products", bed, 4),
    }
    bench.in_turn(case, commands, bench.repeats)


def small(bench: Bench, peers: Namespace) -> None:
    """The size of the paper's divergence simulation."""
    case = "200 x 10,000, K = 3, one thread"
    case = f"divergence, {case}" if peers.small_bed else case
    bed = peers.small_bed or data.synthetic(bench.work, 200, 10_000)
    bench.time(case, "factor", bench.scan(bed, "-K", 3, threads=1))
    bench.time(case, "factor, the fit alone", _part("factor_fit", bed, 3))
    bench.time(case, "fmodel, the fit alone", _part("fmodel_fit", bed, 3))
    if _available("the authors' program (--original)", peers.original):
        files = ["-i", data.as_text(bed, bench.work), "-o", bench.work / "original"]
        settings = ["-K", 3, "-S", 0, "-s", 400, "-b", 200]
        bench.time(
            case, "PCAdapt, the authors' program", [peers.original, *files, *settings], slow=True
        )


def components(bench: Bench, peers: Namespace) -> None:
    """The scans on principal components."""
    if peers.hgdp_counts:
        case = "HGDP stand-in, 817 x 576,795, K = 4"
        bed = data.stand_in(bench.work, peers.hgdp_counts)
    else:
        case, bed = "817 x 576,795, K = 4", data.synthetic(bench.work, 817, 576_795)
    by_threads = {
        "find, with its report; it chooses K": with_report(bench.find(bed)),
        "the same on 1 thread": with_report(bench.find(bed, threads=1)),
    }
    bench.in_turn(case, by_threads, 2 * bench.repeats + 1)
    _floor(bench, case, "one_pass", bed)
    for method in ("stabilized", "mahalanobis"):
        bench.time(case, method, bench.scan(bed, "-K", 4, "--method", method))
    if _available("R pcadapt (--r-library)", peers.r_library):
        (script := bench.work / "scan.R").write_text(_R_SCAN)
        files = [peers.r_library, bed, bench.work / "r.csv"]
        bench.time(case, "R pcadapt", ["Rscript", script, *files], slow=True)
        bench.time(
            case, "R pcadapt, with clumping", ["Rscript", script, *files, "clump"], slow=True
        )
    for program, name, steps in (
        ("PCAone", "PCAone: PCA and scan", _PCAONE),
        ("plink2", "PLINK 2: pruning, kinship and PCA", _PLINK),
    ):
        if _available(program, shutil.which(program)):
            files = [bed.with_suffix(""), bench.work / program, bench.threads]
            bench.time(case, name, ["sh", "-c", steps, *files], slow=True)
    _pcangsd(bench, case, bed, 4)


def genomes(bench: Bench, peers: Namespace) -> None:
    """`find` with its report, on data that it does not load."""
    for n_samples, n_snps in _GENOMES:
        case, bed = (
            f"linked, {n_samples:,} x {n_snps:,}",
            data.linked(bench.work, n_samples, n_snps),
        )
        by_threads = {
            f"find, {counted(threads, 'thread')}": with_report(bench.find(bed, threads=threads))
            for threads in (1, bench.threads)
        }
        is_slow = n_samples * n_snps > _MOST_CALLS_REPEATED
        bench.in_turn(case, by_threads, 1 if is_slow else bench.repeats)
        if (n_samples, n_snps) == max(_GENOMES, key=lambda size: size[1]):
            _floor(bench, case, "one_pass", bed)


def vcf(bench: Bench, peers: Namespace) -> None:
    case, path = "gzipped VCF, 200 x 1,000,000", data.as_vcf(data.synthetic(bench.work, 200, 10**6))
    reading = "import sys, pcadapt_core; pcadapt_core.read(sys.argv[1])"
    bench.time(case, "read", [sys.executable, "-c", reading, path])
    if _available("bcftools", shutil.which("bcftools")):
        bench.time(case, "bcftools view", ["bcftools", "view", "-o", "/dev/null", path])
    bench.time(case, "find, with its report", with_report(bench.find(path)))
    whole = with_report(bench.scan(path, "-K", 4))
    bench.time(case, "factor, K = 4, with its report", whole, slow=True)


def likelihoods(bench: Bench, peers: Namespace) -> None:
    case, path = "gzipped Beagle, 200 x 1,000,000 at 2x", data.beagle(bench.work, 200, 10**6)
    tenth = bench.find(data.beagle(bench.work, 200, 10**5))
    bench.time(case, "find, on a tenth of the sites", tenth)
    bench.time(case, "find", bench.find(path), slow=True)
    _floor(bench, case, "unpacking", path)
    if _available("PCAngsd (pip install pcangsd)", shutil.which("pcangsd")):
        command = ["pcangsd", "-b", path, "-e", 4, "-t", bench.threads, "--selection"]
        bench.time(case, "PCAngsd", [*command, "-o", bench.work / "angsd"], slow=True)


def dosages(bench: Bench, peers: Namespace) -> None:
    for name, n_snps in (("find, on a tenth of the sites", 10**5), ("find", 10**6)):
        command = bench.find(data.as_vcf(data.synthetic(bench.work, 200, n_snps), "DS"))
        bench.time("gzipped VCF of dosages, 200 x 1,000,000", name, command, slow=n_snps > 10**5)


def pools(bench: Bench, peers: Namespace) -> None:
    case, path = "gzipped sync, 20 x 5,000,000 at 50x", data.sync(bench.work, 20, 5 * 10**6)
    size = ("--pool-size", data.POOL_SIZE)
    tenth = bench.find(data.sync(bench.work, 20, 500_000), *size)
    bench.time(case, "find, on a tenth of the sites", tenth)
    bench.time(case, "find", bench.find(path, *size), slow=True)
    _floor(bench, case, "unpacking", path)
    bench.time(case, "find, on ten copies", bench.find(data.repeated(path, 10), *size), slow=True)


def scaling(bench: Bench, peers: Namespace) -> None:
    n, p = SCALING_BASE
    for n_samples, n_snps in ((n, p), (n, 10 * p), (n, 100 * p), (10 * n, p), (100 * n, p)):
        bed = data.synthetic(bench.work, n_samples, n_snps)
        for method in ("factor", "stabilized"):
            command = bench.scan(bed, "-K", 4, "--method", method)
            bench.time(f"scaling {n_samples} x {n_snps}", method, command, slow=True)


def report(bench: Bench, peers: Namespace) -> None:
    """Opening the page of a very large result. Its row has the page's size, in place of memory."""
    if _available("Chromium and its driver", BROWSER and DRIVER):
        page = large_report(bench.work, 5_000_000)
        command = [sys.executable, "-m", "benchmarks.page", page]
        bench.time("report of 5,000,000 SNPs", "opening it in Chromium (MB: the file)", command)
        bench.rows[-1]["megabytes"] = round(page.stat().st_size / 1e6, 1)


CASES = {
    case.__name__: case
    for case in (
        first_run,
        components,
        genomes,
        environment,
        vcf,
        likelihoods,
        dosages,
        pools,
        full_size,
        small,
        scaling,
        report,
    )
}
