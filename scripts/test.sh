#!/usr/bin/env bash
# Installs missing packages, builds everything and runs the tests. Arguments go to ctest, as in -R physics.
# Those that tests/long_tests.txt matches are left to scripts/long_tests.sh.
set -euo pipefail
# shellcheck source=scripts/common.sh
source "$(dirname "${BASH_SOURCE[0]}")/common.sh"

install_packages libgtest-dev libgmock-dev chromium ffmpeg libbenchmark-dev libnanoflann-dev python3-dev
python_tools test-tools "$root/tests/requirements.txt"
python=$build_dir/test-tools/bin/python
build all -DPLIANT_TESTS=ON -DPLIANT_BENCH=ON -DPLIANT_PYTHON=ON "-DPLIANT_TEST_PYTHON=$python" "-DPython_EXECUTABLE=$python"
ctest --test-dir "$build_dir" --parallel "$(nproc)" --output-on-failure --no-tests=error \
  --exclude-regex "$(paste -sd '|' "$root/tests/long_tests.txt")" "$@"
