#!/usr/bin/env bash
# Builds the Python package, lints it and the workflows, and tests it against SymPy, python-flint, cypari2 and Sage.
# The first run downloads those libraries, which take 1.5 GB. It needs Python 3.11 or later.
set -euo pipefail
cd "$(dirname "$0")/.."

scripts/install.sh vulkan
programs=$(scripts/venv.sh python-test)
export PATH="$programs:$PATH"
ruff format --check python benches
ruff check python benches
mypy
(cd "$programs" && python -m mypy.stubtest dedekind._native)
check-jsonschema --builtin-schema vendor.github-workflows .github/workflows/*.yml
zizmor --offline --quiet .github/workflows
pytest --quiet
