#!/usr/bin/env bash
# Runs every linter over the tracked files. It needs the build that scripts/test.sh makes.
set -euo pipefail
# shellcheck source=scripts/common.sh
source "$(dirname "${BASH_SOURCE[0]}")/common.sh"
cd "$root"

install_packages git clang-format clang-tidy shellcheck
python_tools lint-tools .ci/requirements.txt
tools=$build_dir/lint-tools/bin

say clang-format
git ls-files -z '*.cpp' '*.hpp' '*.cu' '*.cuh' | xargs -0 clang-format --dry-run --Werror

say shellcheck
git ls-files -z '*.sh' .ci/run | xargs -0 shellcheck --external-sources

say ruff and mypy
"$tools/ruff" check .
"$tools/ruff" format --check .
git ls-files -z '*.py' '*.pyi' ':!tests' | xargs -0 "$tools/mypy"

say clang-tidy
"$tools/python" scripts/tidy_database.py "$build_dir/compile_commands.json" "$build_dir/tidy" |
  xargs -d '\n' -n 1 -P "$(nproc)" clang-tidy --quiet --config-file=.clang-tidy -p "$build_dir/tidy" \
    --extra-arg=-Wno-unknown-warning-option --extra-arg=-Wreserved-identifier \
    --extra-arg=-Wno-error=reserved-identifier --extra-arg=-Wzero-as-null-pointer-constant 2>&1 |
  sed '/^[0-9]* warnings\? generated\.$/d'
say "all linters passed"
