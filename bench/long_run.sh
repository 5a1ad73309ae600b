#!/usr/bin/env bash
# Builds pliant, and measures what a long run costs. Arguments go to long_run.py.
set -euo pipefail
# shellcheck source=scripts/common.sh
source "$(dirname "${BASH_SOURCE[0]}")/../scripts/common.sh"

install_packages python3
build pliant
python3 "$root/bench/long_run.py" "$build_dir/bin/pliant" "$@"
