# shellcheck shell=bash
# To be sourced. Unpacks the release into the folder $old, which goes when the script ends; or ends the script.

release=031783289634e3cf4edf9a6f5dea43729234f3ca

has_release() { git cat-file -e "$release^{commit}" 2>/dev/null; }
has_release || git fetch --quiet --unshallow || true
if ! has_release; then
    echo "SKIPPED: this copy has no history with the release, commit $release, so nothing was compared." >&2
    exit 0
fi
old=$(mktemp -d)
trap 'rm -rf "$old"' EXIT
git archive "$release" | tar --extract --directory "$old"
