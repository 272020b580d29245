#!/bin/sh
# Runs a command beside a real one-node Slurm:
#
#     .ci/slurm.sh cargo test --offline --all-features --test runs -- --ignored slurm
#
# It needs root, and Debian's slurm-wlm, munge and iproute2. The cluster has namespaces of its own:
# it reaches no network and no other Slurm, and all its processes end with the command.
set -eu

if [ $# = 0 ]; then
    echo "usage: $0 COMMAND [ARGUMENT...]" >&2
    exit 2
fi

if [ $$ != 1 ]; then
    CLUSTER=$(mktemp -d)
    export CLUSTER
    trap 'rm -rf "$CLUSTER"' EXIT
    trap "exit 130" INT TERM
    unshare --net --pid --fork --kill-child --mount-proc "$0" "$@"
    exit
fi

# Slurm resolves no address unless an interface has one besides 127.0.0.1.
ip link set lo up
ip address add 127.0.0.2/8 dev lo

chmod 755 "$CLUSTER"
mkdir "$CLUSTER/state" "$CLUSTER/spool"
export SLURM_CONF="$CLUSTER/slurm.conf"
# Tells the tests that they may cancel every job and take the node down.
export MONOSEEK_TEST_CLUSTER=1
cat >"$SLURM_CONF" <<CONF
ClusterName=monoseek
SlurmctldHost=$(hostname -s)(127.0.0.1)
SlurmUser=root
AuthInfo=socket=$CLUSTER/munge.socket
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
MailProg=/bin/true
StateSaveLocation=$CLUSTER/state
SlurmdSpoolDir=$CLUSTER/spool
SlurmctldPidFile=$CLUSTER/slurmctld.pid
SlurmdPidFile=$CLUSTER/slurmd.pid
# A small machine is slow to start 200 jobs.
MessageTimeout=100
# The node claims more CPUs and memory than it has, and gives one CPU to each job.
SlurmdParameters=config_overrides
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU_Memory
DefMemPerCPU=200
NodeName=node NodeAddr=127.0.0.1 CPUs=200 RealMemory=100000
# A job is ended if it takes more memory than it asked for.
JobAcctGatherType=jobacct_gather/linux
JobAcctGatherParams=OverMemoryKill
EnforcePartLimits=ALL
# Jobs in 'urgent' pre-empt those in 'main'. Jobs in 'closed' wait for ever.
PreemptType=preempt/partition_prio
PreemptMode=CANCEL
PartitionName=main Nodes=node Default=YES PriorityTier=1
PartitionName=urgent Nodes=node PriorityTier=2
PartitionName=closed Nodes=node State=DOWN
CONF

mungekey --create --keyfile "$CLUSTER/munge.key"
munged --key-file "$CLUSTER/munge.key" --socket "$CLUSTER/munge.socket" \
    --pid-file "$CLUSTER/munge.pid" --seed-file "$CLUSTER/munge.seed" --log-file "$CLUSTER/munge.log"
slurmctld -D >"$CLUSTER/slurmctld.log" 2>&1 &
slurmd -D -N node >"$CLUSTER/slurmd.log" 2>&1 &

tries=0
until [ "$(sinfo --noheader --partition main --format %T 2>/dev/null)" = idle ]; do
    tries=$((tries + 1))
    if [ $tries = 120 ]; then
        echo "Slurm did not start" >&2
        tail -n 30 "$CLUSTER"/*.log >&2
        exit 1
    fi
    sleep 0.5
done

# Not `exec`: as process 1, this shell reaps the jobs' orphans.
"$@"
