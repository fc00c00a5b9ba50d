#!/usr/bin/env bash
# Runs `linemeet exhaust` or `linemeet search` as a Slurm job array, with a job that merges the shards.
#
#   examples/slurm/submit.sh FOLDER SHARDS exhaust known-distance-finite --graph cycle --nodes 12
#
# FOLDER must be on a file system that all nodes share. It gets the shards, the logs, and the answer as
# result.txt and result.json. If a job is killed or runs out of time, submit the same line again.
#
# Each job asks for the command's --max-memory, by default 2 GB, and for a margin. So linemeet stops itself, with
# its checkpoint written, before Slurm would kill it.
#
#   LINEMEET   the binary [default: linemeet, from PATH]
#   CPUS       the cores of each shard [default: the command's --threads, or 1]
#   SBATCH_PARTITION, SBATCH_ACCOUNT, SBATCH_TIMELIMIT and the like are read by sbatch itself.
#   SBATCH_MEM_PER_NODE or SBATCH_MEM_PER_CPU replaces the request for memory.
set -euo pipefail

MARGIN_MEBIBYTES=256

refuse() {
  echo "$0: $*" >&2
  exit 2
}

# value_of FLAG ARGUMENT...   Prints the flag's value, whether a space or = comes before it.
value_of() {
  local flag=$1
  while shift && [ $# -gt 0 ]; do
    case $1 in
      "$flag") echo "${2:-}" ;;
      "$flag"=*) echo "${1#*=}" ;;
    esac
  done
}

# mebibytes SIZE   Rounds a size such as 500MB up to Slurm's unit. linemeet counts in powers of 1000.
mebibytes() {
  LC_ALL=C awk -v size="$1" 'BEGIN {
    size = toupper(size)
    if (size !~ /^ *[0-9.]+ *([KMGT]B?|B) *$/ || size + 0 <= 0) exit 1
    match(size, /[KMGTB]/)
    bytes = size * 1000 ^ index("KMGT", substr(size, RSTART, 1))
    printf "%d\n", (bytes + 2 ^ 20 - 1) / 2 ^ 20
  }'
}

if [ $# -lt 4 ] || ! [[ $2 =~ ^[1-9][0-9]*$ ]]; then
  echo "usage: $0 FOLDER SHARDS exhaust|search ALGORITHM [OPTION...]" >&2
  exit 2
fi
here=$(dirname "$0") folder=$1 shards=$2
shift 2
# The jobs get it as an argument, since a site may pass on no environment (SBATCH_EXPORT=NONE).
linemeet=$(command -v "${LINEMEET:-linemeet}") ||
  refuse "cannot find linemeet; install it, or set LINEMEET to the binary"
[ -z "$(value_of --shard "$@")$(value_of --out "$@")" ] ||
  refuse "each job gets its own --shard and --out; leave them out"

threads=$(value_of --threads "$@")
max_memory=$(value_of --max-memory "$@")
memory=$(mebibytes "${max_memory:-2GB}") ||
  refuse "--max-memory $max_memory is not an amount of memory; write one like 500MB or 8GB"
if [ -z "${SBATCH_MEM_PER_NODE:-}${SBATCH_MEM_PER_CPU:-}" ]; then
  export SBATCH_MEM_PER_NODE=$((memory + MARGIN_MEBIBYTES))M
fi

mkdir -p "$folder"
rm -f "$folder/result.txt" "$folder/result.json"

array=$(sbatch --parsable --array="0-$((shards - 1))" --cpus-per-task="${CPUS:-${threads:-1}}" \
  --output="$folder/shard-%a.log" "$here/shard.sbatch" "$linemeet" "$folder" "$shards" "$@")
array=${array%%;*}
# Not afterok: a shard that finds a violation exits with 1, and merge itself names the shards that failed.
merge=$(sbatch --parsable --dependency="afterany:$array" --output="$folder/merge.log" \
  "$here/merge.sbatch" "$linemeet" "$folder" "$shards" ${max_memory:+"--max-memory=$max_memory"})
echo "job $array runs $shards shards; job ${merge%%;*} then writes $folder/result.txt"
