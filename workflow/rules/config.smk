# The config: the paper's, changed by the user's files and command line, or by a parent workflow.
import json
import sys
from pathlib import Path

import yaml
from snakemake.exceptions import WorkflowError
from snakemake.logging import logger
from snakemake.utils import update_config

from pcadapt_core.common.messages import InputError
from pcadapt_core.study.pipeline.config import checked_config, unit_warnings, with_own_names

WORKFLOW = Path(workflow.current_basedir.get_path_or_uri(secret_free=True)).parent
LAST_CONFIG = Path("results/.last_config.json")
IS_REPORT = any(word.partition("=")[0] == "--report" for word in sys.argv)

if IS_REPORT and not workflow.config_settings.overwrite_config and LAST_CONFIG.exists():
    update_config(config, LAST := json.loads(LAST_CONFIG.read_text()))
    config.update(with_own_names(config, LAST))
# Snakemake skips the directive `configfile` in a module.
MERGED = yaml.safe_load((WORKFLOW.parent / "config/config.yaml").read_text())
update_config(MERGED, config)
MERGED = with_own_names(MERGED, config)
MERGED = with_own_names(MERGED, workflow.config_settings.overwrite_config)
config.update(MERGED)

try:
    CONFIG = checked_config(config, WORKFLOW / "schemas/config.schema.yaml", workflow.configfiles)
except InputError as error:
    raise WorkflowError(str(error)) from None
if workflow.is_main_process:
    for warning in unit_warnings(CONFIG):
        logger.warning(f"Warning: {warning}")


onstart:
    LAST_CONFIG.parent.mkdir(exist_ok=True)
    LAST_CONFIG.write_text(json.dumps(config, indent=1, default=str))
