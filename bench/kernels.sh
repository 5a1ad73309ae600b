#!/usr/bin/env bash
# Builds and runs the benchmarks of single kernels. Arguments go to Google Benchmark, as in
# --benchmark_filter=svd.
set -euo pipefail
# shellcheck source=scripts/common.sh
source "$(dirname "${BASH_SOURCE[0]}")/../scripts/common.sh"

install_packages libbenchmark-dev libnanoflann-dev
build bench_kernels -DPLIANT_BENCH=ON
"$build_dir/bin/bench_kernels" "$@"
