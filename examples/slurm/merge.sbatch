#!/usr/bin/env bash
#SBATCH --job-name=linemeet-merge
# Merges the shards. Arguments, from submit.sh: LINEMEET FOLDER SHARDS [OPTION...]
set -uo pipefail
linemeet=$1 folder=$2 options=("${@:4}") files=()
for ((index = 0; index < $3; index++)); do files+=("$folder/shard-$index.json"); done
trap 'rm -f "$folder"/result.*.part' EXIT

# merge_into FILE OPTION...   Ends the job unless the merge answers.
# With 0, 1 and 3 it has printed its rows. With 2 a shard is missing or unfinished, and the log says which.
# Anything else is a kill or a crash.
merge_into() {
  "$linemeet" merge "${files[@]}" ${options[@]+"${options[@]}"} "${@:2}" >"$1"
  status=$?
  [[ $status == [013] && -s $1 ]] && return
  echo "no result: merge ended with status $status" >&2
  exit $((status < 2 ? 2 : status))
}

merge_into "$folder/result.txt.part"
merge_into "$folder/result.json.part" --json
for kind in txt json; do mv "$folder/result.$kind.part" "$folder/result.$kind" || exit 2; done
exit "$status"
