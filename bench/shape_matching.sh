#!/usr/bin/env bash
# Builds and runs the benchmark of shape matching. The large scene is N by N copies of the small one: 10 by 10,
# unless an argument gives N.
set -euo pipefail
# shellcheck source=scripts/common.sh
source "$(dirname "${BASH_SOURCE[0]}")/../scripts/common.sh"

install_packages libbenchmark-dev libnanoflann-dev
build bench_solvers -DPLIANT_BENCH=ON
"$build_dir/bin/bench_solvers" shape_matching "$@"
