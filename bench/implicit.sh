#!/usr/bin/env bash
# Builds Pliant, and compares implicit steps with explicit ones.
set -euo pipefail
# shellcheck source=scripts/common.sh
source "$(dirname "${BASH_SOURCE[0]}")/../scripts/common.sh"

install_packages python3
build pliant
python3 "$root/bench/implicit.py" "$build_dir/bin/pliant"
