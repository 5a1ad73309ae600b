#!/usr/bin/env bash
# Installs Taichi, builds pliant and times the two on three scenes. Arguments go to compare_taichi.py.
set -euo pipefail
# shellcheck source=scripts/common.sh
source "$(dirname "${BASH_SOURCE[0]}")/../scripts/common.sh"

build pliant
python_tools bench-tools "$root/bench/requirements.txt"
"$build_dir/bench-tools/bin/python" "$root/bench/compare_taichi.py" "$build_dir/bin/pliant" "$@"
