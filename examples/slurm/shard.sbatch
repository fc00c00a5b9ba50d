#!/usr/bin/env bash
#SBATCH --job-name=linemeet
#SBATCH --requeue
#SBATCH --open-mode=append
# One shard. Arguments, from submit.sh: LINEMEET FOLDER SHARDS COMMAND...
# A requeued job goes on from its checkpoint.
set -euo pipefail
linemeet=$1 folder=$2 shards=$3 index=$SLURM_ARRAY_TASK_ID
shift 3

# It has one thread for each of its cores, unless the command says how many.
threads=${SLURM_CPUS_PER_TASK:-1}
for argument in "$@"; do
  case $argument in --threads | --threads=*) threads= ;; esac
done
exec "$linemeet" "$@" ${threads:+--threads "$threads"} --shard "$index/$shards" --out "$folder/shard-$index.json"
