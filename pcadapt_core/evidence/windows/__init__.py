"""The test along the genome: does a stretch of SNPs differ between places more than drift allows?

`scorer` has its steps, `bins` the windows, `null` their p-values, and `local_ld` their variance.
"""

from dataclasses import dataclass

from pcadapt_core.common.kinds import Switch
from pcadapt_core.common.options import OptionSet, option
from pcadapt_core.common.registry import Late
from pcadapt_core.evidence import Evidence, Wording

_BOOKER_2020 = "Booker TR, Yeaman S, Whitlock MC (2020) Mol Ecol 29:4274. doi:10.1111/mec.15501"


@dataclass(frozen=True, kw_only=True)
class WindowOptions(OptionSet):
    windows: bool = option(True, Switch(), "test single SNPs only, and not windows of them")


EVIDENCE = Evidence(
    scorer=Late(f"{__name__}.scorer", "WindowScorer"),
    options=WindowOptions,
    wording=Wording(
        "a test of the differentiation in sliding windows of several widths, against a null "
        "distribution that was fitted to the genome and widened where linkage disequilibrium is "
        "high (Booker et al. 2020). Regions from both tests share one false discovery rate",
        (_BOOKER_2020,),
    ),
)
