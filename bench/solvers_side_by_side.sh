#!/usr/bin/env bash
# Builds Pliant, and runs one scene under each solver for solids. Arguments go to solvers_side_by_side.py.
set -euo pipefail
# shellcheck source=scripts/common.sh
source "$(dirname "${BASH_SOURCE[0]}")/../scripts/common.sh"

install_packages python3
build pliant
python3 "$root/bench/solvers_side_by_side.py" "$build_dir/bin/pliant" "$@"
