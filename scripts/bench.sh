#!/usr/bin/env bash
# Prints the rows of docs/performance.md from one run, in about five minutes after the build. Keep the machine idle.
# The libraries that are compared go into target/peers, and are no dependency of Haltline. Without HALTLINE_SHARED, only
# the generated scene is measured.
set -euo pipefail
cd "$(dirname "$0")/.."

busy_scene=()
if [ -n "${HALTLINE_SHARED:-}" ]; then
    busy_scene=("$HALTLINE_SHARED/bench/busy_intersection.json")
    [ -x target/peers/bin/python ] || python3 -m venv target/peers
    target/peers/bin/python -m pip install --quiet commonroad-drivability-checker==2025.4.0 shapely==2.2.0
    # Apart, since the peers hold protobuf back to a slower one.
    [ -x target/client/bin/python ] || python3 -m venv target/client
    target/client/bin/python -m pip install --quiet ./clients/python
    export HALTLINE_PEERS_PYTHON="$PWD/target/peers/bin/python"
fi
cargo bench --locked --no-run --bench checks --bench server

echo "| measure | Haltline | beside | ratio | target |"
echo "|---|---|---|---|---|"
cargo bench --quiet --bench checks
cargo bench --quiet --bench server -- "${busy_scene[@]}"
if [ -n "${HALTLINE_SHARED:-}" ]; then
    HALTLINE_BIN="${CARGO_TARGET_DIR:-target}/release/haltline" \
        target/client/bin/python benches/python_rows.py "$HALTLINE_SHARED/bench/python_cost.py"
fi
