#!/usr/bin/env bash
# Installs missing packages, builds pliant and passes the arguments to it. With none, it runs and renders a
# small scene into out/showcase.
set -euo pipefail
# shellcheck source=scripts/common.sh
source "$(dirname "${BASH_SOURCE[0]}")/common.sh"

build pliant
pliant=$build_dir/bin/pliant
if (($# > 0)); then exec "$pliant" "$@"; fi

"$pliant" run "$root/scenes/jelly_and_water.toml" -o "$root/out/showcase" --overwrite
"$pliant" render "$root/out/showcase"
