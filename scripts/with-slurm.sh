#!/usr/bin/env bash
# Runs a command beside a one-node Slurm on loopback, and stops Slurm afterwards.
# Needs root, and Debian's slurmctld, slurmd, slurm-client and munge.
set -euo pipefail

dir=$(mktemp -d)
host=$(hostname -s)
daemons=()
stop() {
  timeout 5 scancel --me 2>/dev/null || true
  kill "${daemons[@]}" 2>/dev/null || true
  wait
  rm -rf "$dir"
}
trap stop EXIT

chmod 755 "$dir"
mkdir "$dir/state" "$dir/spool"
(umask 077 && head -c 128 /dev/urandom >"$dir/munge.key")
export SLURM_CONF=$dir/slurm.conf
cat >"$SLURM_CONF" <<END
ClusterName=test
SlurmUser=root
SlurmctldHost=$host(127.0.0.1)
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
AuthInfo=socket=$dir/munge.sock
ProctrackType=proctrack/linuxproc
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SchedulerParameters=sched_interval=1,batch_sched_delay=0
SlurmdParameters=config_overrides
StateSaveLocation=$dir/state
SlurmdSpoolDir=$dir/spool
SlurmctldPidFile=$dir/slurmctld.pid
SlurmdPidFile=$dir/slurmd.pid
NodeName=$host NodeAddr=127.0.0.1 CPUs=2 RealMemory=2000
PartitionName=main Nodes=ALL Default=YES State=UP
END

await() {
  for _ in $(seq 100); do
    if eval "$1"; then return; fi
    sleep 0.2
  done
  echo "Slurm did not start:" >&2
  cat "$dir/log" >&2
  exit 1
}
munged --foreground --force --key-file="$dir/munge.key" --socket="$dir/munge.sock" \
  --pid-file="$dir/munge.pid" --seed-file="$dir/munge.seed" >>"$dir/log" 2>&1 &
daemons+=($!)
await '[ -S "$dir/munge.sock" ]'
for daemon in slurmctld slurmd; do
  "$daemon" -D >>"$dir/log" 2>&1 &
  daemons+=($!)
done
await '[ "$(sinfo --noheader --format=%t 2>/dev/null)" = idle ]'

"$@"
