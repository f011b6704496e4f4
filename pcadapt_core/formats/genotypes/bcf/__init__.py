"""BCF, the binary form of VCF."""

from pcadapt_core.common.registry import Late
from pcadapt_core.formats.genotypes.description import Format
from pcadapt_core.formats.genotypes.options import DepthOptions

FORMAT = Format(
    title="BCF",
    suffixes=(".bcf",),
    reader=Late(f"{__name__}.reader", "read_bcf"),
    streams=True,
    options=DepthOptions,
)
