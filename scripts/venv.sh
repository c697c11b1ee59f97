#!/usr/bin/env bash
# Installs the Python package and the libraries that test it in a virtual environment under target/, and prints the
# folder of its programs. Usage: scripts/venv.sh CARGO_PROFILE
set -euo pipefail
cd "$(dirname "$0")/.."

scripts/install.sh python
venv=${CARGO_TARGET_DIR:-$PWD/target}/venv
[ -x "$venv/bin/pip" ] || python3 -m venv "$venv"
export PATH="$venv/bin:$PATH"
pip_install=(pip install --quiet --disable-pip-version-check --no-compile)
"${pip_install[@]}" --only-binary :all: -r python/requirements-dev.txt >&2
MATURIN_PEP517_ARGS="--profile $1" "${pip_install[@]}" --no-build-isolation --force-reinstall . >&2
echo "$venv/bin"
