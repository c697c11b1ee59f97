#!/usr/bin/env bash
# Builds this platform's wheel and program in dist/, and runs the main job with each. It publishes nothing.
# With an argument, such as v0.1.0, it first checks that this tag names the version.
set -euo pipefail
cd "$(dirname "$0")/.."

version=$(cargo pkgid | sed 's/.*[@#]//')
if [ "${1:-v$version}" != "v$version" ]; then
    echo "the tag is $1, but Cargo.toml has version $version" >&2
    exit 2
fi

work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
python=$(command -v python || command -v python3)
"$python" -m venv "$work/venv"
export PATH="$work/venv/bin:$work/venv/Scripts:$PATH"

host=$(rustc --print host-tuple)
built=${CARGO_TARGET_DIR:-target}/$host/release

# On Linux, Zig links against glibc 2.17, so that the wheel and the program run on old clusters.
if [ "$(uname)" = Linux ]; then
    pip install --quiet 'maturin[zig]~=1.16' 'cargo-zigbuild~=0.24'
    maturin build --release --zig --compatibility manylinux2014 --out dist
    cargo zigbuild --locked --release --target "$host.2.17"
    scripts/check-glibc.sh "$built/dedekind" 2.17
else
    pip install --quiet 'maturin~=1.16'
    maturin build --release --out dist
    cargo build --locked --release --target "$host"
fi
pip install --quiet --no-index --find-links dist "dedekind-search==$version"
python -c 'import dedekind; assert [row.p for row in dedekind.search("selmer", n="2..500")] == [83, 59, 59]'
dedekind search --family selmer --n 2..500 --quiet | grep -q '^487,'

name=dedekind-$version-$host
program=$(realpath "$built")/dedekind
[ ! -f "$program.exe" ] || program=$program.exe
tests/smoke.sh "$program"
mkdir "$work/$name"
cp "$program" README.md LICENSE-* "$work/$name"
tar -czf "dist/$name.tar.gz" -C "$work" "$name"
ls dist
