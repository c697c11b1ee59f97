#!/usr/bin/env bash
# Runs the tests, after installing the software Vulkan driver, PARI/GP and LaTeX where they are missing.
# If DEDEKIND_HARD_FIELDS names a table in the layout of tests/fixtures/cases/textbook-fields.tsv, that is tested too.
set -euo pipefail
cd "$(dirname "$0")/.."

scripts/install.sh pari latex vulkan
export NODEVICE_SELECT=1
cargo test --locked --no-fail-fast -- ${DEDEKIND_HARD_FIELDS:+--include-ignored}
cargo run --locked --quiet --example index_primes 2>/dev/null | grep 'divides the index'
