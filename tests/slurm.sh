#!/usr/bin/env bash
# Tests scripts/slurm-search.sh on a private one-node Slurm on loopback, with a real pre-emption.
# On cgroup v2, slurmd starts only as root, so the test then runs itself through sudo.
# Usage: tests/slurm.sh PATH_OF_DEDEKIND
set -euo pipefail
if [ "$(id -u)" != 0 ] && [ -e /sys/fs/cgroup/cgroup.controllers ]; then
    exec sudo "$0" "$@"
fi
DEDEKIND=$(realpath "$1")
script=$(realpath "$(dirname "$0")/../scripts/slurm-search.sh")
work=$(mktemp -d)
export DEDEKIND SLURM_CONF=$work/slurm.conf PATH=$PATH:/usr/sbin
cd "$work"
chmod 755 .

daemons=()
stop() {
    local status=$?
    [ "$status" = 0 ] || tail -n 20 ./*.log out.csv.shards/*.log >&2 || true
    timeout 10 scancel --me 2>/dev/null || true
    kill "${daemons[@]}" 2>/dev/null || true
    wait
    rm -rf "$work"
}
trap stop EXIT

await() {
    local deadline=$((SECONDS + 400))
    until "$@" >/dev/null 2>&1; do
        [ "$SECONDS" -lt "$deadline" ] || { echo "timed out: $*" >&2 && exit 1; }
        sleep 0.2
    done
}

host=$(hostname -s)
port=$((20000 + $$ % 5000 * 2))
mkdir state spool
cat >slurm.conf <<CONFIGURATION
ClusterName=test
SlurmctldHost=$host(127.0.0.1)
SlurmctldPort=$port
SlurmdPort=$((port + 1))
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
SlurmUser=$(id -un)
SlurmdUser=$(id -un)
AuthInfo=socket=$work/munge.socket,cred_expire=5
StateSaveLocation=$work/state
SlurmdSpoolDir=$work/spool
SlurmctldPidFile=$work/slurmctld.pid
SlurmdPidFile=$work/slurmd.pid
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
MailProg=/bin/true
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SchedulerParameters=sched_interval=1,batch_sched_delay=0
SlurmdParameters=config_overrides
PreemptType=preempt/partition_prio
PreemptMode=REQUEUE
ReturnToService=2
NodeName=$host NodeAddr=127.0.0.1 CPUs=2
PartitionName=normal Nodes=ALL Default=YES PriorityTier=1
PartitionName=urgent Nodes=ALL PriorityTier=2
CONFIGURATION
(umask 077 && head -c 1024 /dev/urandom >munge.key)
munged --foreground --key-file="$work/munge.key" --socket="$work/munge.socket" --pid-file="$work/munge.pid" \
    --seed-file="$work/munge.seed" >munge.log 2>&1 &
daemons+=($!)
await test -S munge.socket
slurmctld -D >slurmctld.log 2>&1 &
daemons+=($!)
slurmd -D -N "$host" >slurmd.log 2>&1 &
daemons+=($!)
is_idle() { sinfo -h -o %t | grep -qx idle; }
await is_idle

job=(--poly 'T^n - T - 1' --n 2..200000 --primes 2..5e6 --backend cpu)
array=$("$script" 4 out.csv "${job[@]}" --checkpoint-every 0.2)

# A job in the urgent partition pre-empts shards 1 and 2. Shard 3 is then told that its time is nearly up.
await test -e out.csv.shards/1.part.run.json.prev -a -e out.csv.shards/2.part.run.json.prev
sbatch --partition=urgent --cpus-per-task=2 --output=urgent.log --wrap 'sleep 1' >/dev/null
await test -e out.csv.shards/3.part.run.json.prev
scancel --batch --signal=USR1 "${array}_3"
await test -e out.csv

"$DEDEKIND" search "${job[@]}" 2>/dev/null | cmp - out.csv
"$DEDEKIND" verify out.csv
grep -q resuming out.csv.shards/1.log out.csv.shards/2.log
grep -q resuming out.csv.shards/3.log
# Each task has one core, and must not start a thread for the other.
grep -q ', 1 thread)' out.csv.shards/4.log

# This Slurm signals every process of a task. With proctrack/cgroup, the default, only the batch shell is signalled.
# No timed checkpoint is due, so the one that is found was saved on the signal.
long=(--family selmer --n 2..200000 --primes 2..2^32 --backend cpu)
array=$("$script" 1 long.csv "${long[@]}")
await test -e long.csv.shards/1.part.run.json
scancel --batch --signal=TERM "${array}_1"
await grep -q 'a checkpoint is saved' long.csv.shards/1.log
echo "slurm: 2 passed, 0 failed"
