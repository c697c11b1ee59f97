#!/usr/bin/env bash
# Runs the self-test, and a search for each kernel, on SwiftShader: a second Vulkan driver, with no 64-bit integers.
# It comes with Chromium, and is unpacked from Debian's package if no browser is installed.
# Usage: tests/swiftshader.sh PATH_OF_DEDEKIND
set -euo pipefail
program=$(realpath "$1")
unpacked=$(dirname "$program")/swiftshader
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"

find_driver() {
    for folder in /usr/lib/chromium /opt/google/chrome "$unpacked/usr/lib/chromium"; do
        [ ! -f "$folder/vk_swiftshader_icd.json" ] || echo "$folder/vk_swiftshader_icd.json"
    done | head -1
}
if [ -z "$(find_driver)" ]; then
    apt-get download -qq chromium-common 2>/dev/null || { apt-get update -qq && apt-get download -qq chromium-common; }
    mkdir -p "$unpacked"
    dpkg-deb --fsys-tarfile chromium-common_*.deb | tar -x -C "$unpacked" --wildcards '*swiftshader*'
fi
VK_ICD_FILENAMES=$(find_driver)
export VK_ICD_FILENAMES VK_DRIVER_FILES=$VK_ICD_FILENAMES
on_device=(--backend gpu --device swiftshader)

"$program" selftest "${on_device[@]}" >/dev/null
passed=1

# The rows and any checksum must be the CPU's, and the device must have done the work without a retry.
agrees() {
    "$program" search "$@" --backend cpu >cpu.csv 2>cpu.log
    "$program" search "$@" "${on_device[@]}" --verbose >gpu.csv 2>gpu.log
    if ! cmp cpu.csv gpu.csv || [ "$(wc -l <cpu.csv)" -lt 2 ] || grep -q warning gpu.log ||
        ! grep -q ' [1-9][0-9]* batches' gpu.log || [ "$(grep ^checksum cpu.log)" != "$(grep ^checksum gpu.log)" ]; then
        echo "failed: $*" >&2
        cat gpu.log >&2
        exit 1
    fi
    passed=$((passed + 1))
}
# Trinomials: by the lattice, a plain table and a Farey dissection, with no table, and past 2^32.
agrees --family selmer --n 2..1e5 --primes 2e4
agrees --family selmer --n 2..500 --primes 59,1e8..1e8+1000
agrees --family selmer --n 1e9..1e9+5e4 --primes 59,1e8..1e8+200
agrees --poly 'T^n - T^(2^30) - 4' --n 2^40..2^40+300 --primes 2..200,1e9..1e9+500 --include-reducible
agrees --poly 'T^n - T + 20994025381142244262' --n 2..1000 --primes 5999999000..6000001000
# Powers c^n.
agrees --family cubic-2n --n 1..1e5 --primes 3..1e6
agrees --poly 'T^3 - T + 2879308519065059477091*2^n' --n 1..1000 --primes 1e11..1e11+1e5
# Wieferich's quotient, by each method.
agrees --poly 'T^q - 2' --param q=primes:2..1e6,1e18-1e4..1e18 --primes q
agrees --poly 'T^q - 5' --param q=primes:6692e6..6693e6 --primes q
agrees --poly 'T^(2*q) - 2*T^q - 1' --param q=primes:2..2e6 --primes q
agrees --poly 'T^(3*q) - T^q + 744880350076710623760' --param q=primes:5e10..5e10+1e4 --primes q
# Two blocks, and the dense screen. The trinomials above went through the sparse one.
agrees --poly 'T^n + 2*T^2 + 3*T - 5' --n 1e9..1e9+200 --primes 2..3000,1e9..1e9+300
agrees --poly 'T^5 + a*T + b' --param a=1..30 --param b=1..30 --primes all
# Elliptic curves.
agrees --poly 'T^11 + a*T + b' --param a=100..119 --param b=100..119 --primes all
echo "swiftshader: $passed passed, 0 failed"
