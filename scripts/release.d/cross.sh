# shellcheck shell=bash disable=SC2154 # scripts/lib.sh sets `root` and `cores`.
# Cross-compiling with Zig, which brings Clang, libc++ and the C library of every target.

# shellcheck source=scripts/release.d/libraries.sh
source "$root/scripts/release.d/libraries.sh"

tools=$work/tools/bin
licences=$work/THIRD-PARTY-LICENCES.txt

# Gathers the licences of all that a program contains. Sets `zig` to Zig's folder.
prepare_zig() {
  zig=$("$tools/python" -c 'import ziglang; print(ziglang.__path__[0])')
  {
    library_licences
    licence "Zig's runtime" "$zig/LICENSE"
    licence libc++ "$zig/lib/libcxx/LICENSE.TXT"
    licence musl "$zig/lib/libc/musl/COPYRIGHT"
    licence MinGW-w64 "$zig/lib/libc/mingw/COPYING"
  } >"$licences"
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
    -DCMAKE_LINK_DEPENDS_USE_LINKER=OFF "-DCMAKE_PREFIX_PATH=$prefix;$work/headers" "${release_options[@]}")

  # A new version of Zig starts the target afresh.
  [[ ! $prefix/lib/libexpat.a -nt $work/tools/requirements.txt ]] || return 0
  rm -rf "${work:?}/$target"
  mkdir -p "$prefix"/{bin,lib}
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
  build_libraries "$prefix" "$system"
}

# mac_module_linker TARGET: prints the path of a script that links Python's module in Zig's place. Zig would export
# parts of its libc++, and macOS would mix them with those of the system's own.
mac_module_linker() {
  local prefix=$work/$1/prefix runtime
  # Zig says where its runtime is as it links.
  runtime=$(ZIG_VERBOSE_LINK=1 "$prefix/bin/c++" -shared -x c++ - -o "$prefix/empty.dylib" <<<'' 2>&1 |
    grep '^zig ld' | grep -oE '\S+\.a\b' | xargs)
  # This linker is older than one of the processors in the list.
  sed 's/arm64e\.x1-/arm64e-/g' "$zig/lib/libc/darwin/libSystem.tbd" >"$prefix/lib/libSystem.tbd"
  cat >"$prefix/bin/link-module" <<END
#!/bin/sh
shift
exec clang-19 -target ${1/macos./apple-macos} -fuse-ld=lld -nostdlib "\$@" $runtime "$prefix/lib/libSystem.tbd" \\
  -Wl,-exported_symbol,_PyInit__core,-dead_strip,-no_fixup_chains,-x
END
  chmod +x "$prefix/bin/link-module"
  echo "$prefix/bin/link-module"
}
