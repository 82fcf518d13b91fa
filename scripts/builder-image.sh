#!/usr/bin/env bash
# Makes a builder image for the Dockerfile from this Debian machine's own toolchain, for where no image registry can
# be reached. Needs buildah, and root.
#
# usage: scripts/builder-image.sh [NAME]
set -euo pipefail
cd "$(dirname "$0")/.."

name=${1:-localhost/haltline-builder}
container=$(buildah from scratch)
trap 'buildah rm "$container" >/dev/null' EXIT
root=$(buildah mount "$container")

# A C compiler, a static libc and a shell, with all that they depend on.
mkdir -p "$root"/usr/{bin,sbin,lib,lib64} "$root/tmp"
for folder in bin sbin lib lib64; do ln -s "usr/$folder" "$root/$folder"; done
apt-cache depends --recurse --installed --important gcc libc6-dev coreutils dash | grep '^[a-z]' | sort -u |
    { xargs dpkg --listfiles 2>/dev/null || true; } | grep -E '^/(usr/)?(bin|lib|lib64|include)/' |
    while read -r path; do if [[ -L $path || -f $path ]]; then echo "$path"; fi; done |
    tar --create --no-recursion --files-from - 2>/dev/null | tar --extract --keep-directory-symlink --directory "$root"
ln -sf gcc "$root/usr/bin/cc"

# Rust, and the crates of Cargo.lock, so that the build needs no network.
sysroot=$(rustc --print sysroot)
mkdir -p "$root/rust" "$root/cargo"
cp -a "$sysroot/bin" "$sysroot/lib" "$root/rust"
cargo vendor --quiet --locked "$root/cargo/vendor" >/dev/null
printf '[source.crates-io]\nreplace-with = "vendored"\n[source.vendored]\ndirectory = "/cargo/vendor"\n' \
    >"$root/cargo/config.toml"

buildah config --env PATH=/rust/bin:/usr/bin --env CARGO_HOME=/cargo "$container"
buildah commit --quiet --disable-compression "$container" "$name"
