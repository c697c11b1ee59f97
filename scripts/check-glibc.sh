#!/usr/bin/env bash
# Fails if a Linux program needs a newer glibc than the given one. Usage: scripts/check-glibc.sh PROGRAM VERSION
set -euo pipefail

# A name such as GLIBC_ABI_DT_RELR sorts after every number, and only a new glibc has it.
needed=$(readelf --version-info --wide "$1" | sed -n 's/.*Name: GLIBC_\([^ ]*\).*/\1/p' | sort -V | tail -n 1)
if [ -z "$needed" ]; then
    echo "$1 names no version of glibc" >&2
    exit 1
fi
if [ "$(printf '%s\n' "$needed" "$2" | sort -V | tail -n 1)" != "$2" ]; then
    echo "$1 needs glibc $needed, which is newer than $2" >&2
    exit 1
fi
echo "$1 needs glibc $needed"
