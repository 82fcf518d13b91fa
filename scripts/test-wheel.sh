#!/usr/bin/env bash
# Builds the wheel, and tries it outside the checkout with no Rust on the path, beside old, new and crowded packages.
# It needs Linux, requirements-dev.txt, and micromamba for the other Pythons. The dev profile reuses the tests' build.
set -euo pipefail
cd "$(dirname "$0")/.."
root=$PWD
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

WHEEL_DIR=$work scripts/build-wheel.sh --profile dev
wheel=$(echo "$work"/*.whl)
auditwheel show "$wheel" | grep 'manylinux_2_17_'
awk '/^```python/ { inside = 1; next } inside && /^```/ { exit } inside' README.md >"$work/first.py"
cd "$work"

# The README's first example, the command and the demo, with an empty path.
python3 -m venv fresh
fresh/bin/pip install --quiet "$wheel"
env -i PATH=/nowhere fresh/bin/python first.py | grep '^0.00 s: stop'
env -i PATH=/nowhere fresh/bin/python -m haltline --version
env -i PATH=/nowhere fresh/bin/haltline demo >/dev/null

# From source. Into a folder, where pip puts the program in another place.
MATURIN_PEP517_ARGS="--profile dev" fresh/bin/pip install --quiet --no-deps --target built "$root"
fresh/bin/pip uninstall --quiet --yes haltline
env -i PATH=/nowhere PYTHONPATH=built fresh/bin/python first.py | grep '^0.00 s: stop'

# try NAME PYTHON PACKAGE...: the client's tests against the installed package.
try() {
    local name=$1 python=$2
    shift 2
    uv venv --quiet --python "$python" "$name"
    uv pip install --quiet --python "$name" "${wheel}[gym]" pytest "$@"
    uv pip check --python "$name"
    # These tests look for the program themselves.
    env -i PATH="$work/$name/bin" "$name/bin/pytest" --quiet --config-file=/dev/null --rootdir="$work" -W ignore \
        "$root"/clients/python/tests/test_{aio,answers,failover,fleet,gym,manners,monitor,rank}.py
}

for version in 3.10 3.15; do
    micromamba create --quiet --yes --prefix "$work/python$version" --channel conda-forge "python=$version" >/dev/null
done
try oldest python3.10/bin/python \
    grpcio==1.62.0 gymnasium==1.0.0 numpy==1.23.0 protobuf==3.20.2 PyYAML==6.0 typing_extensions==4.6.0
try newest python3.15/bin/python
try crowded fresh/bin/python \
    commonroad-io==2026.1 eclipse-sumo==1.28.0 highway-env==1.12.2 metadrive-simulator==0.4.3 traci==1.28.0
crowded/bin/python -c 'import commonroad.common.file_reader, haltline, highway_env, metadrive, traci'
