"""A sweep's results at its reference setting, where the paper's figures are drawn."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from pcadapt_core.study.evaluate.run import Row, Run
from pcadapt_core.study.evaluate.tables import select, sweep_tables

_SETTINGS = ("T", "s", "Ne", "migration", "n_per_deme")


@dataclass(frozen=True)
class Sweep:
    """`references` holds each scenario's settings, with the first value of every swept list."""

    run: Run
    references: dict[str, dict[str, Any]]

    @cached_property
    def _tables(self) -> dict[str, pd.DataFrame]:
        return sweep_tables(self.run)

    def setting(self, scenario: str, **changes: Any) -> dict[str, Any]:
        """Return the reference setting, changed; the value ... frees a column."""
        reference = self.references[scenario]
        wanted = {key: reference.get(key) for key in _SETTINGS}
        wanted |= {"K": reference["paper_K"]} | changes
        return {"scenario": scenario} | {k: v for k, v in wanted.items() if v is not ...}

    def fdr(self, scenario: str, **changes: Any) -> pd.DataFrame:
        """Return rows of `fdr.tsv`: by default the first chain, and the reference K if any."""
        wanted = self.setting(scenario, **({"chain": 1} | changes))
        K = wanted.pop("K", None)
        table = select(self._tables["fdr"], **wanted)
        return table if K is None else table[table["K"].isna() | (table["K"] == K)]

    def mse(self, scenario: str) -> pd.DataFrame:
        """Return the MSE of every K and chain on the first replicate."""
        return select(self._tables["fits"], **self.setting(scenario, K=..., replicate=1))

    def factor_scans(self, scenario: str, **changes: Any) -> list[Row]:
        return self.run.matching(**self.setting(scenario, method="factor", **changes))

    def gradient_factor(self, row: Row) -> int:
        """Return the factor that correlates best with the selection coefficient on the grid."""
        factors = self.run.factors(row)
        deme = factors["population"].str.removeprefix("deme").astype(int) - 1
        advantage = np.array(self.references["stepping_stone"]["advantage"])[deme]
        return int(np.abs(advantage @ factors.filter(like="factor_").to_numpy()).argmax()) + 1
