#!/usr/bin/env bash
# Builds Pliant, and times fem, rigid, hair and cloth. Arguments go to coupled.py.
set -euo pipefail
# shellcheck source=scripts/common.sh
source "$(dirname "${BASH_SOURCE[0]}")/../scripts/common.sh"

install_packages python3
build pliant
python3 "$root/bench/coupled.py" "$build_dir/bin/pliant" "$@"
