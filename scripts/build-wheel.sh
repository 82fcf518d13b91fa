#!/usr/bin/env bash
# Builds a Linux wheel that runs on glibc 2.17 and later, into dist/. It needs `pip install maturin ziglang`.
# Flags go to `maturin build`, in place of --release.
set -euo pipefail
cd "$(dirname "$0")/.."
[ $# -gt 0 ] || set -- --release

# Zig links against an old glibc. It does only the last link, so the compiled dependencies are those of `cargo build`.
target="${CARGO_TARGET_DIR:-$PWD/target}"
mkdir -p "$target"
linker="$(cd "$target" && pwd)/zig-cc"
printf '#!/bin/sh\nexec maturin zig cc -- -target %s-linux-gnu.2.17 "$@"\n' "$(uname -m)" >"$linker"
chmod +x "$linker"
maturin build --compatibility manylinux2014 --out "${WHEEL_DIR:-dist}" "$@" -- -C "linker=$linker"
