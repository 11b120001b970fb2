#!/bin/bash
# One sweep on a Ray cluster that lives as long as the job. From an activated environment:
#
#   sbatch --nodes=4 deploy/slurm_ray.sbatch +experiment=paper
#
# Submit it again to go on after the time limit.
#SBATCH --job-name=compset-runner
#SBATCH --nodes=2
#SBATCH --ntasks-per-node=1
#SBATCH --cpus-per-task=16
#SBATCH --time=01:00:00
set -Eeuo pipefail

fail() {
    echo "slurm_ray.sbatch: $*" >&2
    exit 1
}
trap 'fail "line $LINENO failed: $BASH_COMMAND"' ERR

[[ -n ${SLURM_JOB_NODELIST:-} ]] || fail "submit this with sbatch."
python -c 'import runner' || fail "activate the environment that has compset-runner, then submit."
RAY_AUTH_TOKEN=$(python -c 'import secrets; print(secrets.token_hex(32))')
export RAY_AUTH_TOKEN RAY_AUTH_MODE=token OMP_NUM_THREADS=1

# A node's NodeAddr, as a number. Debian's /etc/hosts gives a machine's own name as 127.0.1.1.
listed_address() {
    local name
    name=$(scontrol show node "$1" | sed -n 's/.*NodeAddr=\([^ ]*\).*/\1/p')
    { getent ahostsv4 "${name:-$1}" || true; } | awk '$1 !~ /^127\./ && !seen++ { print $1 }'
}

# The address from which this machine would reach another. Nothing is sent.
address_towards() {
    python -c 'import socket, sys
link = socket.socket(type=socket.SOCK_DGRAM)
link.connect((sys.argv[1], 1))
print(link.getsockname()[0])' "$1"
}

# This script runs on the head.
head=$SLURMD_NODENAME
declare -A workers=()
for node in $(scontrol show hostnames "$SLURM_JOB_NODELIST"); do
    if [[ $node != "$head" ]]; then
        workers[$node]=$(listed_address "$node")
        [[ -n ${workers[$node]} ]] || fail "$head finds no address for the NodeAddr of $node."
        peer=${workers[$node]}
    fi
done
head_address=$(listed_address "$head")
[[ -n $head_address ]] || head_address=$(address_towards "${peer:-127.0.0.1}")
port=$((20000 + SLURM_JOB_ID % 10000))

# This signals our own steps only, which then remove their files. A signal to srun would kill them
# outright, and `ray stop` would also end other jobs' Ray on a shared node.
end_steps() {
    for _ in {1..20}; do
        [[ -n $(jobs -pr) ]] || break
        scancel --signal=TERM "$SLURM_JOB_ID" 2> /dev/null || true
        sleep 1
    done
}
trap end_steps EXIT

start_ray() {
    srun --nodes=1 --ntasks=1 --nodelist="$1" --cpus-per-task="$SLURM_CPUS_PER_TASK" \
        python -m runner.execute.on_ray.node "${@:2}" --num-cpus="$SLURM_CPUS_PER_TASK" \
        --min-worker-port=0 --max-worker-port=0 --dashboard-agent-listen-port=0 &
}

start_ray "$head" "$head_address" --head --port="$port" --include-dashboard=false
until pgrep -f "raylet.*--gcs-address=$head_address:$port" > /dev/null; do
    kill -0 $! 2> /dev/null || fail "Ray's head did not start."
    sleep 1
done
# The sweep need not wait for these: each gets work as it joins.
for node in "${!workers[@]}"; do
    start_ray "$node" "${workers[$node]}" --address="$head_address:$port"
done

python -m runner "$@" executor=ray executor.address="$head_address:$port" &
sweep=$!
trap 'kill "$sweep" 2> /dev/null || true; wait "$sweep" || exit' TERM INT
wait "$sweep" || exit
