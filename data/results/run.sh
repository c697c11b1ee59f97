#!/usr/bin/env bash
# Repeats the searches whose results are kept here, in the current folder, and rechecks the large primes in PARI/GP.
# It needs `dedekind` and `gp` on the path, and 400 MB of disk.
set -euo pipefail
recheck=$(dirname "$0")/recheck.gp

dedekind search --family selmer --n 2..200000 --primes 2..1e8 --output selmer-primes-1e8.csv
dedekind search --family selmer --n 2..1e9 --primes 2..1299709 --output selmer-n-1e9.csv
dedekind search --family selmer --n 2..1e9 --primes 1e5..1299709 --output selmer-n-1e9-large-primes.csv
dedekind search --family cubic-2n --n 1..1e6 --primes 3..2^32 --output cubic-2n.csv

for file in selmer-primes-1e8.csv selmer-n-1e9.csv cubic-2n.csv; do
    family=${file%%[-.]*}
    echo -n "$file: "
    awk -F, -v f="$family" '
        NR > 1 && $3 > 100000 { print "check(" f ", " $1 ", " $3 ", " $4 ");" }
        END { print "report()" }' "$file" | gp -q -f "$recheck"
done
