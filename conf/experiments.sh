#!/usr/bin/env bash
# Makes the figures of docs/experiments.md. Run it from the project's root, with the parts to make:
#   conf/experiments.sh learn budgeting sphere
set -euo pipefail

# The paper's method, at a budget for two cores.
small=(--set dataset.totalTime=null --set dataset.timePerInstance=null --set dataset.count=12
  --set dataset.paper.level=3 --set dataset.paper.dives=15
  --set train.trees=30 --set train.depth=12 --set train.bins=32)

learn() {
  local work=(--jobs 2 --work runs/courses)
  ./kadapt benchmark --table real-days,drifting --time-limit 2130ms "${work[@]}"
  ./kadapt benchmark --table parts --match 'crews|couriers|depots' "${work[@]}"
}

# Arguments: the settings of the paper's method, and then SIZE:K:INSTANCES:TIME for each row.
compare() {
  local name=$1 row size k count time
  ./kadapt dataset --config "conf/$name.conf" "${small[@]}" --out "runs/$name"
  ./kadapt train --config "conf/$name.conf" "${small[@]}" --out "runs/$name"
  for row in "${@:2}"; do
    IFS=: read -r size k count time <<<"$row"
    ./kadapt evaluate --config "conf/$name.conf" --out "runs/$name-$size-$k" \
      --set "evaluate.instances.size=$size" --set "evaluate.k=$k" --set "evaluate.count=$count" \
      --set "evaluate.timeLimit=$time" --set evaluate.level=null \
      --set 'evaluate.strategies=[random, least-violated, guided]' \
      --model "paper=runs/$name/model" --model ours=built-in
  done
}

budgeting() { compare paper 10:6:24:1s {20,30}:{6,4}:24:2s; }

sphere() { compare paper-sphere 20:6:24:500ms 40:{6,4}:24:500ms 60:{6,4}:24:2s; }

for part in "${@:?name a part: learn, budgeting or sphere}"; do
  case $part in
    learn | budgeting | sphere) "$part" ;;
    *) echo "unknown part '$part'" >&2 && exit 2 ;;
  esac
done
