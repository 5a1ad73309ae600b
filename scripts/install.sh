#!/usr/bin/env bash
# Installs missing packages, builds Pliant and installs it under a prefix: scripts/install.sh [PREFIX]
set -euo pipefail
# shellcheck source=scripts/common.sh
source "$(dirname "${BASH_SOURCE[0]}")/common.sh"

prefix=$(realpath -m "${1:-/usr/local}")
build pliant
build pliant_shared
as_owner=()
mkdir -p "$prefix" 2>/dev/null && [[ -w $prefix ]] || as_owner=(sudo)
"${as_owner[@]}" cmake --install "$build_dir" --prefix "$prefix" >/dev/null
# Left to root, this would stand in the way of the user's next install.
"${as_owner[@]}" rm -f "$build_dir/install_manifest.txt"
if [[ $prefix == /usr/local || $prefix == /usr ]]; then
  "${as_owner[@]}" /sbin/ldconfig || say "programs will find the library once root has run ldconfig"
fi
say "installed $prefix/bin/pliant"
