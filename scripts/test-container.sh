#!/usr/bin/env bash
# Builds the Dockerfile with buildah, starts the image, and runs the conformance cases against it. Needs root.
#
# usage: scripts/test-container.sh SHARED [BUILDER]
#   SHARED   the folder with conformance.py and its cases
#   BUILDER  the builder image; without it, scripts/builder-image.sh makes one from this machine's toolchain
set -euo pipefail
image=localhost/haltline:test

if [[ ${1:-} != --run ]]; then
    shared=$(realpath "${1:?name the folder with conformance.py}")
    cd "$(dirname "$0")/.."
    builder=${2:-localhost/haltline-builder}
    [[ -n ${2:-} ]] || scripts/builder-image.sh "$builder"
    # Only Docker's image format keeps a HEALTHCHECK.
    buildah bud --isolation chroot --format docker --build-arg "BUILDER=$builder" --tag "$image" .
    # In a network of its own, the image's ports are free and reach no one else.
    exec unshare --net scripts/test-container.sh --run "$shared"
fi

shared=$2
ip link set lo up
container=$(buildah from --pull-never "$image")
log=$(mktemp)
trap 'kill "${server:-}" 2>/dev/null || true; buildah rm "$container" >/dev/null; rm "$log"' EXIT
root=$(buildah mount "$container")
expect() { "${@:2}" || { echo "failed: $1" >&2; cat "$log" >&2; exit 1; }; echo "ok: $1"; }
setting() { buildah inspect --type image --format "{{range .Docker.Config.$1}}{{.}} {{end}}" "$image"; }
inside() { buildah run --isolation chroot "$container" -- "$@"; }
read -ra command <<<"$(setting Entrypoint) $(setting Cmd)"
read -ra healthcheck <<<"$(setting Healthcheck.Test)"
is_healthy() { inside "${healthcheck[@]:1}" >/dev/null 2>&1; }
is_unhealthy() { ! is_healthy; }

bytes=$(du --summarize --bytes "$root" | cut -f1)
expect "$bytes bytes is under 25 MB" test "$bytes" -lt 25000000
expect "unhealthy before the start" is_unhealthy

inside "${command[@]}" >"$log" 2>&1 &
runner=$!
for _ in {1..50}; do is_healthy && break || sleep 0.2; done
server=$(ss --no-header --listening --tcp --processes 'sport = 50051' | grep -oP 'pid=\K[0-9]+' | head -1)
expect "healthy" is_healthy
expect "listens on all interfaces" grep -qF 'listening on [::]:50051' "$log"
expect "not root" test "$(stat --format %u "/proc/$server")" -ne 0

for cases in "$shared"/cases*/; do
    expect "$cases" python3 "$shared/conformance.py" "$root/haltline" --cases "$cases" --server 127.0.0.1:50051
done
kill -TERM "$server"
expect "exits 0 at SIGTERM" wait "$runner"
