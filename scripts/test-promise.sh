#!/usr/bin/env bash
# The long run of the closed-loop test in tests/checks/promise, on all cores. It prints each seed that fails.
# usage: test-promise.sh [FROM:TO | SEED]    The default is 0:100000. One seed prints each of its frames.
set -euo pipefail
cd "$(dirname "$0")/.."

HALTLINE_EPISODES="${1:-0:100000}" cargo test --locked --release --test checks promise::an_ego_that_obeys -- --nocapture
