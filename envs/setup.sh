#!/usr/bin/env bash
# Make .venv, and install everything in it.
set -euo pipefail
cd "$(dirname "$0")/.."

python=${PYTHON:-python3}

fail() {
    printf 'Set-up failed: %s\n' "$1" >&2
    exit 1
}

"$python" -c 'import sys; sys.exit(sys.version_info < (3, 11))' 2>/dev/null ||
    fail "'$python' is not Python 3.11 or later. Name one with: make PYTHON=python3.12"
[ -x .venv/bin/pip ] || "$python" -m venv .venv ||
    fail "'$python' cannot make a virtual environment (Debian: apt install python3-venv)."
bash envs/install.sh .venv/bin/python
