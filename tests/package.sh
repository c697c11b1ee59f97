#!/usr/bin/env bash
# Installs the program from the output of `cargo package` and from a git URL, and runs the main job elsewhere.
set -euo pipefail
cd "$(dirname "$0")/.."
project=$PWD
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
export CARGO_TARGET_DIR=${CARGO_TARGET_DIR:-$project/target}

check() {
    cargo install --quiet --locked --profile install-test --root "$work/$1" "${@:2}"
    rm -rf "$work"/dedekind-search-*
    (cd / && "$work/$1/bin/dedekind" search --family selmer --n 2..500 --backend gpu 2>/dev/null) |
        grep -qx '487,T^487 - T - 1,59,T + 39,yes'
}

rm -f "$CARGO_TARGET_DIR"/package/dedekind-search-*.crate
cargo package --quiet --locked --allow-dirty --no-verify
tar -xzf "$CARGO_TARGET_DIR"/package/dedekind-search-*.crate -C "$work"
check from-package --path "$work"/dedekind-search-*
check from-git --git "file://$project" --rev "$(git rev-parse HEAD)" dedekind-search
echo "package: 2 passed, 0 failed"
