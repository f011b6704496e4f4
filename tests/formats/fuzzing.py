"""Damage generated files at random, and read them under a cap on time and memory.

    python -m tests.formats.fuzzing SEED ROUNDS

prints each input that gave anything but a result or an `InputError`, and then exits with 1.
"""

import random
import re
import resource
import signal
import sys
import tempfile
import traceback
import warnings
from collections import Counter
from pathlib import Path

import numpy as np

from pcadapt_core import InputError, read
from pcadapt_core.formats.annotation.genes import read_gene_sets, read_genes
from pcadapt_core.formats.annotation.gwas import read_gwas_catalog
from pcadapt_core.formats.genotypes.vcf import reader as vcf_reader
from tests import sequenced, synthetic
from tests.formats import writers
from tests.formats.test_sheets import save_workbook
from tests.results.test_annotate import GENE_FILES

SECONDS, GIGABYTES = 10, 3
DOSAGES = synthetic.with_gaps(synthetic.structured(sizes=(2, 2, 2), n_snps=6, planted=0)[0], 0.1)
TOKENS = [
    *(bytes([byte]) for byte in b'\t\n\r ,;|"#*-./:09=%\0\xff'),
    *b"NA POP -9 -1 1e999 nan inf 99999999999999999999 <NON_REF> ind0 id pop x #CHROM".split(),
    *(text.encode() for text in ("", "\xb2", "\u0663", "\ufeff", "\xa0", "\u2028", "\x1a")),
    b"7" * 5000,
]
SHEET = [
    ["sample", "pop", "lon", "lat", "t"],
    *([f"ind{i}", "AB"[i > 2], i, 2.5, i] for i in range(6)),
]
# pgenlib and htslib read these; the parsers are not ours.
NOT_OURS = (".pgen", ".bcf")


def damaged(content, rng):
    for _ in range(rng.choice([1, 1, 2, 5])):
        pattern = rng.choice([rb"(?<=\n)", rb"([\t ,\n])", rb"([\t ,\n])", rb"(?s)(?<=.)"])
        parts = re.split(pattern, content)
        at, other = rng.randrange(len(parts)), rng.randrange(len(parts))
        changes = [
            parts[:at],
            parts[at:],
            parts[:at] + parts[at + 1 :],
            parts[:at] + parts[other:],
            [*parts[:at], rng.choice(TOKENS), *parts[at:]],
            [*parts[:at], rng.choice(TOKENS), *parts[at + 1 :]],
            [*parts[:at], parts[other], *parts[at + 1 :]],
        ]
        token = rng.choice(TOKENS[:-1])
        changes.append([token if part == parts[at] else part for part in parts])
        content = b"".join(rng.choice(changes))
    return content


def targets(root):
    """Yield each file to damage, with the call that reads it."""
    for name in writers.WRITERS:
        (folder := root / name).mkdir()
        path = writers.write(name, folder, DOSAGES)
        for file in sorted(folder.iterdir()):
            if file.suffix not in NOT_OURS and path.suffix != ".bcf":
                yield file, lambda path=path: read(path, memory_gb=2)
    rich = [
        "1 1 . A C,* . . . GT:AD:DP" + " 0/2:0,1:0" * 6,
        "1 1 . A . . . . AD:GT" + " 0,0:0|0" * 6,
    ]
    (vcf := root / "rich.vcf").write_text(synthetic.vcf_text(synthetic.sample_ids(6), rich))
    yield vcf, lambda: read(vcf)
    yield from targets_without_calls(root)
    bed = synthetic.write_bed(root / "people.bed", DOSAGES)
    save_workbook(root / "sheet.xlsx", samples=SHEET)
    (root / "sheet.csv").write_text(writers.lines(SHEET, ","))
    (root / "map.txt").write_text(writers.lines([0, *row[:2]] for row in SHEET[1:]))
    for name in ("sheet.xlsx", "sheet.csv", "map.txt"):
        for option in ("pops", "coords", "remove", "env"):
            yield root / name, lambda given={option: root / name}: read(bed, **given)
    others = {name: (content, read_genes) for name, content in GENE_FILES.items()}
    others["sets.gmt"] = ("S\td\tA\tB\nT\td\tC\n", read_gene_sets)
    catalog = "DISEASE/TRAIT\tCHR_ID\tCHR_POS\tSNPS\tSNP_ID_CURRENT\nH\t1;2\t7;8\trs1; rs2\t3\n"
    others["gwas.tsv"] = (catalog, read_gwas_catalog)
    for name, (content, reader) in others.items():
        (path := root / name).write_text(content)
        yield path, lambda reader=reader, path=path: reader(path)


def targets_without_calls(root):
    counts = sequenced.pooled(DOSAGES.clip(0), np.arange(6) // 2, depth=30)
    sizes = sequenced.write_lines(root / "sizes.tsv", [["pool", "size"], *(f"{n}9" for n in "abc")])
    sync = sequenced.write_sync(root / "a.sync", *counts, list("abc"))
    cells = [["0.5:3,4:0,3,20:0/1", "1:0,9:40,9,0:1", "."]] * 3
    vcf = sequenced.write_vcf(root / "fields.vcf", "DS:AD:PL:GT", cells)
    table = [["snp", "a", "b"], ["x", 0.5, 1], ["y", "NA", 0.25]]
    pairs = [
        ["CHROM", "POS", *(f"{p}.{a}_CNT" for p in "ab" for a in ("REF", "ALT"))],
        [1, 5, 9, 3, 4, 6],
    ]
    files = [
        (sync, {"pool_size": 9}),
        (sequenced.write_baypass(root / "a.baypass", *counts), {}),
        (sequenced.write_bayescan(root / "a.bayescan", *counts), {}),
        (
            sequenced.write_lines(root / "a.freq", (counts[0] / 64).T),
            {"pool_size": 9, "rows": "snps"},
        ),
        (sequenced.write_beagle(root / "a.beagle", sequenced.likelihoods_of(DOSAGES, 2)), {}),
        (sequenced.write_lines(root / "angsd.geno", [["c", 5, 0, -1], ["c", 9, 2, 1]]), {}),
        (sequenced.write_lines(root / "counts.tsv", pairs), {"pool_size": 9}),
        (sequenced.write_lines(root / "a.tsv", table), {"ploidy": 2}),
        *((vcf, given) for given in ({"field": "DS"}, {"field": "PL"}, {"pool_size": 9})),
    ]
    for path, given in files:
        yield path, lambda path=path, given=given: read(path, memory_gb=2, **given)
    yield sizes, lambda: read(sync, pool_size=sizes)


def outcome(call):
    signal.alarm(SECONDS)
    try:
        call()
    except InputError:
        return "refused"
    except Exception:
        traceback.print_exc(limit=-3, file=sys.stdout)
        return "failed"
    finally:
        signal.alarm(0)
    return "read"


def too_slow(*_):
    raise RuntimeError(f"no answer in {SECONDS} s")


def main(seed, rounds):
    rng, tally = random.Random(seed), Counter()
    with tempfile.TemporaryDirectory() as root:
        found, long_file = list(targets(Path(root))), vcf_reader._LONG_FILE
        vcf_reader._LONG_FILE = 0
        for _, call in found:  # Compiles the kernels, before time and memory are capped.
            outcome(call)
        signal.signal(signal.SIGALRM, too_slow)
        resource.setrlimit(resource.RLIMIT_DATA, (GIGABYTES << 30, GIGABYTES << 30))
        warnings.simplefilter("error", RuntimeWarning)
        for path, call in found:
            whole = path.read_bytes()
            for _ in range(rounds):
                vcf_reader._LONG_FILE = rng.choice([0, long_file])
                path.write_bytes(content := damaged(whole, rng))
                tally[result := outcome(call)] += 1
                if result == "failed":
                    print(f"in {path.name}: {content[:600]!r}\n")
            path.write_bytes(whole)
    print(dict(tally))
    return 1 if tally["failed"] else 0


if __name__ == "__main__":
    signal.signal(signal.SIGALRM, signal.SIG_IGN)
    sys.exit(main(*map(int, sys.argv[1:])))
