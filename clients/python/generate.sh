#!/usr/bin/env bash
# Writes src/haltline/v1 and src/haltline/_enums.py from proto/. Run it after every change to a .proto file.
# Generated code needs a runtime at least as new as its generator, so the generator is the oldest that we support.
set -euo pipefail
cd "$(dirname "$0")"
tools=$(mktemp -d)
trap 'rm -rf "$tools"' EXIT
python3 -m venv "$tools"
"$tools/bin/pip" install --quiet grpcio-tools==1.62.3 'setuptools<81'
rm -f src/haltline/v1/*_pb2*
protoc() { "$tools/bin/python" -m grpc_tools.protoc -I ../../proto "$@"; }
protoc --python_out=src --pyi_out=src ../../proto/haltline/v1/*.proto
protoc --grpc_python_out=src ../../proto/haltline/v1/service.proto
"$tools/bin/python" generate_enums.py >src/haltline/_enums.py
