"""What every workflow script starts with."""

import gc
import json
import os
from typing import Any


def begin(snakemake: Any) -> dict[str, Any]:
    """Send all output to the job's log, that of C libraries too, and return the job's spec."""
    gc.freeze()  # The libraries are loaded; searching them for garbage is a tenth of a short job.
    log = os.open(snakemake.log[0], os.O_WRONLY | os.O_CREAT | os.O_TRUNC, 0o666)
    for stream in (1, 2):
        os.dup2(log, stream)
    return dict(json.loads(snakemake.params.get("spec", "{}")))
