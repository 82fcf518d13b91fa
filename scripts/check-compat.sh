#!/usr/bin/env bash
# Holds today's API to the release's: the messages by `buf breaking`, and the server by the release's own Python client
# and its tests. It needs git, buf, requirements-dev.txt and a built program: HALTLINE_BIN, or else the debug build.
set -euo pipefail
cd "$(dirname "$0")/.."

HALTLINE_BIN=$(realpath -e "${HALTLINE_BIN:-${CARGO_TARGET_DIR:-target}/debug/haltline}")
export HALTLINE_BIN

. scripts/unpack-release.sh

buf breaking proto --against "$old/proto"

cd "$old"
tests=clients/python/tests
left_out=(
    # It parses `haltline map --json` with the release's messages, and fails at any field that was added.
    "--deselect=$tests/test_maps.py::test_real_files_read_as_on_the_command_line"
    # They expect an object to be gone in the first frame that lacks it. It now counts for 0.5 s more.
    "--deselect=$tests/test_monitor.py::test_objects_left_out_are_kept_and_an_empty_list_clears_them"
    "--deselect=$tests/test_failover.py::test_an_update_survives_on_a_replica_with_other_defaults"
)
PYTHONPATH=$old/clients/python/src pytest --quiet "${left_out[@]}" \
    "$tests"/test_{access,aio,answers,docs,failover,local_server,maps,monitor}.py
