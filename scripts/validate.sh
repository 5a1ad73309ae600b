#!/usr/bin/env bash
# Builds pliant and checks scenes/validation/ against experiments. Arguments go to validate.py.
set -euo pipefail
# shellcheck source=scripts/common.sh
source "$(dirname "${BASH_SOURCE[0]}")/common.sh"

build pliant
python_tools plot-tools "$root/scripts/requirements.txt"
mkdir -p "$root/out"
"$build_dir/plot-tools/bin/python" "$root/scripts/validate.py" "$build_dir/bin/pliant" --plot "$root/out/validation.png" "$@"
