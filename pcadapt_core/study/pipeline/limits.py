"""What the jobs that run at once on this machine may use."""

from pcadapt_core._native.machine import available_gb, usable_cores

_SHARE_OF_MEMORY = 0.8


def local_limits(cores: int | None, nodes: int | None, *, memory_given: bool) -> dict[str, int]:
    """Return Snakemake's global resources, given its `--cores` and, for a cluster, its `--jobs`.

    It accepts more cores than there are, but jobs beyond them only slow each other down. The
    machine that submits to a cluster says nothing of the nodes.
    """
    if nodes is not None:
        return {}
    limits = {} if cores is None else {"_cores": min(cores, usable_cores())}
    if not memory_given:
        limits["mem_mb"] = int(1000 * _SHARE_OF_MEMORY * available_gb())
    return limits
