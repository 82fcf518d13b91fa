#!/usr/bin/env bash
# Validates the Compose and Kubernetes files against their schemas, which come with the two Python packages:
#   pip install check-jsonschema kubernetes-validate
set -euo pipefail
cd "$(dirname "$0")/../deploy"

check-jsonschema --builtin-schema vendor.compose-spec compose.yaml
kubernetes-validate --strict kubernetes/*.yaml
