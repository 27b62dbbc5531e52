#!/usr/bin/env bash
# Runs a command with a Docker engine. Where none runs, root gets a private one in a network
# namespace of its own, which leaves the machine's network alone and reaches no registry.
set -euo pipefail

if [ "${1:-}" != --private ]; then
  if [ -n "${DOCKER_HOST:-}" ] || [ -S /var/run/docker.sock ]; then exec "$@"; fi
  if [ "$(id -u)" != 0 ] || ! command -v dockerd >/dev/null; then
    echo "No Docker engine is running. Start one, or run this as root with dockerd installed." >&2
    exit 3
  fi
  exec unshare --net --mount "$0" --private "$@"
fi
shift

folder=$(mktemp -d)
export DOCKER_HOST="unix://$folder/engine.sock"
ip link set lo up
dockerd --host "$DOCKER_HOST" --data-root "$folder/data" --exec-root "$folder/run" \
  --pidfile "$folder/pid" --iptables=false --ip 127.0.0.1 >"$folder/log" 2>&1 &
engine=$!

stop() {
  kill "$engine" 2>/dev/null && wait "$engine" || true
  umount "$folder/run/netns/default" "$folder/data" 2>/dev/null || true
  rm -rf "$folder"
}
trap stop EXIT

for _ in $(seq 300); do
  grep -q 'API listen on' "$folder/log" && break
  kill -0 "$engine" 2>/dev/null || break
  sleep 0.2
done
if ! grep -q 'API listen on' "$folder/log"; then
  echo "The Docker engine did not start:" >&2
  tail "$folder/log" >&2
  exit 3
fi
"$@"
