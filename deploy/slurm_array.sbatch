#!/bin/bash
# A grid split over an array job, with no Ray between nodes. From an activated environment:
#
#   sbatch --array=0-15 deploy/slurm_array.sbatch outputs/shards +experiment=paper
#   python -m runner merge outputs/shards/* --output outputs/paper
#
# Submit it again to finish the shards that ran out of time, with SHARDS=16 if you list only some.
#SBATCH --job-name=compset-runner
#SBATCH --nodes=1
#SBATCH --ntasks=1
#SBATCH --cpus-per-task=8
#SBATCH --time=01:00:00
set -euo pipefail

folder=${1:?give the folder for the shards, then the settings of the sweep}
shift
index=${SLURM_ARRAY_TASK_ID:?submit this with --array=0-N}
shards=${SHARDS:-$SLURM_ARRAY_TASK_COUNT}

# With exec, SLURM's SIGTERM reaches the sweep, which stores what has finished.
exec python -m runner "$@" shard="$index/$shards" output="$folder/$index"
