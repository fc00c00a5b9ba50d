#!/usr/bin/env bash
#SBATCH --job-name=linemeet
#SBATCH --requeue
#SBATCH --open-mode=append
# One shard. Arguments, from submit.sh: FOLDER SHARDS COMMAND...
# A requeued job goes on from its checkpoint.
set -euo pipefail
folder=$1 shards=$2 index=$SLURM_ARRAY_TASK_ID
shift 2
exec "$LINEMEET" "$@" --threads "${SLURM_CPUS_PER_TASK:-1}" \
  --shard "$index/$shards" --out "$folder/shard-$index.json"
