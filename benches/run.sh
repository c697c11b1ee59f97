#!/usr/bin/env bash
# Installs the baselines where they are missing, and runs the benchmark. Arguments choose sections.
set -euo pipefail
cd "$(dirname "$0")/.."

scripts/install.sh pari flint vulkan
NODEVICE_SELECT=1 cargo bench --locked --bench speed -- "$@"
