# shellcheck shell=bash
# Installing and building, for the other scripts. Messages go to standard error.
#
#   PLIANT_BUILD_DIR   where to build (default: build/ in the checkout)
#   PLIANT_CMAKE_ARGS  further arguments for CMake, such as -DPLIANT_CUDA=OFF

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
build_dir=$(realpath -m "${PLIANT_BUILD_DIR:-$root/build}")

build_packages=(g++ cmake ninja-build libtbb-dev libxsimd-dev libeigen3-dev libcxxopts-dev libfmt-dev
  libspdlog-dev libtomlplusplus-dev nlohmann-json3-dev libassimp-dev libembree-dev libstb-dev
  libboost-context-dev zlib1g-dev libopenvdb-dev libnanovdb-dev libzstd-dev libxxhash-dev tetgen
  libopenmpi-dev openmpi-bin)

say() { echo "pliant: $*" >&2; }

# install_packages PACKAGE... installs those that are missing.
install_packages() {
  if ! command -v dpkg-query >/dev/null; then
    say "this is not Debian or Ubuntu, so nothing is installed; it needs the equivalents of: $*"
    return
  fi
  local package missing=() as_root=()
  for package in "$@"; do
    [[ $(dpkg-query -W -f '${Status}' "$package" 2>/dev/null) == *'ok installed'* ]] || missing+=("$package")
  done
  ((${#missing[@]} > 0)) || return 0
  if ((EUID != 0)); then
    if ! command -v sudo >/dev/null; then
      say "as root, please run: apt-get install ${missing[*]}"
      return 1
    fi
    as_root=(sudo)
  fi
  say "installing ${missing[*]}"
  "${as_root[@]}" apt-get update -qq >&2 || say "could not refresh every package list; trying with those at hand"
  "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "${missing[@]}" >&2
}

# python_tools NAME REQUIREMENTS makes the virtual environment $build_dir/NAME, unless it is up to date.
python_tools() {
  local environment=$build_dir/$1
  cmp -s "$2" "$environment/requirements.txt" && return
  install_packages python3 python3-venv
  python3 -m venv "$environment"
  "$environment/bin/pip" install --quiet --disable-pip-version-check -r "$2" >&2
  cp "$2" "$environment/requirements.txt"
}

# build TARGET [CMAKE_ARGUMENT...] configures when the arguments have changed, and builds.
build() {
  local target=$1 arguments
  shift
  read -r -a arguments <<<"${PLIANT_CMAKE_ARGS:-}"
  arguments=("$@" "${arguments[@]}")
  install_packages "${build_packages[@]}"
  # A folder that the user has configured keeps its generator.
  [[ -f $build_dir/CMakeCache.txt ]] || export CMAKE_GENERATOR=Ninja
  if [[ ! -f $build_dir/configured-with || $(<"$build_dir/configured-with") != "${arguments[*]}" ]]; then
    cmake -S "$root" -B "$build_dir" --log-level=WARNING "${arguments[@]}" >&2
    echo "${arguments[*]}" >"$build_dir/configured-with"
  fi
  if ! grep -q '^PLIANT_HAS_CUDA:INTERNAL=ON' "$build_dir/CMakeCache.txt"; then
    say "building without the CUDA toolkit: the cuda back end and its tests are left out; cpu, reference and cuda-emulated are all there"
  fi
  cmake --build "$build_dir" --target "$target" --parallel "$(nproc)" | sed -u '/^ninja: no work to do/d' >&2
}
