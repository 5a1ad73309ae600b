#!/usr/bin/env bash
# Installs the last commit in every way that docs/install.md gives, removes the source and the builds, and runs a
# scene with each. It builds three times, in a temporary folder, and installs nothing of Pliant's on the system.
set -euo pipefail
# shellcheck source=scripts/common.sh
source "$(dirname "${BASH_SOURCE[0]}")/common.sh"

"$root/scripts/install_packages.sh"
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"
git clone --quiet "$root" source
cp -r source/examples .
# pip's builds get the same settings, and the same build folder, so that a compiler cache can serve all three.
export PLIANT_BUILD_DIR=$work/source/build CMAKE_ARGS=${PLIANT_CMAKE_ARGS:-} SKBUILD_BUILD_DIR=build

say "installing and packaging"
source/scripts/install.sh "$work/installed"
source/scripts/package.sh "$work/packages"
dpkg-deb --extract packages/pliant_*.deb deb
mkdir tar && tar -xf packages/pliant-*.tar.gz -C tar --strip-components=1
rm -rf source/build

say "building a wheel"
python3 -m venv wheel
wheel/bin/pip wheel --quiet --no-deps --wheel-dir packages ./source
wheel/bin/pip install --quiet packages/pliant-*.whl

say "installing from git"
python3 -m venv git
git/bin/pip install --quiet "git+file://$work/source"
rm -rf source

for prefix in installed deb/usr tar wheel git; do
  say "the command, from $prefix"
  "$prefix/bin/pliant" init "$prefix/drop" --quiet
  "$prefix/bin/pliant" run "$prefix/drop.toml" -o "$prefix/out" --frames 2 --quiet
  "$prefix/bin/pliant" render "$prefix/out" --quiet --no-movie
  test -s "$prefix/out/preview/frame_0002.png"
  cmp installed/out/ball/frame_0002.vtu "$prefix/out/ball/frame_0002.vtu"
done
for prefix in installed deb/usr tar; do
  say "a CMake project, from $prefix"
  cmake -S examples/cpp -B "$prefix/project" -G Ninja "-DCMAKE_PREFIX_PATH=$work/$prefix" >/dev/null
  cmake --build "$prefix/project" >/dev/null
  "$prefix/project/press"
done
for environment in wheel git; do
  say "Python, from $environment"
  "$environment/bin/python" examples/press.py
done
du -h packages/*
say "every installation runs"
