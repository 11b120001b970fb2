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
set -euo pipefail

export RAY_AUTH_MODE=token RAY_USAGE_STATS_ENABLED=0 OMP_NUM_THREADS=1
RAY_AUTH_TOKEN=$(python -c 'import secrets; print(secrets.token_hex(32))')
# Ray starts with another HOME (see below), which these two would follow.
RUNNER_CACHE=${RUNNER_CACHE:-${XDG_CACHE_HOME:-$HOME/.cache}/compset-runner}
PYTHONUSERBASE=$(python -c 'import site; print(site.getuserbase())')
export RAY_AUTH_TOKEN RUNNER_CACHE PYTHONUSERBASE

# Without this file in HOME, Ray asks cloud metadata addresses where it runs.
ray_home=$(mktemp -d "$PWD/.ray-home-XXXXXX")
echo '{}' > "$ray_home/ray_bootstrap_config.yaml"

# End our own job steps only: `ray stop` would also end other jobs' Ray on a shared node.
steps=()
trap 'kill "${steps[@]}" 2> /dev/null || true; wait; rm -rf "$ray_home"' EXIT

address_of() {
    getent ahostsv4 "$1" | awk 'NR == 1 { print $1 }'
}

start_ray() {
    local node=$1
    shift
    srun --nodes=1 --ntasks=1 --nodelist="$node" --cpus-per-task="$SLURM_CPUS_PER_TASK" \
        env HOME="$ray_home" ray start --block --node-ip-address="$(address_of "$node")" \
        --num-cpus="$SLURM_CPUS_PER_TASK" --num-gpus=0 --temp-dir="/tmp/ray-$SLURM_JOB_ID" \
        --min-worker-port=0 --max-worker-port=0 --dashboard-agent-listen-port=0 "$@" &
    steps+=($!)
}

# This script runs on the first node, which is also the head.
mapfile -t nodes < <(scontrol show hostnames "$SLURM_JOB_NODELIST")
port=$((20000 + SLURM_JOB_ID % 10000))
address=$(address_of "${nodes[0]}"):$port

start_ray "${nodes[0]}" --head --port="$port" --include-dashboard=false
until pgrep -f "raylet.*--gcs-address=$address" > /dev/null; do
    kill -0 "${steps[0]}" 2> /dev/null || { echo "Ray's head did not start." >&2; exit 1; }
    sleep 1
done
# The sweep need not wait for these: each gets work as it joins.
for node in "${nodes[@]:1}"; do
    start_ray "$node" --address="$address"
done

python -m runner "$@" executor=ray executor.address="$address" &
sweep=$!
trap 'kill "$sweep"; wait "$sweep"' TERM INT
wait "$sweep"
