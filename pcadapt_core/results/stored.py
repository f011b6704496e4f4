"""A scan's result on disk: its tables, and `run.json`."""

import json
from pathlib import Path
from typing import Any

import pandas as pd

from pcadapt_core.common.messages import InputError
from pcadapt_core.formats.options import FilePath
from pcadapt_core.formats.tables.tsv import read_tsv, write_tsv
from pcadapt_core.results.folder import RECORD, checksums
from pcadapt_core.scanning.result import ScanResult, every_snp
from pcadapt_core.version import __version__

FORMAT_VERSION = 3


def write_snps(result: ScanResult, folder: Path) -> dict[str, str]:
    """Write `snps.tsv`. Returns its checksum under its name, if that is known."""
    digest = every_snp(result).write(folder / "snps.tsv")
    return {"snps.tsv": digest} if digest else {}


def write_result(result: ScanResult, folder: Path, known: dict[str, str], **sections: Any) -> None:
    """After `write_snps`, write the other tables, and then the record of the whole folder."""
    write_tsv(result.factors, folder / "factors.tsv")
    if result.k_curve is not None:
        write_tsv(result.k_curve, folder / "k_curve.tsv")
    for name, table in result.tables.items():
        write_tsv(table, folder / f"{name}.tsv")
    write_record(
        folder,
        known,
        method=result.method,
        seed=result.parameters["seed"],
        parameters=result.parameters,
        input=result.source,
        counts=result.status_counts,
        estimates=result.estimates,
        warnings=result.warnings,
        tables={name: _types(table) for name, table in result.tables.items()},
        **sections,
    )


def _types(table: pd.DataFrame) -> dict[str, str]:
    """Say how to read each column back, which an empty or all-missing one cannot show."""
    kinds = {"i": "Int64", "u": "Int64", "f": "float64"}
    return {str(name): kinds.get(column.dtype.kind, "string") for name, column in table.items()}


def write_record(folder: Path, known: dict[str, str] | None = None, **sections: Any) -> None:
    files = sorted(path.name for path in folder.iterdir())
    record = {"format_version": FORMAT_VERSION, "version": __version__, **sections, "files": files}
    record["sha256"] = checksums(folder, known or {})
    text = json.dumps(record, indent=2, allow_nan=False, default=_plain)
    (folder / RECORD).write_text(text + "\n", encoding="utf-8")


def _plain(value: Any) -> Any:
    return value.tolist() if hasattr(value, "tolist") else str(value)


def read_record(folder: Path) -> dict[str, Any]:
    try:
        record = dict(json.loads((folder / RECORD).read_text(encoding="utf-8-sig")))
        version = int(record["format_version"])
    except (OSError, ValueError, KeyError, TypeError):
        raise InputError(f"{folder} is not a scan's result: it has no readable {RECORD}") from None
    if version > FORMAT_VERSION:
        raise InputError(
            f"{folder} has format version {version}, and this release reads to {FORMAT_VERSION}; "
            "upgrade pcadapt-core"
        )
    return record


def load(folder: FilePath) -> ScanResult:
    """Open a result that `pcadapt scan` or `save` wrote."""
    path = Path(folder)
    record = read_record(path)
    if (
        missing := {"method", "parameters", "input", "counts", "estimates", "warnings"}
        - record.keys()
    ):
        raise InputError(
            f"{path} is not a scan's result: {RECORD} lacks {', '.join(sorted(missing))}"
        )
    snps = read_tsv(path / "snps.tsv", {"region": "Int64", "flags": "string"})
    factors = read_tsv(path / "factors.tsv")
    for name, table, size in (("snps", snps, "n_snps"), ("factors", factors, "n_samples")):
        if len(table) != record["input"][size] or "id" not in table:
            raise InputError(f"{path / name}.tsv was changed or cut: it no longer fits {RECORD}")
    kinds = {"chrom": "category", "status": "category"}
    return ScanResult(
        method=record["method"],
        snps=snps.astype({name: kind for name, kind in kinds.items() if name in snps}),
        factors=factors,
        parameters=record["parameters"],
        estimates=record["estimates"],
        warnings=record["warnings"],
        source=record["input"],
        k_curve=read_tsv(path / "k_curve.tsv") if "k_curve.tsv" in record["files"] else None,
        tables={
            name: read_tsv(path / f"{Path(name).name}.tsv", types)
            for name, types in record.get("tables", {}).items()
        },
    )
