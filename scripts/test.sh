#!/usr/bin/env bash
# Runs every test: Rust, then Python against the binary. It needs Rust and Python 3.11, and installs the Python packages
# into .venv. A test that needs more (HALTLINE_SHARED, chromium, haproxy, prometheus) says so and skips, unless CI is set.
set -euo pipefail
cd "$(dirname "$0")/.."

[ -x .venv/bin/python ] || python3 -m venv .venv
.venv/bin/python -m pip install --quiet --requirement requirements-dev.txt
export PATH="$PWD/.venv/bin:$PATH:/usr/sbin"

cargo test --locked
HALTLINE_BIN="$(cd "${CARGO_TARGET_DIR:-target}" && pwd)/debug/haltline" pytest --quiet
