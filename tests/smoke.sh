#!/usr/bin/env bash
# Runs the main job, a resume and a merge with a build for any system. It needs nothing but bash and coreutils.
# Usage: tests/smoke.sh [EMULATOR...] ABSOLUTE_PATH_OF_DEDEKIND
set -euo pipefail
program=("$@")
fixtures=$(cd "$(dirname "$0")/fixtures" && pwd)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"

dedekind() { "${program[@]}" "$@"; }

# The rows must be those that PARI/GP found.
matches() {
    dedekind search "${@:2}" --with index --backend cpu --quiet | cut -d, -f1,3,4,6 |
        cmp - <(tr -d '\r' <"$fixtures/cases/$1.csv")
}
matches selmer --family selmer --n 2..7101 --primes 1e5
matches cubic-2n --family cubic-2n --param n=1..600 --primes 2..10000

# The sum of the quotients, as PARI/GP gives it, in doubles and in words.
dedekind search --poly 'T^q - 2' --param q=primes:2^46-1e4..2^46+1e4 --primes q --backend cpu 2>&1 |
    grep 'checksum: 22025274839170788,' >/dev/null

# Kill a search after its first checkpoints, and resume.
job=(search --family selmer --n 2..1e7 --primes 6e5 --backend cpu)
dedekind "${job[@]}" --quiet --output whole.csv
"${program[@]}" "${job[@]}" --threads 1 --output resumed.csv --checkpoint-every 0.05 2>first.log &
until [ "$(grep -c '^progress' first.log)" -ge 3 ]; do
    kill -0 $!
    sleep 0.02
done
kill -KILL $!
wait || true
test ! -e resumed.csv
# The system may take a moment to release the lock of a killed process.
for _ in 1 2 3 4 5; do
    dedekind "${job[@]}" --output resumed.csv 2>second.log && break
    sleep 1
done
grep -q resuming second.log
cmp whole.csv resumed.csv
dedekind verify resumed.csv

# Files that were written on x86-64 Linux.
cp "$fixtures"/stored/v1/shard-* .
dedekind merge shard-1.csv shard-2.csv --output merged.csv 2>/dev/null
dedekind search --family cubic-2n --n 1..1e5 --primes 100..1e5 --backend cpu --quiet | cmp - merged.csv
echo "smoke: 5 passed, 0 failed"
