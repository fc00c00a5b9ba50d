#!/usr/bin/env bash
#SBATCH --job-name=linemeet-merge
# Merges the shards. Arguments, from submit.sh: FOLDER SHARDS
set -uo pipefail
folder=$1 files=()
for ((index = 0; index < $2; index++)); do files+=("$folder/shard-$index.json"); done

table=$("$LINEMEET" merge "${files[@]}")
status=$?
# With 2, a shard is missing or unfinished, and the log says which.
if [ $status -ne 2 ]; then
  printf '%s\n' "$table" >"$folder/result.txt"
  "$LINEMEET" merge "${files[@]}" --json >"$folder/result.json"
fi
exit $status
