cmake_minimum_required(VERSION 3.25)
project(congestsim VERSION 0.2.0 LANGUAGES CXX
        DESCRIPTION "A simulator of distributed minimum-spanning-tree algorithms that counts every bit")

option(CONGEST_TESTS "Build the tests and examples" ${PROJECT_IS_TOP_LEVEL})
option(CONGEST_BENCH "Build the benchmarks, which need ns-3" OFF)
option(CONGEST_FUZZ "Build the readers' fuzz targets, which need Clang" OFF)
option(CONGEST_MPI "Let sweep share its runs under mpirun, if MPI is installed" ON)
option(CONGEST_UNITY "Compile each layer as one unit, for a quicker full build" ON)
option(CONGEST_WERROR "Treat warnings as errors" OFF)
set(CONGEST_SANITIZE "" CACHE STRING "Sanitizers to build with, such as address,undefined or thread")
set(CONGEST_CPYTHON "" CACHE PATH "CPython for WebAssembly, as scripts/playground builds it")

include(cmake/compiler.cmake)
include(cmake/dependencies.cmake)
include(cmake/layers.cmake)
include(cmake/viewer_page.cmake)

# The core. It links only libraries that consist of headers, and those of the system.
set(other_platform windows)
if(WIN32)
  set(other_platform posix)
endif()
congest_layer(support LINKS nlohmann_json::nlohmann_json FastFloat::fast_float Threads::Threads ${CMAKE_DL_LIBS}
                            ${iconv} congest_hwy_headers WITHOUT platform/${other_platform})
congest_layer(graph   USES support LINKS Boost::headers)
congest_layer(ranks   USES support WITHOUT plugin.cpp)
congest_layer(engine  USES support graph ranks LINKS Boost::headers)
congest_layer(report  USES support graph ranks engine LINKS Boost::headers)
congest_layer(viewer  USES support graph ranks engine report LINKS Eigen3::Eigen)
congest_layer(explore USES support graph ranks engine)
set(congest_core_layers ${congest_layers})

congest_layer(formats USES support graph LINKS Boost::headers Eigen3::Eigen nlohmann_json::nlohmann_json
                                               ZLIB::ZLIB EXPAT::EXPAT)
congest_layer(trace   USES support graph ranks engine report LINKS nlohmann_json::nlohmann_json ZLIB::ZLIB)
congest_layer(audit   USES support graph ranks engine report trace LINKS Boost::headers)
congest_layer(compare USES support graph ranks engine report formats)
congest_layer(sweep   USES support graph ranks engine report formats)
congest_layer(plot    USES support graph ranks engine report formats sweep LINKS Eigen3::Eigen)
congest_layer(cli     USES ${congest_layers} LINKS CLI11::CLI11 WITHOUT main.cpp)

congest_embed_viewer_page(congest_viewer)
# These two configure their libraries' headers for themselves.
set_source_files_properties(congest/support/fmt.cpp congest/support/vector_kernels.cpp PROPERTIES
                            SKIP_UNITY_BUILD_INCLUSION ON)
# The vector code that a compiler makes of the hash unasked is slower than the plain loop.
set_source_files_properties(congest/support/scalar_kernels.cpp PROPERTIES COMPILE_OPTIONS -fno-tree-vectorize)
if(WIN32)
  # The macros of <windows.h> must not reach other code.
  congest_compile_by_folder(congest_support)
endif()

add_library(congest STATIC)
add_library(congestsim::congest ALIAS congest)
congest_link_layers(congest ${congest_layers})
target_link_libraries(congest PRIVATE Threads::Threads ZLIB::ZLIB EXPAT::EXPAT ${CMAKE_DL_LIBS} ${iconv})
target_compile_features(congest PUBLIC cxx_std_20)
target_include_directories(congest PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>)

# Algorithms see the public headers and each other, and nothing of the library's insides.
file(GLOB_RECURSE algorithm_sources CONFIGURE_DEPENDS algorithms/*.cpp)
add_library(congest_algorithms STATIC ${algorithm_sources})
add_library(congestsim::algorithms ALIAS congest_algorithms)
# In one unit they would use up GCC's allowance for inlining, which slows the sending of a message.
congest_compile_by_folder(congest_algorithms)
congest_allow_includes(congest_algorithms algorithms)
target_link_libraries(congest_algorithms PUBLIC congest PRIVATE $<BUILD_INTERFACE:Boost::headers>)

add_executable(congestsim congest/cli/main.cpp)
target_link_libraries(congestsim PRIVATE congest_algorithms)

# A wheel cannot count on the machine's MPI, and the sanitizers would report MPI's own leaks.
if(CONGEST_MPI AND LINUX AND NOT SKBUILD AND NOT CONGEST_SANITIZE)
  include(cmake/mpi.cmake)
endif()
if(congest_with_python OR CONGEST_CPYTHON)
  include(cmake/python.cmake)
endif()
include(cmake/install.cmake)

if(CONGEST_TESTS)
  enable_testing()
  add_subdirectory(examples/cpp examples)
  add_subdirectory(tests)
endif()
if(CONGEST_BENCH)
  add_subdirectory(tests/bench)
endif()
if(CONGEST_FUZZ)
  add_subdirectory(tests/fuzz)
endif()
