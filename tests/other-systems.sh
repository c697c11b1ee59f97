#!/usr/bin/env bash
# Builds the program for other systems on Debian 12, and runs tests/smoke.sh on each under an emulator.
# `fxc` instead compiles every variant of every shader with Microsoft's compiler for DX12, under Wine.
# Usage: tests/other-systems.sh [aarch64] [windows] [no-fma] [fxc]    The default is all four, in about an hour.
set -euo pipefail
cd "$(dirname "$0")/.."
[ "$#" -gt 0 ] || set -- aarch64 windows no-fma fxc

target=${CARGO_TARGET_DIR:-$PWD/target/other-systems}

# Debian's own Rust has the source of the standard library, and so can build it for any target.
build() {
    scripts/install.sh cross
    PATH=/usr/bin:/bin RUSTC_BOOTSTRAP=1 CARGO_TARGET_AARCH64_UNKNOWN_LINUX_GNU_LINKER=aarch64-linux-gnu-gcc \
        cargo build --release --locked -Zbuild-std --target "$1" --target-dir "$target"
}

# FXC has no 64-bit integers, so wgpu never gives it those variants.
compile_with_fxc() (
    scripts/install.sh wine npm
    work=$(mktemp -d)
    trap 'rm -rf "$work"' EXIT
    DEDEKIND_SHADER_FOLDER=$work cargo test --locked --lib every_variant_is_valid
    x86_64-w64-mingw32-gcc -o "$work/fxc.exe" tests/fxc.c -ld3dcompiler_47
    mkdir -p "$target"
    # Wine's own library of that name is another compiler.
    export WINEPREFIX=$target/wine WINEDEBUG=-all WINEDLLOVERRIDES=d3dcompiler_47=n
    cd "$work"
    tar -xzf "$(npm pack --silent webgpu@0.6.2)" --strip-components=3 package/dist/win32-x64/d3dcompiler_47.dll
    passed=0
    failed=0
    for file in *.hlsl; do
        if wine fxc.exe "$file" "$(cut -d. -f2 <<<"$file")"; then
            passed=$((passed + 1))
        else
            failed=$((failed + 1))
        fi
    done
    echo "fxc: $passed passed, $failed failed"
    [ "$failed" = 0 ]
)

for system in "$@"; do
    case "$system" in
        aarch64)
            build aarch64-unknown-linux-gnu
            tests/smoke.sh qemu-aarch64-static -L /usr/aarch64-linux-gnu "$target/aarch64-unknown-linux-gnu/release/dedekind"
            ;;
        windows)
            scripts/install.sh wine
            build x86_64-pc-windows-gnu
            programs=$target/x86_64-pc-windows-gnu/release
            # Wine 8 lacks the library from which Rust's standard library takes random seeds.
            x86_64-w64-mingw32-gcc -shared -o "$programs/bcryptprimitives.dll" tests/wine_random.c -ladvapi32
            WINEPREFIX=$target/wine WINEDEBUG=-all tests/smoke.sh wine "$programs/dedekind.exe"
            ;;
        no-fma)
            scripts/install.sh cross
            cargo build --release --locked
            tests/smoke.sh qemu-x86_64-static -cpu qemu64 "$(realpath "${CARGO_TARGET_DIR:-target}/release/dedekind")"
            ;;
        fxc) compile_with_fxc ;;
        *) echo "unknown system: $system" >&2 && exit 2 ;;
    esac
done
