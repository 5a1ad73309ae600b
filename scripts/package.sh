#!/usr/bin/env bash
# Installs missing packages, builds Pliant and writes a .deb and a .tar.gz: scripts/package.sh [FOLDER]
set -euo pipefail
# shellcheck source=scripts/common.sh
source "$(dirname "${BASH_SOURCE[0]}")/common.sh"

install_packages dpkg-dev file
build pliant
build pliant_shared
folder=${1:-$root/out/packages}
rm -rf "$build_dir/packages"
cpack --config "$build_dir/CPackConfig.cmake" -B "$build_dir/packages" >&2
mkdir -p "$folder"
cp -v "$build_dir"/packages/pliant* "$folder" >&2
