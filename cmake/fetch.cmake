# The header-only libraries, which the build downloads if they are not installed. environment.yml has the same versions.
option(CONGEST_FETCH "Download header-only libraries that are not installed" ON)

# congest_pin(PACKAGE TARGET HEADERS URL SHA256)
# HEADERS is the archive's folder of headers, by the name that an #include uses. With the variables CONGEST_URL_<PACKAGE>
# and CONGEST_SHA256_<PACKAGE>, a mirror or another version takes the place of the pinned one.
macro(congest_pin package target headers url sha256)
  set(pinned_target_${package} ${target})
  set(pinned_headers_${package} ${headers})
  if(NOT CONGEST_URL_${package})
    set(CONGEST_URL_${package} ${url})
  endif()
  if(NOT CONGEST_SHA256_${package})
    set(CONGEST_SHA256_${package} ${sha256})
  endif()
endmacro()

congest_pin(Boost Boost::headers boost https://archives.boost.io/release/1.91.0/source/boost_1_91_0.tar.bz2
            de5e6b0e4913395c6bdfa90537febd9028ea4c0735d2cdb0cd9b45d5f51264f5)
congest_pin(CLI11 CLI11::CLI11 include/CLI https://github.com/CLIUtils/CLI11/archive/v2.7.2.tar.gz
            46eef3101da70852ec7af026e09d485ccee81813331c8c6052d39344443b83da)
congest_pin(doctest doctest::doctest doctest https://github.com/onqtam/doctest/archive/v2.5.2.zip
            988fd276cd1c2786790776cd8d9715766d21b45718256bff123a30379a6352a7)
congest_pin(Eigen3 Eigen3::Eigen Eigen https://gitlab.com/libeigen/eigen/-/archive/5.0.1/eigen-5.0.1.tar.gz
            e9c326dc8c05cd1e044c71f30f1b2e34a6161a3b6ecf445d56b53ff1669e3dec)
congest_pin(FastFloat FastFloat::fast_float include/fast_float
            https://github.com/fastfloat/fast_float/archive/v8.1.0.tar.gz
            4bfabb5979716995090ce68dce83f88f99629bc17ae280eae79311c5340143e1)
congest_pin(fmt fmt::fmt include/fmt https://github.com/fmtlib/fmt/archive/12.2.0.tar.gz
            8b852bb5aa6e7d8564f9e81394055395dd1d1936d38dfd3a17792a02bebd7af0)
congest_pin(hwy hwy::hwy hwy https://github.com/google/highway/archive/refs/tags/1.4.0.tar.gz
            e72241ac9524bb653ae52ced768b508045d4438726a303f10181a38f764a453c)
congest_pin(nlohmann_json nlohmann_json::nlohmann_json include/nlohmann
            https://github.com/nlohmann/json/archive/v3.12.0.tar.gz
            4b92eb0c06d10683f7447ce9406cb97cd4b453be18d7279320f7b2f025c10187)
congest_pin(pybind11 pybind11::headers include/pybind11 https://github.com/pybind/pybind11/archive/v3.1.0.tar.gz
            ef712655692a2e9bf7bb7874c022564a45f91d847ddee987e720cd9e28849665)

# Defines the package's target from its pinned archive, or sets `obstacle` to why it cannot. Nothing in the archive
# is run.
function(congest_fetch package obstacle)
  set(url ${CONGEST_URL_${package}})
  set(wanted ${CONGEST_SHA256_${package}})
  set(headers ${pinned_headers_${package}})
  string(SUBSTRING ${wanted} 0 8 version)
  set(folder ${PROJECT_BINARY_DIR}/fetched/${package}-${version})
  if(NOT EXISTS ${folder})
    message(STATUS "Downloading ${url}")
    set(partial ${folder}.part)
    file(REMOVE_RECURSE ${partial})
    file(DOWNLOAD ${url} ${partial}/archive STATUS status TLS_VERIFY ON INACTIVITY_TIMEOUT 30)
    list(POP_FRONT status failed)
    if(NOT failed)
      file(SHA256 ${partial}/archive found)
      if(NOT found STREQUAL wanted)
        set(failed ON)
        set(status "its SHA-256 is ${found}, and not ${wanted}")
      endif()
    endif()
    if(failed)
      set(${obstacle} "The download of ${url} failed: ${status}\n" PARENT_SCOPE)
      return()
    endif()
    file(ARCHIVE_EXTRACT INPUT ${partial}/archive DESTINATION ${partial}/files PATTERNS "*/${headers}/*")
    file(GLOB extracted ${partial}/files/*/${headers})
    cmake_path(GET headers FILENAME name)
    file(MAKE_DIRECTORY ${partial}/include)
    file(RENAME ${extracted} ${partial}/include/${name})
    file(RENAME ${partial}/include ${folder})
    file(REMOVE_RECURSE ${partial})
  endif()
  add_library(${pinned_target_${package}} INTERFACE IMPORTED)
  target_include_directories(${pinned_target_${package}} INTERFACE ${folder})
endfunction()
