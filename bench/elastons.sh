#!/usr/bin/env bash
# Builds and runs the benchmark of elastons.
set -euo pipefail
# shellcheck source=scripts/common.sh
source "$(dirname "${BASH_SOURCE[0]}")/../scripts/common.sh"

install_packages libnanoflann-dev
build bench_elastons -DPLIANT_BENCH=ON
"$build_dir/bin/bench_elastons"
