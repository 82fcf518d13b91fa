#!/usr/bin/env bash
# Holds the Rust library to the release's, by `cargo semver-checks`. Cargo.toml names the two lints that are allowed.
# Unless the tool is on the path at this version, it is built into target/tools, which takes some minutes once.
set -euo pipefail
cd "$(dirname "$0")/.."
. scripts/unpack-release.sh

version=0.51.0
target=$(realpath -m "${CARGO_TARGET_DIR:-target}")
export PATH="$target/tools/bin:$PATH" CARGO_PROFILE_DEV_DEBUG=false CARGO_INCREMENTAL=0

if [ "$(cargo-semver-checks --version 2>/dev/null)" != "cargo-semver-checks $version" ]; then
    # Even its debug profile optimises the dependencies, which takes far longer than it saves.
    env -u CARGO_TARGET_DIR cargo install --quiet --locked --debug --root "$target/tools" \
        --config 'profile.dev.package."*".opt-level=0' "cargo-semver-checks@$version"
fi

# Both versions share their dependencies' builds, but also the name of rustdoc's output. So neither may count as up to
# date: today's output is deleted, and the release is in a new folder each time.
export CARGO_TARGET_DIR=$target/semver
rm -rf "$CARGO_TARGET_DIR/doc"
cargo-semver-checks semver-checks --baseline-root "$old" --release-type minor
