#!/bin/sh
# Start a one-node SLURM, run a command against it, and stop it: one_node_slurm.sh COMMAND [ARGUMENT...]
#
# Needs root and Debian's slurm-wlm (or slurmctld, slurmd, slurm-client and munge) and iproute2.
# The cluster lives in namespaces of its own: its only network is the loopback, its daemons are bound to
# 127.0.0.1, and they end with the command. Exits with 77, and says why, if it cannot start.
set -eu
PATH="$PATH:/usr/sbin:/sbin"

cannot() {
    echo "SLURM cannot start here: $1" >&2
    exit 77
}

if [ "${1:-}" != --inside ]; then
    for tool in slurmctld slurmd sbatch munged mungekey ip unshare; do
        command -v $tool >/dev/null || cannot "$tool is not installed"
    done
    [ "$(id -u)" = 0 ] || cannot "slurmd must run as root"
    set -- --net --uts --pid --mount-proc --fork --kill-child sh "$0" --inside "$@"
    refusal=$(unshare --net --uts --pid --mount-proc --fork true 2>&1) || cannot "$refusal"
    exec unshare "$@"
fi
shift

hostname localhost
ip link set lo up
ip address add 127.0.0.2/8 dev lo # with 127.0.0.1 alone, getaddrinfo concludes that there is no IPv4

state=$(mktemp -d)
trap 'rm -rf "$state"' EXIT
chmod 755 "$state"
export SLURM_CONF="$state/slurm.conf"
cat >"$SLURM_CONF" <<CONF
ClusterName=onenode
SlurmctldHost=localhost(127.0.0.1)
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
SlurmUser=root
AuthType=auth/munge
AuthInfo=socket=$state/munge.socket
StateSaveLocation=$state/controller
SlurmdSpoolDir=$state/node
SlurmctldPidFile=$state/slurmctld.pid
SlurmdPidFile=$state/slurmd.pid
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
JobAcctGatherType=jobacct_gather/none
MpiDefault=none
MailProg=/bin/true
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SlurmdParameters=config_overrides
NodeName=localhost NodeAddr=127.0.0.1 CPUs=2 RealMemory=4096
PartitionName=main Nodes=localhost Default=YES MaxTime=INFINITE State=UP
CONF

mungekey --create --keyfile "$state/munge.key"
munged --socket "$state/munge.socket" --key-file "$state/munge.key" --pid-file "$state/munge.pid" \
    --log-file "$state/munge.log" --seed-file "$state/munge.seed" || cannot "munged failed"
slurmctld -D >"$state/slurmctld.log" 2>&1 &
slurmd -D >"$state/slurmd.log" 2>&1 &

deadline=$(($(date +%s) + 40))
until [ "$(sinfo --noheader --format=%T 2>/dev/null)" = idle ]; do
    [ "$(date +%s)" -lt $deadline ] || cannot "the node never became idle. $(tail -n 8 "$state"/slurm*.log)"
    sleep 0.5
done
"$@"
