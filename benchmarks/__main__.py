"""Make the data, time us and the peers, and write the table and the scaling plot."""

import argparse
import tempfile
from pathlib import Path

import pandas as pd

from benchmarks import data
from benchmarks.cases import CASES
from benchmarks.plot import scaling_plot
from benchmarks.table import with_table
from benchmarks.timing import Bench, processor
from pcadapt_core import read, scan
from pcadapt_core.cli import main as command
from pcadapt_core.results.plots.style import save_figure


def parse() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    parser.add_argument(
        "--only", nargs="+", choices=CASES, default=list(CASES), help="cases to run"
    )
    parser.add_argument("--threads", type=int, default=2)
    parser.add_argument("--repeats", type=int, default=3, help="of the short runs")
    parser.add_argument("--work", type=Path, help="folder to keep the data in; needs 25 GB")
    parser.add_argument("--out", type=Path, default=Path("docs/benchmarks"), help="folder to write")
    parser.add_argument("--processor", default=processor(), help="its name, for the table")
    parser.add_argument("--original", type=Path, help="the authors' program, PCAdapt")
    parser.add_argument("--r-library", type=Path, help="an R library that holds pcadapt and lfmm")
    parser.add_argument(
        "--small-bed", type=Path, help="a divergence simulation for the case 'small'"
    )
    parser.add_argument("--hgdp-counts", type=Path, help="folder of counts for the HGDP stand-in")
    return parser.parse_args()


def compile_kernels(work: Path) -> None:
    """Compiling happens once per machine, and is not timed."""
    for missing in (0, 0.05):
        for method in ("factor", "stabilized", "mahalanobis"):
            scan(read(data.synthetic(work, 50, 1000, missing)), method, K=4)
        # A large matrix has kernels of its own.
        scan(read(data.synthetic(work, 1000, 70_000, missing)), K=4, steps=2, burnin=1)
    read(data.as_vcf(data.synthetic(work, 200, 200_000)))
    whole = [str(data.linked(work, 100, 400_000)), "--out", str(work / "out"), "--quiet"]
    command(["find", *whole])


def main() -> None:
    arguments = parse()
    with tempfile.TemporaryDirectory() as scratch:
        bench = Bench(arguments.work or Path(scratch), arguments.threads, arguments.repeats)
        bench.work.mkdir(parents=True, exist_ok=True)
        compile_kernels(bench.work)
        for name in arguments.only:
            CASES[name](bench, arguments)
    if not bench.rows:
        return
    table = pd.DataFrame(bench.rows).assign(processor=arguments.processor)
    path, page = arguments.out / "timings.tsv", arguments.out.with_suffix(".md")
    if path.exists():  # Cases that were not run this time keep their rows, and all their places.
        earlier = pd.read_csv(path, sep="\t")
        table = pd.concat([earlier[~earlier["case"].isin(table["case"])], table], ignore_index=True)
        cases = pd.Index([*earlier["case"], *table["case"]]).unique()
        table = table.iloc[cases.get_indexer(pd.Index(table["case"])).argsort(kind="stable")]
    arguments.out.mkdir(parents=True, exist_ok=True)
    table.to_csv(path, sep="\t", index=False, float_format="%g")
    if page.exists():
        page.write_text(with_table(page.read_text(encoding="utf-8"), table), encoding="utf-8")
    if "scaling" in arguments.only:
        save_figure(scaling_plot(table), arguments.out / "scaling.png", dpi=150)


main()
