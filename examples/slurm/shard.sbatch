#!/usr/bin/env bash
#SBATCH --job-name=linemeet
#SBATCH --requeue
#SBATCH --open-mode=append
# One shard. Arguments, from submit.sh: LINEMEET FOLDER SHARDS COMMAND...
# A requeued job goes on from its checkpoint.
set -euo pipefail
linemeet=$1 folder=$2 shards=$3 index=$SLURM_ARRAY_TASK_ID
shift 3
exec "$linemeet" "$@" --threads "${SLURM_CPUS_PER_TASK:-1}" \
  --shard "$index/$shards" --out "$folder/shard-$index.json"
