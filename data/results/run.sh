#!/usr/bin/env bash
# Makes the tables that are kept here, in the current folder. It rechecks them in PARI/GP, and repeats a part of each
# search on the GPU backend. It needs `dedekind` and `gp` on the path, and 400 MB of disk.
# Usage: run.sh [TABLE...]    The default is all eight, in about 90 minutes on two cores.
set -euo pipefail
oracle=$(dirname "$0")/recheck.gp
tests=$(dirname "$0")/../../tests/pari
cubic_fields=$(dirname "$0")/monogenic.gp
[ "$#" -gt 0 ] || set -- k-bonacci wall-sun-sun cubic-2n common density selmer proved monogenic
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

# Each search takes a range of primes, and then more options.
selmer() { dedekind search --family selmer --n 2..200000 --primes "$@"; }
selmer_far() { dedekind search --family selmer --n 2..1e9 --primes "$@"; }
bonacci() { dedekind search --family k-bonacci --n 2..1e5 --primes "$@"; }
cubic() { dedekind search --family cubic-2n --n 1..1e6 --primes "$@"; }
wall() {
    dedekind search --family wall-sun-sun --param k=1..100 --param "p=primes:$1" --primes p --include-reducible "${@:2}"
}

# The header of a CSV file, and the rows whose column p is between two bounds.
rows_between() {
    awk -F, -v low="$2" -v high="$3" '
        NR == 1 { for (i = 1; i <= NF; i++) if ($i == "p") p = i }
        NR == 1 || ($p >= low + 0 && $p <= high + 0)' "$1"
}

# Usage: recheck SEARCH FILE, where recheck.gp has a function of the same name as the search.
recheck() {
    echo -n "$2, with p > 10^5: "
    rows_between "$2" 1e5 1e18 |
        awk -F, -v f="$1" 'NR > 1 { print "check(" f ", [" $1 ", " $(NF-2) ", " $(NF-1) "]);" } END { print "report()" }' |
        gp -q -f "$oracle"
}

# Usage: repeat SEARCH FILE LOW HIGH. The rows must be those of the file, and any checksum that of the CPU.
repeat() {
    for backend in gpu cpu; do
        "$1" "$3..$4" --backend "$backend" 2>"$work/$backend" | cmp - <(rows_between "$2" "$3" "$4")
    done
    [ "$(grep ^checksum "$work/gpu")" = "$(grep ^checksum "$work/cpu")" ]
    echo "$2: the GPU backend agrees for primes $3..$4"
}

# Usage: settle FAMILY RANGE EFFORT FILE. PARI/GP confirms each index at the primes that divide it, and at all below 10^6.
settle() {
    dedekind members --family "$1" --n "$2" --with index --effort "$3" --backend cpu --output "$4"
    echo -n "$4: "
    awk -F, 'NR > 1 && $4 != "" { print "check(has_index, [" $2 ", " $4 "]);" } END { print "report()" }' "$4" |
        gp -q -f -s 200M "$oracle"
}

# Counts the verdicts of cubic fields, whose labels are their discriminants, by size and signature.
shares() {
    echo 'least,most,real_places,fields,monogenic,common_index_divisor,local_obstruction,no_solution,unknown'
    awk -F, -v OFS=, '
        BEGIN { count = split("100 300 1000 3000 10000 30000 100000 300000 1000000 3000000 10000000", ends, " ") }
        NR > 1 {
            size = $2
            gsub(/[^0-9]/, "", size)
            for (i = 1; ends[i] + 0 < size + 0; i++);
            kind = $5 == "yes" ? 1 : $5 != "no" ? 5 : $6 ~ /common/ ? 2 : $6 ~ /misses/ ? 3 : 4
            places = $2 ~ /-/ ? 1 : 3
            n[i, places, 0]++
            n[i, places, kind]++
        }
        END {
            for (i = 1; i <= count; i++) for (places = 1; places <= 3; places += 2) {
                row = ends[i - 1] + 1 OFS ends[i] OFS places
                for (kind = 0; kind <= 5; kind++) row = row OFS n[i, places, kind] + 0
                print row
            }
        }'
}

for table in "$@"; do
    case "$table" in
        selmer)
            selmer 2..2^28 --backend cpu --output selmer.csv
            recheck selmer selmer.csv
            repeat selmer selmer.csv 2 2e6
            repeat selmer selmer.csv 268e6 268435456
            selmer_far 2..1299709 --backend cpu --output selmer-n-1e9.csv
            selmer_far 1e5..1299709 --backend cpu --output selmer-n-1e9-large-primes.csv
            recheck selmer selmer-n-1e9.csv
            repeat selmer_far selmer-n-1e9.csv 1e5 2e5
            ;;
        density)
            dedekind classes --family selmer --primes 2..1e7 --backend cpu >"$work/classes.csv" 2>selmer-density.txt
            echo "sha256 of the classes: $(sha256sum <"$work/classes.csv" | cut -d' ' -f1)" >>selmer-density.txt
            echo -n "the classes: "
            awk -F, 'NR > 1 { print "check(selmer_class, [" $3 + $2 ", " $1 "]);" } END { print "report()" }' \
                OFMT=%.0f CONVFMT=%.0f "$work/classes.csv" | gp -q -f "$oracle"
            for part in 2..200000 9990000..10000000; do
                dedekind classes --family selmer --primes "$part" --backend gpu 2>/dev/null |
                    cmp - <(rows_between "$work/classes.csv" "${part%..*}" "${part#*..}")
                echo "the classes: the GPU backend agrees for primes $part"
            done
            ;;
        k-bonacci)
            bonacci 2..1e6 --backend cpu --output k-bonacci.csv
            recheck bonacci k-bonacci.csv
            repeat bonacci k-bonacci.csv 2 1e6
            ;;
        wall-sun-sun)
            wall 2..1e9 --backend cpu --output wall-sun-sun.csv
            recheck wall wall-sun-sun.csv
            rows_between wall-sun-sun.csv 3 1e4 | awk -F, 'NR > 1 && ($1 * $1 + 4) % $2 { print $1, $2 }' |
                cmp - <(echo 'list_wall(100, 10^4)' | gp -q -f "$oracle")
            echo "wall-sun-sun.csv: PARI/GP finds the same primes below 10^4"
            repeat wall wall-sun-sun.csv 2 2e6
            repeat wall wall-sun-sun.csv 999e6 1e9
            ;;
        cubic-2n)
            cubic 3..1e11 --backend cpu --output cubic-2n.csv
            recheck cubic cubic-2n.csv
            repeat cubic cubic-2n.csv 3 1e8
            repeat cubic cubic-2n.csv 999e8 1e11
            ;;
        common)
            mkdir -p common
            for format in csv:csv text:txt latex:tex; do
                dedekind conditions 'T^n + a*T + b' --n 3..9 --primes 2..7 --of common --closed --quiet \
                    --format "${format%:*}" >"common/trinomials.${format#*:}"
            done
            # Each table is checked on 2000 members, most of which have high valuations.
            awk -F, 'NR > 1 && $2 < $1 {
                condition = $0
                gsub(/^[0-9]*,[0-9]*,"?|"?,[a-z]*,[0-9\/]*$/, "", condition)
                value = $(NF-1) == "scales" ? "\"scales\"" : $(NF-1) == "yes"
                key = $1 ", 1, " $2
                rows[key] = rows[key] (rows[key] ? ", " : "") "[(a, b, disc) -> " condition ", (a, b, disc) -> " value "]"
            } END { for (key in rows) print "check(has_rows, [[" rows[key] "], " key "]);"; print "report()" }' \
                common/trinomials.csv | gp -q -f -s 200M "$tests/oracle.gp" "$oracle"
            ;;
        proved)
            mkdir -p proved
            settle cubic-2n 1..300 4 proved/cubic-2n.csv
            settle cubic-2n 147,161 5 proved/cubic-2n-effort-5.csv
            settle selmer 2..240 4 proved/selmer.csv
            settle selmer 50 5 proved/selmer-effort-5.csv
            ;;
        monogenic)
            mkdir -p monogenic
            {
                echo 'label,polynomial'
                echo 'for (i = 0, 99, list_cubics(10^5 * i + 1, 10^5 * (i + 1)))' | gp -q -f -s 200M "$cubic_fields"
            } >"$work/fields.csv"
            dedekind members --input "$work/fields.csv" --with monogenic --backend cpu --output "$work/verdicts.csv"
            shares <"$work/verdicts.csv" >monogenic/cubics.csv
            awk -F, 'NR > 1 { rows = rows sep "[" $2 "," $3 "," $4 "," $5 "]"; sep = "," } END { print "picture([" rows "])" }' \
                monogenic/cubics.csv | gp -q -f "$cubic_fields" >monogenic/cubics.svg
            echo -n "every 2000th field: "
            awk -F, 'NR % 2000 == 0 { print "check(is_monogenic, [" $3 ", " ($5 == "yes") "]);" } END { print "report()" }' \
                "$work/verdicts.csv" | gp -q -f -s 200M "$tests/monogenic.gp" "$oracle"
            ;;
        *) echo "unknown table: $table" >&2 && exit 2 ;;
    esac
done
