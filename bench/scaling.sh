#!/usr/bin/env bash
# Builds Pliant, and measures how MPM scales with threads, size, distance and ranks. Arguments go to scaling.py.
set -euo pipefail
# shellcheck source=scripts/common.sh
source "$(dirname "${BASH_SOURCE[0]}")/../scripts/common.sh"

install_packages python3 time
build pliant
python3 "$root/bench/scaling.py" "$build_dir/bin/pliant" "$@"
