#!/usr/bin/env bash
# Runs a search as a Slurm job array, and merges its shards when all are finished.
#
#   scripts/slurm-search.sh SHARDS OUTPUT SEARCH_OPTION...
#
# The shards are kept in OUTPUT.shards. Submitting the same search again resumes it.
# DEDEKIND names the program, and DEDEKIND_SBATCH holds more options for sbatch, such as "--time=2:00:00 -c 16".
set -euo pipefail

submit() {
    if [ "$#" -lt 3 ] || ! [[ "$1" =~ ^[1-9][0-9]*$ ]]; then
        echo "usage: $0 SHARDS OUTPUT SEARCH_OPTION..." >&2
        exit 2
    fi
    local shards=$1 output=$2 options array
    shift 2
    if ! DEDEKIND=$(command -v "${DEDEKIND:-dedekind}"); then
        echo "cannot find dedekind: install it, or set DEDEKIND" >&2
        exit 2
    fi
    export DEDEKIND
    read -ra options <<<"${DEDEKIND_SBATCH:-}"
    options=(--parsable --requeue --open-mode=append "${options[@]}")
    mkdir -p "$output.shards"
    array=$(sbatch "${options[@]}" --job-name=dedekind --array="1-$shards" --signal=B:USR1@60 \
        --output="$output.shards/%a.log" "$0" --as-shard "$shards" "$output" "$@")
    sbatch "${options[@]}" --job-name=dedekind-merge --dependency="afterok:${array%%;*}" --kill-on-invalid-dep=yes \
        --output="$output.shards/merge.log" "$0" --as-merge "$shards" "$output" >/dev/null
    echo "${array%%;*}"
}

# Pre-emption sends SIGTERM and requeues the task. Near its time limit, the task gets SIGUSR1 and requeues itself.
shard() {
    local shards=$1 output=$2 child status=0 is_late=
    shift 2
    "$DEDEKIND" search "$@" --shard "$SLURM_ARRAY_TASK_ID/$shards" --output "$output.shards/$SLURM_ARRAY_TASK_ID.part" &
    child=$!
    # With proctrack/cgroup, Slurm signals only this shell. A search that also gets the signal itself does not mind.
    trap 'kill -TERM "$child"' TERM
    trap 'is_late=1; kill -TERM "$child"' USR1
    until wait "$child"; do
        status=$?
        kill -0 "$child" 2>/dev/null || break
        status=0
    done
    if [ -n "$is_late" ] && [ "$status" != 0 ]; then
        scontrol requeue "${SLURM_ARRAY_JOB_ID}_$SLURM_ARRAY_TASK_ID"
    fi
    exit "$status"
}

merge() {
    local shards=$1 output=$2 parts=() i
    for ((i = 1; i <= shards; i++)); do
        parts+=("$output.shards/$i.part")
    done
    exec "$DEDEKIND" merge "${parts[@]}" --output "$output"
}

case "${1:-}" in
    --as-shard) shard "${@:2}" ;;
    --as-merge) merge "${@:2}" ;;
    *) submit "$@" ;;
esac
