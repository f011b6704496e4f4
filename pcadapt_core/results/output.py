"""Everything that a user takes away from a scan: tables, lists, figures and the report."""

import contextlib
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

import pandas as pd

from pcadapt_core._native.workers import Workers
from pcadapt_core.common.messages import InputError, near_miss
from pcadapt_core.formats.file_records import file_record
from pcadapt_core.formats.options import FilePath
from pcadapt_core.formats.tables.tsv import write_tsv
from pcadapt_core.results.annotate import Annotator, Findings
from pcadapt_core.results.folder import replacing
from pcadapt_core.results.frequencies import for_workbook
from pcadapt_core.results.lists import write_outlier_lists, write_regions_bed
from pcadapt_core.results.printer import Printer
from pcadapt_core.results.stored import write_result, write_snps
from pcadapt_core.scanning.result import ScanResult, every_snp

# Matplotlib takes longer to load than a small scan takes to run, so it is imported where needed.
if TYPE_CHECKING:
    from matplotlib.figure import Figure


def save(result: ScanResult, folder: FilePath, *, report: bool = True, **options: Any) -> None:
    """Write a result to a folder as `pcadapt scan` does, whole or not at all.

    `options` are those of `candidates`. An earlier result in the folder is replaced; a folder with
    any other file in it is refused.
    """
    write_folder(result, Path(folder), Annotator(options), report=report)


def candidates(result: ScanResult, **options: Any) -> dict[str, pd.DataFrame]:
    """Return the tables of outliers and, given the files, of their genes, gene sets and traits.

    `options` are those of `pcadapt annotate`, with underscores: `fdr`, `top`, `genes`, `gene_sets`,
    `gwas` and so on. The keys are the names of the tables that the command writes.
    """
    return Annotator(options).findings(result).tables


def plot(
    result: ScanResult, kind: str = "manhattan", *, fdr: float | None = None, top: int | None = None
) -> "Figure":
    """Draw `manhattan`, `contigs`, `factors`, `map`, `k_curve` or `calibration`."""
    from pcadapt_core.results.plots.overview import available_plots

    plots = available_plots(result, result.outliers(fdr=fdr, top=top))
    if kind not in plots:
        hint = near_miss(kind, plots)
        raise InputError(f"this result has no {kind!r} plot{hint}; it has {', '.join(plots)}")
    return plots[kind]()


def write_folder(
    result: ScanResult,
    folder: Path,
    annotator: Annotator,
    *,
    report: bool,
    threads: int = 1,
    printer: Printer | None = None,
) -> Findings:
    findings = annotator.findings(result)
    # Annotation may have added to the method's own tables.
    tables = {name: findings.tables.get(name, table) for name, table in result.tables.items()}
    result = replace(result, tables=tables)
    with replacing(folder) as new:
        figures = (printer or Printer()).printing(
            result, findings.tables["outliers"], new / "figures.pdf"
        )
        # Writing the long table needs little of the interpreter, so the rest is made meanwhile.
        with (
            Workers(threads).beside(partial(write_snps, result, new)) as checksums,
            figures if report else contextlib.nullcontext(),
        ):
            findings = _write_tables(result, findings, new)
            if report:
                findings = _write_report(result, findings, new)
        record = {
            "count": len(findings.tables["outliers"]),
            "rule": findings.rule,
            "options": annotator.given,
            "files": [file_record(path) for path in annotator.files],
            "warnings": findings.warnings,
        }
        write_result(result, new, checksums.result(), outliers=record)
    return findings


def _write_tables(result: ScanResult, findings: Findings, folder: Path) -> Findings:
    """Return the findings with the warnings that writing gave."""
    outliers = findings.tables["outliers"]
    for name, table in findings.tables.items():
        write_tsv(table, folder / f"{name}.tsv")
    notes = write_outlier_lists(outliers, every_snp(result), folder)
    findings = replace(findings, warnings=findings.warnings + notes)
    if result.regions is not None:
        write_regions_bed(result.regions, folder / "regions.bed")
    return findings


def _write_report(result: ScanResult, findings: Findings, folder: Path) -> Findings:
    from pcadapt_core.formats.tables.workbook import write_workbook
    from pcadapt_core.results.report import write_report

    names = [*result.snps["chrom"].unique(), *set(result.factors.get("population", []))]
    if not all(str(name).isascii() for name in names):
        from pcadapt_core.results.plots.style import font_warnings

        notes = font_warnings(sorted(names, key=str))
        findings = replace(findings, warnings=findings.warnings + notes)
    sheets = for_workbook(findings.tables | result.tables | {"factors": result.factors})
    write_workbook(sheets, folder / "tables.xlsx")
    write_report(result, findings, folder / "report.html")
    return findings
