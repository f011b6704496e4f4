"""How much of a large result the page holds. The files beside it hold everything."""

from dataclasses import asdict, dataclass
from typing import Self


@dataclass(frozen=True)
class Limits:
    """With more SNPs than the first three together, it takes these many of each kind."""

    best_snps: int = 60_000
    snps_near_the_best: int = 60_000
    spread_snps: int = 60_000
    genes: int = 80_000
    table_rows: int = 5000
    individuals: int = 20_000
    frequency_cells: int = 200_000

    def scaled(self, share: float) -> Self:
        return type(self)(**{name: int(share * most) for name, most in asdict(self).items()})
