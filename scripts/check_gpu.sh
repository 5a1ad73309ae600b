#!/usr/bin/env bash
# For the owner of an NVIDIA GPU: validates the cuda back end and then times it. The report is also written to
# out/gpu-report.txt.
set -euo pipefail
# shellcheck source=scripts/common.sh
source "$(dirname "${BASH_SOURCE[0]}")/common.sh"
pliant=$build_dir/bin/pliant

report() {
  "$pliant" info
  # Stops here, with the reason, if there is no GPU to use. The tests would only skip it.
  for scene in dense_block thin_splash mixed_materials; do
    "$pliant" validate "$root/bench/scenes/$scene.toml" --backend cuda --set simulation.cell_size=0.03
  done
  "$pliant" validate "$root/bench/scenes/plastic_cube.toml" --backend cuda --set simulation.cell_size=0.1
  "$root/scripts/test.sh" -R '^(device|solvers|embedding)\.'
  "$pliant" bench --backend cuda
  "$pliant" bench --backend cuda --coarsen 0.5
  "$pliant" bench --backend cpu
}

build pliant
mkdir -p "$root/out"
report 2>&1 | tee "$root/out/gpu-report.txt"
