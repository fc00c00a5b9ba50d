#!/usr/bin/env bash
# Runs `linemeet exhaust` or `linemeet search` as a Slurm job array, with a job that merges the shards.
#
#   examples/slurm/submit.sh FOLDER SHARDS exhaust known-distance-finite --graph cycle --nodes 12
#
# FOLDER must be on a file system that all nodes share. It gets the shards, the logs, and the answer as
# result.txt and result.json. If a job is killed or runs out of time, submit the same line again.
#
#   LINEMEET   the binary [default: linemeet, from PATH]
#   CPUS       the cores of each shard [default: 1]
#   SBATCH_PARTITION, SBATCH_ACCOUNT, SBATCH_TIMELIMIT and the like are read by sbatch itself.
set -euo pipefail

if [ $# -lt 4 ] || ! [[ $2 =~ ^[1-9][0-9]*$ ]]; then
  echo "usage: $0 FOLDER SHARDS exhaust|search ALGORITHM [OPTION...]" >&2
  exit 2
fi
here=$(dirname "$0") folder=$1 shards=$2
shift 2
# The jobs get it as an argument, since a site may pass on no environment (SBATCH_EXPORT=NONE).
linemeet=$(command -v "${LINEMEET:-linemeet}") || {
  echo "$0: cannot find linemeet; install it, or set LINEMEET to the binary" >&2
  exit 2
}
mkdir -p "$folder"
rm -f "$folder/result.txt" "$folder/result.json"

array=$(sbatch --parsable --array="0-$((shards - 1))" --cpus-per-task="${CPUS:-1}" \
  --output="$folder/shard-%a.log" "$here/shard.sbatch" "$linemeet" "$folder" "$shards" "$@")
array=${array%%;*}
# Not afterok: a shard that finds a violation exits with 1, and merge itself names the shards that failed.
merge=$(sbatch --parsable --dependency="afterany:$array" \
  --output="$folder/merge.log" "$here/merge.sbatch" "$linemeet" "$folder" "$shards")
echo "job $array runs $shards shards; job ${merge%%;*} then writes $folder/result.txt"
