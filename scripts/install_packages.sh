#!/usr/bin/env bash
# Installs the packages that a build by CMake or by pip needs, and builds nothing.
set -euo pipefail
# shellcheck source=scripts/common.sh
source "$(dirname "${BASH_SOURCE[0]}")/common.sh"

install_packages "${build_packages[@]}" python3-dev python3-venv git
