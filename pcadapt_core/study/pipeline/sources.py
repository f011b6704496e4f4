"""A digest of the code that a job runs. Snakemake does not notice edits to imported modules."""

import ast
import functools
import hashlib
import re
from pathlib import Path

_PACKAGE = Path(__file__).resolve().parents[2]
_IMPORT = re.compile(
    r"^ *((?:from pcadapt_core\S* )?import (?:\([^)]*\)|[\w., ]+(?= *#|$)))", re.MULTILINE
)


@functools.cache
def code_digest(script: Path, *modules: str) -> str:
    """Hash every library module that `script` imports, directly or not, and `modules` too."""
    pending, found = [*_imported(script), *map(_file_of, modules)], set[Path]()
    while pending:
        if (path := pending.pop()) is not None and path not in found:
            found.add(path)
            pending += _imported(path)
    # The report's template, style and script stand beside its modules.
    found |= {asset for path in found for asset in path.parent.glob("page.*")}
    return hashlib.sha256(b"\0".join(path.read_bytes() for path in sorted(found))).hexdigest()[:16]


def _file_of(module: str) -> Path | None:
    first, *rest = module.split(".")
    if first != _PACKAGE.name or not rest:
        return None
    base = _PACKAGE.joinpath(*rest)
    return next((p for p in (base.with_suffix(".py"), base / "__init__.py") if p.is_file()), None)


@functools.cache
def _imported(path: Path) -> list[Path | None]:
    found = []
    # Parsing whole files would take a second of every run.
    for node in ast.parse("\n".join(_IMPORT.findall(path.read_text(encoding="utf-8")))).body:
        if isinstance(node, ast.ImportFrom) and node.module:
            found += [
                _file_of(f"{node.module}.{a.name}") or _file_of(node.module) for a in node.names
            ]
        elif isinstance(node, ast.Import):
            found += [_file_of(alias.name) for alias in node.names]
    return found
