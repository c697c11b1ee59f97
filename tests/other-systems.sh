#!/usr/bin/env bash
# Builds the program for other systems on Debian 12, and runs tests/smoke.sh on each under an emulator.
# Usage: tests/other-systems.sh [aarch64] [windows] [no-fma]    The default is all three, in about half an hour.
set -euo pipefail
cd "$(dirname "$0")/.."
[ "$#" -gt 0 ] || set -- aarch64 windows no-fma

scripts/install.sh cross
target=${CARGO_TARGET_DIR:-$PWD/target/other-systems}

# Debian's own Rust has the source of the standard library, and so can build it for any target.
build() {
    PATH=/usr/bin:/bin RUSTC_BOOTSTRAP=1 CARGO_TARGET_AARCH64_UNKNOWN_LINUX_GNU_LINKER=aarch64-linux-gnu-gcc \
        cargo build --release --locked -Zbuild-std --target "$1" --target-dir "$target"
}

for system in "$@"; do
    case "$system" in
        aarch64)
            build aarch64-unknown-linux-gnu
            tests/smoke.sh qemu-aarch64-static -L /usr/aarch64-linux-gnu "$target/aarch64-unknown-linux-gnu/release/dedekind"
            ;;
        windows)
            build x86_64-pc-windows-gnu
            programs=$target/x86_64-pc-windows-gnu/release
            # Wine 8 lacks the library from which Rust's standard library takes random seeds.
            x86_64-w64-mingw32-gcc -shared -o "$programs/bcryptprimitives.dll" tests/wine_random.c -ladvapi32
            WINEPREFIX=$target/wine WINEDEBUG=-all tests/smoke.sh wine "$programs/dedekind.exe"
            ;;
        no-fma)
            cargo build --release --locked
            tests/smoke.sh qemu-x86_64-static -cpu qemu64 "$(realpath "${CARGO_TARGET_DIR:-target}/release/dedekind")"
            ;;
        *) echo "unknown system: $system" >&2 && exit 2 ;;
    esac
done
