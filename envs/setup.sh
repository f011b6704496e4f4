#!/usr/bin/env bash
# Make .venv: the pinned packages, simuPOP (compiled once, then cached) and this checkout.
set -euo pipefail
cd "$(dirname "$0")/.."

python=${PYTHON:-python3}
simupop_version=1.1.18

fail() {
    printf 'Set-up failed: %s\n' "$1" >&2
    exit 1
}

check_build_tools() {
    local compiler=${CXX:-c++} headers
    command -v "$compiler" >/dev/null ||
        fail "simuPOP needs a C++ compiler, and '$compiler' is not on PATH (Debian: apt install g++)."
    headers=$(.venv/bin/python -c 'import sysconfig; print(sysconfig.get_path("include"))')
    [ -f "$headers/Python.h" ] ||
        fail "simuPOP needs Python.h, which is not in $headers (Debian: apt install python3-dev)."
    echo '#include <zlib.h>' | "$compiler" -E -x c++ - >/dev/null 2>&1 ||
        fail "simuPOP needs the zlib headers (Debian: apt install zlib1g-dev)."
}

build_simupop() {
    check_build_tools
    mkdir -p "$cache"
    local work log=$cache/build.log
    work=$(mktemp -d "$cache/build.XXXXXX")
    echo "Compiling simuPOP $simupop_version, once, for about four minutes. Log: $log"
    if ! .venv/bin/python -m pip wheel --verbose --no-deps --no-cache-dir --wheel-dir "$work" \
        -C "cmake.define.CMAKE_PROJECT_INCLUDE=$PWD/envs/simupop_baop.cmake" \
        -C "build.targets=simuPOP_baop;gsl" "simuPOP==$simupop_version" >"$log" 2>&1; then
        rm -rf "$work"
        tail -n 25 "$log" >&2
        fail "simuPOP did not compile; the whole log is $log. envs/environment.yaml needs no compiler."
    fi
    mv "$work"/*.whl "$cache"
    rmdir "$work"
}

"$python" -c 'import sys; sys.exit(sys.version_info < (3, 11))' 2>/dev/null ||
    fail "'$python' is not Python 3.11 or later. Name one with: make PYTHON=python3.12"
[ -x .venv/bin/pip ] || "$python" -m venv .venv ||
    fail "'$python' cannot make a virtual environment (Debian: apt install python3-venv)."

platform=$(.venv/bin/python -c 'import sys, sysconfig
print(sys.implementation.cache_tag, sysconfig.get_platform(), sep="-")')
cache=${XDG_CACHE_HOME:-$HOME/.cache}/pcadapt/simupop-$simupop_version-$platform

.venv/bin/python -m pip install --quiet --requirement envs/requirements.txt
compgen -G "$cache/*.whl" >/dev/null || build_simupop
.venv/bin/python -m pip install --quiet --no-deps "$cache"/*.whl --editable .
