#!/usr/bin/env bash
# Installs missing packages, builds everything and runs the tests. Arguments go to ctest, as in -R physics.
set -euo pipefail
# shellcheck source=scripts/common.sh
source "$(dirname "${BASH_SOURCE[0]}")/common.sh"

install_packages libgtest-dev libgmock-dev
build all -DPLIANT_TESTS=ON
ctest --test-dir "$build_dir" --parallel "$(nproc)" --output-on-failure --no-tests=error "$@"
