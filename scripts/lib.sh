# shellcheck shell=bash
# Set-up shared by the scripts. Everything here writes to standard error, which keeps results pipeable.

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)

cores=$(getconf _NPROCESSORS_ONLN)
! command -v nproc >/dev/null || cores=$(nproc)

fail() {
  echo "error: $*" >&2
  exit 1
}

# Installs whichever Debian packages of the named lists in scripts/packages/ are missing. On another system, with no
# way to be root, or in the environment of environment.yml, it leaves the build to name what it cannot find.
install_packages() {
  local list package missing=() as_root=(env)
  command -v apt-get >/dev/null && command -v dpkg-query >/dev/null || return 0
  [[ ${CONDA_DEFAULT_ENV:-} != *congestsim ]] || return 0
  for list in "$@"; do
    while read -r package; do
      [[ $(dpkg-query -W -f '${db:Status-Status}\n' "$package" 2>/dev/null) == installed* ]] || missing+=("$package")
    done <"$root/scripts/packages/$list.txt"
  done
  ((${#missing[@]})) || return 0
  echo "Installing ${missing[*]}" >&2
  if ((EUID != 0)); then
    as_root=(sudo env)
    sudo true || { echo "That needs root. Going on with what is installed." >&2 && return; }
  fi
  quietly "${as_root[@]}" apt-get update
  quietly "${as_root[@]}" DEBIAN_FRONTEND=noninteractive apt-get install -y --no-install-recommends "${missing[@]}"
}

# Fails, naming them all, if the tools of a build are missing.
require_build_tools() {
  local lacking=""
  command -v cmake >/dev/null || lacking+=", CMake 3.25 or later"
  command -v ninja >/dev/null || command -v make >/dev/null || lacking+=", Ninja or Make"
  command -v "${CXX:-c++}" >/dev/null || command -v g++ >/dev/null || command -v clang++ >/dev/null ||
    lacking+=", a C++20 compiler (GCC or Clang)"
  [[ -z $lacking ]] || fail "the build needs ${lacking#, }. docs/install.md says how to get them with conda."
}

# Runs a command, and shows its output only if it fails.
quietly() {
  local output
  output=$("$@" 2>&1 </dev/null) || {
    echo "$output" >&2
    return 1
  }
}

# configure FOLDER [CMAKE_OPTION...]
configure() {
  require_build_tools
  local generator="Unix Makefiles"
  ! command -v ninja >/dev/null || generator=Ninja
  # A folder that was configured before keeps its generator.
  CMAKE_GENERATOR=$generator quietly cmake -S "$root" -B "$root/$1" "${@:2}"
}

# build FOLDER [TARGET...]
build() {
  cmake --build "$root/$1" --parallel "$cores" ${2:+--target} "${@:2}" >&2 </dev/null
}

# The same, with one line that counts the steps, and nothing at all if there is nothing to do.
build_with_progress() {
  local line log="" shown=""
  while IFS= read -r line; do
    log+=$line$'\n'
    [[ $line =~ ^\[\ *([0-9/%]+)\]\ (Building|Linking) ]] || continue
    shown=${BASH_REMATCH[1]}
    if [[ -t 2 ]]; then printf '\rBuilding: %s ' "$shown" >&2; else echo "Building: $shown" >&2; fi
  done < <(build "$@" 2>&1 && echo built)
  [[ -z $shown || ! -t 2 ]] || echo >&2
  [[ $log == *built$'\n' ]] || fail "the build failed:"$'\n'"$log"
}

install_python_tools() {
  virtual_environment .venv scripts/requirements.txt
}

# virtual_environment FOLDER REQUIREMENTS: makes the folder hold the Python tools that the file lists.
virtual_environment() {
  local folder=$1 wanted=$root/$2
  cmp -s "$wanted" "$root/$folder/requirements.txt" && return
  echo "Installing Python tools into $folder" >&2
  quietly python3 -m venv "$root/$folder"
  quietly "$root/$folder/bin/pip" install --requirement "$wanted"
  cp "$wanted" "$root/$folder/requirements.txt"
}

# Sets `conda` to the program that installs packages of conda-forge.
require_conda() {
  conda=$(command -v micromamba || command -v conda) ||
    fail "this script needs micromamba or conda on the PATH, and there is neither."
}

# conda_environment FOLDER [OPTION...] PACKAGE...: makes the folder hold exactly these.
conda_environment() {
  local folder=$root/$1
  [[ $(cat "$folder/asked.txt" 2>/dev/null) != "${*:2}" ]] || return 0
  require_conda
  echo "Installing packages of conda-forge into $1" >&2
  rm -rf "$folder"
  quietly "$conda" create --yes --prefix "$folder" --override-channels --channel conda-forge "${@:2}"
  echo "${*:2}" >"$folder/asked.txt"
}

# Runs a command in a network namespace of its own, which has only a loopback device.
offline() {
  unshare --map-root-user --net sh -c 'ip link set lo up && exec "$@"' - "$@"
}

# Prints the packages of environment.yml whose lines match the pattern.
conda_packages() {
  sed -n 's/^  - //p' "$root/environment.yml" | grep -E "$1"
}
