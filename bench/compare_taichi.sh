#!/usr/bin/env bash
# Installs Taichi, builds pliant and times the two on the dense block. Arguments go to compare_taichi.py.
set -euo pipefail
# shellcheck source=scripts/common.sh
source "$(dirname "${BASH_SOURCE[0]}")/../scripts/common.sh"

install_packages time
build pliant
python_tools bench-tools "$root/bench/requirements.txt"
"$build_dir/bench-tools/bin/python" "$root/bench/compare_taichi.py" "$build_dir/bin/pliant" "$@"
