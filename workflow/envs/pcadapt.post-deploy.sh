#!/usr/bin/env bash
set -euo pipefail
python -m pip install --requirement "$PCADAPT_CHECKOUT/envs/requirements.txt"
python -m pip install --no-deps --editable "$PCADAPT_CHECKOUT"
