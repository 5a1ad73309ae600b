#!/usr/bin/env bash
# Runs the tests that scripts/test.sh leaves out for their length.
set -euo pipefail
here=$(dirname "${BASH_SOURCE[0]}")
exec "$here/test.sh" --exclude-regex '^$' --tests-regex "$(paste -sd '|' "$here/../tests/long_tests.txt")" "$@"
