"""The tests that a scan can make of each SNP. `EVIDENCE` lists those of `find`.

A description loads no numerical library, so that the command's help comes at once.
"""

from pcadapt_core.common.registry import Registry
from pcadapt_core.evidence.description import Evidence

EVIDENCE: Registry[Evidence] = Registry("EVIDENCE", {"outlier": "pcadapt_core.evidence.outlier"})
