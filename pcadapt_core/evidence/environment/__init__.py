"""The test of association: does a SNP follow a variable more closely than neutral SNPs do?

`scorer` has its steps, `sites` the units that it compares, and `clines` what it adds to the tables.
"""

from pcadapt_core.common.registry import Late
from pcadapt_core.data import Need
from pcadapt_core.evidence import Evidence, Wording

_GUNTHER_2013 = "G\xfcnther T, Coop G (2013) Genetics 195:205. doi:10.1534/genetics.113.152462"

EVIDENCE = Evidence(
    scorer=Late(f"{__name__}.scorer", "EnvironmentScorer"),
    needs=Need("an environment (--env)", lambda data: "environment" in data.source),
    is_optional=True,
    wording=Wording(
        "a test of the association between each environmental variable and the allele frequencies "
        "of {sites} sites, whitened by their neutral covariance (G\xfcnther and Coop 2013). Its "
        "p-values were combined with those of the first test by their harmonic mean",
        (_GUNTHER_2013,),
    ),
)
