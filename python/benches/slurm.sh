#!/usr/bin/env bash
# Runs a command under a Slurm of one node, which lives in a temporary folder and in a network of
# its own that has only loopback. Needs root, and Debian's slurm-wlm, munge and iproute2.
#
#     python/benches/slurm.sh python python/benches/expiry.py
set -euo pipefail
if [[ -z ${BNPG_SLURM_FOLDER:-} ]]; then
  BNPG_SLURM_FOLDER=$(mktemp -d)
  export BNPG_SLURM_FOLDER
  trap 'rm -rf "$BNPG_SLURM_FOLDER"' EXIT
  # Every daemon and job ends with the first process of the namespace.
  unshare --net --pid --mount-proc --kill-child "$0" "$@"
  exit
fi

folder=$BNPG_SLURM_FOLDER
chmod 755 "$folder"
ip link set lo up
# Slurm resolves no address, not even its own, while 127.0.0.1 is the only one.
ip address add 127.0.0.2/8 dev lo

export SLURM_CONF=$folder/slurm.conf BNPG_SCHEDULER_HOST=127.0.0.1
cat >"$SLURM_CONF" <<CONF
ClusterName=bnpg
SlurmctldHost=$(hostname -s)(127.0.0.1)
SlurmUser=root
AuthInfo=socket=$folder/munge.socket
StateSaveLocation=$folder/state
SlurmdSpoolDir=$folder/spool
SlurmctldPidFile=$folder/slurmctld.pid
SlurmdPidFile=$folder/slurmd.pid
SlurmctldLogFile=$folder/slurmctld.log
SlurmdLogFile=$folder/slurmd.log
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SlurmdParameters=config_overrides
KillWait=5
MinJobAge=3600
NodeName=$(hostname -s) NodeAddr=127.0.0.1 CPUs=2 RealMemory=8192
PartitionName=all Nodes=ALL Default=YES
CONF

mkdir "$folder/state" "$folder/spool"
mungekey --keyfile="$folder/munge.key"
munged --force --key-file="$folder/munge.key" --socket="$folder/munge.socket" \
  --pid-file="$folder/munge.pid" --log-file="$folder/munge.log" --seed-file="$folder/munge.seed"
slurmctld
slurmd
if ! timeout 60 srun true; then
  tail -n 20 "$folder"/slurm*.log >&2
  exit 1
fi
"$@"
