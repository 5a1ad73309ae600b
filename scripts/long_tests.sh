#!/usr/bin/env bash
# Runs the tests that scripts/test.sh leaves out for their length.
set -euo pipefail
exec "$(dirname "${BASH_SOURCE[0]}")/test.sh" --exclude-regex '^$' --tests-regex '\.Long/' "$@"
