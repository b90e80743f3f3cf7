#!/bin/bash
# Runs wrk against the example HTTP service on loopback. Reports failed requests, throughput, tail
# latency, and resident memory at 15 times. Fails if a request did, or the service did not stop well.
#
#   bench/http-load.sh SECONDS SCHEME [OPTION]...     SCHEME is a sleight binary or guile-3.0
#
# CONNECTIONS (32) and WORKERS (4) may be set in the environment.
set -euo pipefail

if [[ $# -lt 2 || ! $1 =~ ^[1-9][0-9]*$ ]]; then
  echo "usage: $0 SECONDS SCHEME [OPTION]..." >&2
  exit 2
fi
seconds=$1
shift
here=$(dirname "$0")
scratch=$(mktemp -d)
trap 'kill $(jobs -p) 2>/dev/null || true; rm -r "$scratch"' EXIT

touch "$scratch/log"
"$@" "$here/../examples/http/serve.scm" --port 0 --workers "${WORKERS:-4}" >"$scratch/log" &
service=$!
until url=$(grep -o 'http://127\.0\.0\.1:[0-9]*/' "$scratch/log"); do
  kill -0 $service
  sleep 0.1
done

wrk --threads 1 --connections "${CONNECTIONS:-32}" --duration "${seconds}s" --timeout 10s \
  --script "$here/http-load.lua" "$url" >"$scratch/wrk" &
load=$!

echo "seconds  resident MB"
start=$SECONDS
while [[ $((SECONDS - start)) -lt $seconds ]]; do
  sleep $(((seconds + 14) / 15))
  awk -v at=$((SECONDS - start)) '/^VmRSS/ { printf "%7d  %11.1f\n", at, $2 / 1024 }' \
    "/proc/$service/status"
done
wait $load
sed -n 's/^result: //p' "$scratch/wrk"

kill -TERM $service
wait $service
grep -q '^result: failed  *0$' "$scratch/wrk"
