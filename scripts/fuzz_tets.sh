#!/usr/bin/env bash
# Fuzzes the readers of tetrahedral meshes under AddressSanitizer and UBSan.
#
#   scripts/fuzz_tets.sh [SECONDS [LIBFUZZER_OPTION...]]
#
# The corpus, and any input that fails, are kept in fuzz/ in the build folder.
set -euo pipefail
# shellcheck source=scripts/common.sh
source "$(dirname "${BASH_SOURCE[0]}")/common.sh"

install_packages clang libclang-rt-dev libfmt-dev libtbb-dev
folder=$build_dir/fuzz
mkdir -p "$folder/corpus"

say "building the fuzzer"
printf '#include "geometry/%s.cpp"\n' gmsh_file input_file medit_file tet_file tet_fuzzer tet_mesh tetgen_file \
  value_stream vtk_file word_lines >"$folder/fuzzer.cpp"
clang++ -std=c++20 -O1 -g -D_GLIBCXX_ASSERTIONS -fsanitize=fuzzer,address,undefined -fno-sanitize-recover=all \
  -I"$root/include" -I"$root/host" -I"$root/tests" "$folder/fuzzer.cpp" -lfmt -ltbb -o "$folder/fuzzer"

"$folder/fuzzer" "$folder/corpus" -max_total_time="${1:-300}" -max_len=4096 -timeout=5 -malloc_limit_mb=64 \
  -artifact_prefix="$folder/" -print_final_stats=1 "${@:2}"
