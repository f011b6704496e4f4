#!/usr/bin/env bash
# Make .venv, and install everything in it.
set -euo pipefail
cd "$(dirname "$0")/.."

python=${PYTHON:-python3}

if ! "$python" -c 'import sys; sys.exit(sys.version_info < (3, 11))' 2>/dev/null; then
    echo "Set-up failed: '$python' is not Python 3.11 or later. Name one with: make PYTHON=python3.12" >&2
    exit 1
fi
if ! [ -x .venv/bin/pip ] && ! "$python" -m venv .venv; then
    echo "Set-up failed: '$python' cannot make a virtual environment (Debian: apt install python3-venv)." >&2
    exit 1
fi
bash envs/install.sh .venv/bin/python
