file(GLOB_RECURSE test_sources CONFIGURE_DEPENDS *_test.cpp)
file(GLOB support_sources CONFIGURE_DEPENDS support/*.cpp)
list(REMOVE_ITEM support_sources ${test_sources})
add_executable(congest_tests ${test_sources} ${support_sources})
congest_compile_by_folder(congest_tests)
set_source_files_properties(support/main.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
target_include_directories(congest_tests PRIVATE ${PROJECT_SOURCE_DIR})
target_link_libraries(congest_tests PRIVATE congest_algorithms doctest::doctest congest_fmt_headers Boost::headers
                                            Eigen3::Eigen)
# From Clang 22 on, doctest would name a test by its line, which is not unique when files are compiled as one.
target_compile_definitions(congest_tests PRIVATE DOCTEST_CONFIG_SUPER_FAST_ASSERTS DOCTEST_COUNTER=__COUNTER__)
# Test code runs once, so optimising it costs more time than it saves.
target_compile_options(congest_tests PRIVATE -O0)
set_target_properties(congest_tests PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})

# One CTest entry per file. Tests name their data relative to the project's root. No test can mark itself as skipped;
# those of the suite "long" have commands of their own.
function(congest_add_test name file)
  add_test(NAME ${name} COMMAND congest_tests --source-file=*tests/${file} --no-skip --test-suite-exclude=long
           WORKING_DIRECTORY ${PROJECT_SOURCE_DIR})
  set_tests_properties(${name} PROPERTIES FAIL_REGULAR_EXPRESSION "test cases: +0 " ENVIRONMENT "${ARGN}")
endfunction()
foreach(source IN LISTS test_sources)
  file(RELATIVE_PATH name ${CMAKE_CURRENT_SOURCE_DIR} ${source})
  congest_add_test(${name} ${name})
endforeach()

# The program takes a lower instruction set for one that the processor lacks, so only those that it has are tested.
set(vector_levels baseline)
if(EXISTS /proc/cpuinfo)
  file(STRINGS /proc/cpuinfo cpu_flags REGEX "^flags" LIMIT_COUNT 1)
endif()
if(cpu_flags MATCHES " avx2")
  list(APPEND vector_levels avx2)
endif()
if(cpu_flags MATCHES " avx512bw")
  list(APPEND vector_levels avx512)
endif()
foreach(level IN LISTS vector_levels)
  congest_add_test(vectors/${level} support/kernels_test.cpp CONGEST_VECTOR=${level})
endforeach()

# It counts allocations in glibc's own way, which a sanitizer's would replace.
include(CheckCXXSourceCompiles)
check_cxx_source_compiles("#include <cstdlib>\nint main() { return __GLIBC__; }" congest_has_glibc)
if(congest_has_glibc AND NOT CONGEST_SANITIZE)
  add_executable(memory_peaks memory/peaks.cpp)
  target_include_directories(memory_peaks PRIVATE ${PROJECT_SOURCE_DIR})
  target_link_libraries(memory_peaks PRIVATE congest_algorithms congest_fmt_headers)
  add_test(NAME memory/peaks COMMAND memory_peaks)
endif()

# The public headers are open to every layer, so it takes a linker to see a call into a layer that is not listed.
file(CONFIGURE OUTPUT generated/empty_main.cpp CONTENT "int main() {}\n")
add_library(empty_main OBJECT ${CMAKE_CURRENT_BINARY_DIR}/generated/empty_main.cpp)
foreach(name IN LISTS congest_layers)
  add_executable(links_${name} $<TARGET_OBJECTS:empty_main>)
  get_target_property(used congest_${name} CONGEST_USES)
  congest_link_layers(links_${name} ${name} ${used})
endforeach()
# tests/test_layout.py looks at the libraries that this one loads.
add_executable(links_core $<TARGET_OBJECTS:empty_main> $<TARGET_OBJECTS:congest_algorithms>)
congest_link_layers(links_core ${congest_core_layers})

# The C++ programs of each release, built against today's library.
file(GLOB released_sources CONFIGURE_DEPENDS compat/*/cpp/*.cpp)
foreach(source IN LISTS released_sources)
  string(REGEX MATCH "([^/]+)/cpp/([^/]+)\\.cpp$" matched ${source})
  set(target compat_${CMAKE_MATCH_1}_${CMAKE_MATCH_2})
  add_executable(${target} ${source})
  target_link_libraries(${target} PRIVATE congestsim::algorithms)
  target_compile_options(${target} PRIVATE -O0)
  set_target_properties(${target} PROPERTIES OUTPUT_NAME ${CMAKE_MATCH_2}
                                             RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/compat/${CMAKE_MATCH_1})
endforeach()

add_executable(faulty cli/programs/faulty.cpp)
target_link_libraries(faulty PRIVATE congestsim::congest)
target_compile_options(faulty PRIVATE -O0)

# The Python tests drive the built program as a user would. `scripts/test` provides their interpreter.
set(CONGEST_TEST_PYTHON ${PROJECT_SOURCE_DIR}/.venv/bin/python CACHE FILEPATH "A Python that has pytest")
file(GLOB python_tests CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} test_*.py cli/test_*.py
     viewer/test_*.py)
foreach(name IN LISTS python_tests ITEMS python compat)
  add_test(NAME ${name} COMMAND ${CONGEST_TEST_PYTHON} -m pytest -q tests/${name}
           WORKING_DIRECTORY ${PROJECT_SOURCE_DIR})
  set_tests_properties(${name} PROPERTIES ENVIRONMENT CONGEST_BUILD=${PROJECT_BINARY_DIR} LABELS python)
endforeach()
# The longest start first, so that no core is idle at the end.
set_tests_properties(python viewer/test_playing.py viewer/test_drawing.py PROPERTIES COST 100)
