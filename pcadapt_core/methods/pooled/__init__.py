"""`find` for pools and population counts. docs/pools.md gives the model."""

from pcadapt_core.methods.description import Scoring, Variant


def _scoring() -> Scoring:
    from pcadapt_core.methods.pooled.scoring import fit

    return fit


FIND = Variant(
    scoring=_scoring,
    sentence="its command find, which whitens each SNP's allele frequencies by the drift between "
    "the pools and by its own sampling noise, and sets a mixture that is learned out of fold "
    "(after Urbut et al. 2019) against a multivariate t law for neutral SNPs",
    references=("Urbut SM, Wang G, Carbonetto P, Stephens M (2019) Nat Genet 51:187.",),
)
