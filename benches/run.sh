#!/usr/bin/env bash
# Installs the baselines where they are missing, and runs the benchmark. Arguments choose sections.
set -euo pipefail
cd "$(dirname "$0")/.."

scripts/install.sh pari flint vulkan
scripts/install.sh perf || echo "without perf, the ceilings are not measured" >&2
NODEVICE_SELECT=1 cargo bench --locked --bench speed -- "$@"
