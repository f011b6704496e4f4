"""The paper's figures, and the scans of the sweep that each one shows."""

from typing import Any, NamedTuple

from pcadapt_core.study.pipeline.plan import PAPERS_MODEL, SWEPT, Row

_TREE, _GRID = "divergence", "stepping_stone"


class Shown(NamedTuple):
    """All but what `varies` stays at the reference: the first chain of the paper's model and K."""

    scenarios: tuple[str, ...]
    varies: tuple[str, ...] = ()


FIGURES = {
    "1": Shown((_TREE,)),
    "2": Shown((_TREE, _GRID)),
    "3": Shown((_TREE,), ("replicate", "T", "method")),
    "4": Shown((_GRID,)),
    "S1": Shown((_TREE,), ("replicate", "T", "method")),
    "S2": Shown((_TREE,), ("replicate", "T", "K")),
    "S3": Shown((_TREE, _GRID), ("K", "chain")),
    "S4": Shown((_GRID,), ("replicate", "K", "chain")),
    "S5": Shown((_GRID,), ("replicate", "n_per_deme")),
    "sweep": Shown((_TREE,), ("replicate", "K", "method", *SWEPT)),
}


def figure_rows(figure: str, sweep: list[Row], references: dict[str, dict[str, Any]]) -> list[Row]:
    """Return no rows if the config has none of the figure's scenarios."""
    scenarios, varies = FIGURES[figure]

    def is_shown(row: Row) -> bool:
        reference = references[row["scenario"]]
        is_usual = {key: row[key] == reference.get(key) for key in SWEPT} | {
            "replicate": row["replicate"] == 1,
            "method": row["method"] == PAPERS_MODEL,
            "K": row["K"] in (None, reference["paper_K"]),
            "chain": not row["scan"].endswith("_chains"),
        }
        lacks_its_axis = "K" in varies and row["K"] is None
        return all(is_usual[key] or key in varies for key in is_usual) and not lacks_its_axis

    return [row for row in sweep if row["scenario"] in scenarios and is_shown(row)]
