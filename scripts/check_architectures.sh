#!/usr/bin/env bash
# Compiles the kernels for every default GPU architecture, with register spills as errors. CI compiles for one.
set -euo pipefail
# shellcheck source=scripts/common.sh
source "$(dirname "${BASH_SOURCE[0]}")/common.sh"

build_dir=$build_dir/architectures
build pliant_cuda -DPLIANT_WERROR=ON
