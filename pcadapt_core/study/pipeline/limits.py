"""What the jobs that run at once on this machine may use."""

from pcadapt_core._native.machine import available_gb, usable_cores

_SHARE_OF_MEMORY = 0.8


def local_limits(
    cores: int | None, jobs: int | None, *, memory_given: bool
) -> dict[str, int | None]:
    """Return Snakemake's global resources for a local run, given its `--cores` and `--jobs`.

    It accepts more cores than there are, but jobs beyond them only slow each other down. Given a
    number of jobs it stops counting cores, so that number becomes a limit on the cores instead.
    """
    limits: dict[str, int | None] = {"_nodes": None}
    if cores is not None:
        limits["_cores"] = min(cores, jobs or cores, usable_cores())
    if not memory_given:
        limits["mem_mb"] = int(1000 * _SHARE_OF_MEMORY * available_gb())
    return limits


def runs_here(jobs: int | None, arguments: list[str]) -> bool:
    """Whether Snakemake's command line, with its profiles, names the local executor.

    A Snakefile is read before it is told the executor. Every other executor needs `--jobs`.
    """
    if jobs is None:
        return True
    from snakemake.cli import parse_args

    try:
        return parse_args(arguments)[1].executor in (None, "local", "dryrun", "touch")
    except SystemExit:  # Snakemake was called by a program, whose arguments these are.
        return False
