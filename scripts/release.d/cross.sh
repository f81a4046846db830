# shellcheck shell=bash disable=SC2154 # scripts/lib.sh sets `root` and `cores`.
# Cross-compiling with Zig, which brings Clang, libc++ and the C library of every target.

work=$root/build-release
tools=$work/tools/bin
licences=$work/THIRD-PARTY-LICENCES.txt

# Unpacks Debian's sources of zlib and Expat. No static build of Expat is published for Windows or for Arm.
fetch_library_sources() {
  local folder=$work/sources package suite suites
  [[ ! -d $folder/zlib || ! -d $folder/expat ]] || return 0
  rm -rf "$folder"
  mkdir -p "$folder/lists/partial"
  # These lists are private, so the system's own are not changed.
  local apt=(-o "Dir::Etc::SourceList=$folder/sources.list" -o Dir::Etc::SourceParts=- -o "Dir::Cache=$folder"
    -o "Dir::State::Lists=$folder/lists" -o "APT::Sandbox::User=$(id -un)")
  # shellcheck disable=SC2016 # apt fills these in.
  apt-get indextargets --no-release-info --format 'deb-src $(REPO_URI) $(RELEASE) $(COMPONENT)' \
    'Created-By: Packages' 'Component: main' | grep -E '/(debian|debian-security)/ ' | sort -u >"$folder/sources.list"
  quietly apt-get "${apt[@]}" update
  # The suite with the latest fixes comes first, but a mirror may lack its sources.
  mapfile -t suites < <(awk '{print ($3 ~ /security/ ? 0 : 1), $3}' "$folder/sources.list" | sort | cut -d' ' -f2)
  for package in zlib expat; do
    for suite in "${suites[@]}"; do
      (cd "$folder" && apt-get "${apt[@]}" source "$package/$suite" >/dev/null 2>&1) && break
    done
    mv "$folder/$package"-*/ "$folder/$package" 2>/dev/null || fail "apt-get cannot download the source of $package"
    echo "Using $(head -n 1 "$folder/$package/debian/changelog" | cut -d' ' -f1,2)" >&2
  done
}

# Gets the libraries that every target is built from, and gathers their licences. Sets `zig` to Zig's folder.
prepare_libraries() {
  local pins
  mapfile -t pins < <(conda_packages '[^>]=[0-9]')
  conda_environment build-release/headers --no-deps "${pins[@]}" "$(conda_packages boost | sed s/devel/headers/)"
  fetch_library_sources
  zig=$("$tools/python" -c 'import ziglang; print(ziglang.__path__[0])')
  [[ ! $licences -nt $work/headers/asked.txt ]] || return 0
  local package
  {
    licence zlib "$work/sources/zlib/LICENSE"
    licence Expat "$work/sources/expat/expat/COPYING"
    licence "Zig's runtime" "$zig/LICENSE"
    licence libc++ "$zig/lib/libcxx/LICENSE.TXT"
    licence musl "$zig/lib/libc/musl/COPYRIGHT"
    licence MinGW-w64 "$zig/lib/libc/mingw/COPYING"
    sed -n 's/.*"extracted_package_dir": "\(.*\)".*/\1/p' "$work"/headers/conda-meta/*.json | grep -vE 'doctest|devel' |
      while read -r package; do
        licence "$(basename "${package%-*}")" "$package"/info/licenses/*
      done
  } >"$licences.part"
  mv "$licences.part" "$licences"
}

# licence NAME FILE...
licence() {
  printf '\n======== %s ========\n\n' "$1"
  cat "${@:2}"
}

# static_library PREFIX NAME FOLDER OPTION...
static_library() {
  local file
  for file in "$3"/*.c; do
    quietly "$1/bin/cc" -fPIC -fvisibility=hidden -DNDEBUG -w "${@:4}" -c "$file" -o "$1/$2-${file##*/}.o"
  done
  quietly "$1/bin/ar" rcs "$1/lib/lib$2.a" "$1/$2"-*.o
}

# prepare_target TARGET: makes the compilers and the static libraries of a target, such as x86_64-linux-musl, and
# sets `cross_options` to the CMake options that use them.
prepare_target() {
  local target=$1 prefix=$work/$1/prefix system tool flags
  case $target in
    *-linux-*) system=Linux ;;
    *-windows-*) system=Windows ;;
    *-macos*) system=Darwin ;;
  esac
  # Zig builds its runtime libraries once for each way of linking, which takes minutes. So CMake's trials do not link.
  # shellcheck disable=SC2034 # For the caller.
  cross_options=("-DCMAKE_SYSTEM_NAME=$system" "-DCMAKE_SYSTEM_PROCESSOR=${target%%-*}"
    "-DCMAKE_CXX_COMPILER=$prefix/bin/c++" "-DCMAKE_AR=$prefix/bin/ar" "-DCMAKE_RANLIB=$prefix/bin/ranlib"
    -DCMAKE_CXX_COMPILER_ID_FLAGS_ALWAYS=-c -DCMAKE_TRY_COMPILE_TARGET_TYPE=STATIC_LIBRARY
    -DCMAKE_LINK_DEPENDS_USE_LINKER=OFF
    "-DCMAKE_PREFIX_PATH=$prefix;$work/headers" -DCMAKE_FIND_USE_CMAKE_SYSTEM_PATH=OFF
    -DCONGEST_TESTS=OFF -DCONGEST_MPI=OFF -DCONGEST_FETCH=OFF -DCONGEST_WERROR=ON)

  # A new version of Zig starts the target afresh.
  [[ ! $prefix/lib/libexpat.a -nt $work/tools/requirements.txt ]] || return 0
  rm -rf "${work:?}/$target"
  mkdir -p "$prefix"/{bin,include,lib}
  for tool in cc c++ ar ranlib; do
    flags=""
    # Zig keeps debugging information unless it is told not to.
    [[ $tool != c[c+]* ]] || flags="-target $target -O3 -s"
    # Apple's <math.h> asks for a part of <float.h>, after which libc++ would never include the rest. This gets all of it.
    [[ $system/$tool != Darwin/c++ ]] || flags+=" -U__STRICT_ANSI__ -include float.h"
    printf '#!/bin/sh\nexec "%s" %s %s "$@"\n' "$zig/zig" "$tool" "$flags" >"$prefix/bin/$tool"
    chmod +x "$prefix/bin/$tool"
  done
  # Zig builds its runtime at the first link, and on one core. So that starts now, beside the compiling.
  [[ $target == *-linux-gnu* ]] && flags=-shared || flags=""
  "$prefix/bin/c++" ${flags:+"$flags"} -x c++ - -o "$prefix/empty" <<<'int main() {}' >/dev/null 2>&1 &
  [[ $system != Darwin ]] || cp "$root/scripts/release.d/libiconv.tbd" "$prefix/lib"

  # The libraries' own CMake files do not work on Debian's copies.
  cp "$work"/sources/zlib/{zlib,zconf}.h "$work"/sources/expat/expat/lib/expat{,_external}.h "$prefix/include"
  # Unless fdopen is a macro, this zlib takes macOS for the classic Mac OS, which had none.
  static_library "$prefix" z "$work/sources/zlib" -DZ_HAVE_UNISTD_H -Dfdopen=fdopen
  : >"$prefix/include/expat_config.h"
  [[ $system != Windows ]] && flags=-DXML_DEV_URANDOM || flags=-DXML_STATIC
  static_library "$prefix" expat "$work/sources/expat/expat/lib" "-I$prefix/include" "$flags" -fno-strict-aliasing \
    -DBYTEORDER=1234 -DXML_CONTEXT_BYTES=1024 -DXML_{DTD,GE,NS}=1
}
