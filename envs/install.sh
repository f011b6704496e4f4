#!/usr/bin/env bash
# Give a Python environment the pinned packages, simuPOP (compiled once, then cached) and this checkout.
# Usage: install.sh [PYTHON], by default the `python` on PATH.
set -euo pipefail
cd "$(dirname "$0")/.."

python=${1:-python}
simupop_version=1.1.18

fail() {
    printf 'Set-up failed: %s\n' "$1" >&2
    exit 1
}

check_build_tools() {
    local compiler=${CXX:-c++} headers
    command -v "$compiler" >/dev/null ||
        fail "simuPOP needs a C++ compiler, and '$compiler' is not on PATH (Debian: apt install g++)."
    headers=$("$python" -c 'import sysconfig; print(sysconfig.get_path("include"))')
    [ -f "$headers/Python.h" ] ||
        fail "simuPOP needs Python.h, which is not in $headers (Debian: apt install python3-dev)."
    # Conda names its headers' folder in CPPFLAGS.
    echo '#include <zlib.h>' | "$compiler" ${CPPFLAGS:-} -E -x c++ - >/dev/null 2>&1 ||
        fail "simuPOP needs the zlib headers (Debian: apt install zlib1g-dev)."
}

build_simupop() {
    check_build_tools
    mkdir -p "$cache"
    local work log=$cache/build.log
    work=$(mktemp -d "$cache/build.XXXXXX")
    echo "Compiling simuPOP $simupop_version, once, for about four minutes. Log: $log"
    if ! "$python" -m pip wheel --verbose --no-deps --no-cache-dir --wheel-dir "$work" \
        -C "cmake.define.CMAKE_PROJECT_INCLUDE=$PWD/envs/simupop_baop.cmake" \
        -C "build.targets=simuPOP_baop;gsl" "simuPOP==$simupop_version" >"$log" 2>&1; then
        rm -rf "$work"
        tail -n 25 "$log" >&2
        fail "simuPOP did not compile; the whole log is $log. envs/environment.yaml brings its own compiler."
    fi
    mv "$work"/*.whl "$cache"
    rmdir "$work"
}

# What conda's compiler builds may not load outside conda, so it is cached apart.
platform=$("$python" -c 'import os, sys, sysconfig
conda = ["conda"] if os.path.isdir(f"{sys.base_prefix}/conda-meta") else []
print(sys.implementation.cache_tag, sysconfig.get_platform(), *conda, sep="-")')
cache=${XDG_CACHE_HOME:-$HOME/.cache}/pcadapt/simupop-$simupop_version-$platform

"$python" -m pip install --quiet --requirement envs/requirements.txt
compgen -G "$cache/*.whl" >/dev/null || build_simupop
"$python" -m pip install --quiet --no-deps "$cache"/*.whl --editable .
# pip does this for every package but an editable one, and each job starts Python anew.
"$python" -m compileall -q pcadapt_core
