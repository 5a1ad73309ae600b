#!/usr/bin/env bash
# Runs the tests of scripts/test.sh under AddressSanitizer, its leak check and UBSan, in build-sanitized/.
# Arguments go to ctest. Any finding fails its test.
set -euo pipefail
# shellcheck source=scripts/common.sh
source "$(dirname "${BASH_SOURCE[0]}")/common.sh"

install_packages clang libclang-rt-dev llvm
export CXX=clang++ PLIANT_BUILD_DIR=$build_dir-sanitized
export PLIANT_CMAKE_ARGS="-DPLIANT_SANITIZE=ON -DPLIANT_CUDA=OFF -DPLIANT_BENCH=OFF ${PLIANT_CMAKE_ARGS:-}"
# A finding exits with 99, as tests expect the program to exit with 1, 2 and 3. Pliant reports a failed allocation
# itself, and one test expects a segmentation fault.
export ASAN_OPTIONS=exitcode=99:allocator_may_return_null=1:handle_segv=0
export LSAN_OPTIONS=suppressions=\"$root/tests/foreign_leaks.txt\":print_suppressions=0
export UBSAN_OPTIONS=exitcode=99:print_stacktrace=1
exec "$root/scripts/test.sh" "$@"
