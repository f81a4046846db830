# The Python module. It links the same libraries as the program, and a build leaves the importable package in
# its folder `python`.
file(GLOB binding_sources CONFIGURE_DEPENDS congest/binding/*.cpp)
if(CONGEST_CPYTHON)
  # For the playground, the binding and the interpreter are one program.
  set(PYBIND11_NOPYTHON ON)
  find_package(pybind11 CONFIG REQUIRED)
  add_executable(congest_python ${binding_sources} congest/playground/python/main.cpp)
  target_include_directories(congest_python SYSTEM PRIVATE ${CONGEST_CPYTHON}/include)
  target_link_libraries(congest_python PRIVATE ${CONGEST_CPYTHON}/libpython.a)
  # The worker copies the started interpreter's memory into each new instance, so that must fit at once.
  target_link_options(congest_python PRIVATE -sINITIAL_MEMORY=32MB)
  # CPython's own JavaScript calls malloc.
  target_link_options(congest_python PRIVATE -sEXPORTED_FUNCTIONS=_main,_malloc,_start_python)
elseif(CMAKE_CROSSCOMPILING)
  # CMake would name the module after this machine's Python. Every Python imports the plain name.
  Python_add_library(congest_python MODULE ${binding_sources})
else()
  Python_add_library(congest_python MODULE WITH_SOABI ${binding_sources})
endif()
congest_compile_as_one(congest_python)
congest_allow_includes(congest_python congest/support congest/formats congest/compare congest/sweep congest/trace congest/graph
                       congest/engine congest/cli congest/binding)
target_link_libraries(congest_python PRIVATE congest_algorithms pybind11::headers congest_fmt_headers Boost::headers)
if(CONGEST_CPYTHON)
  target_compile_options(congest_python PRIVATE -Oz)
  return()
endif()

# The interpreter's own time dwarfs the binding's, so more optimisation would only slow the build.
target_compile_options(congest_python PRIVATE -O1)
set(package_folder ${PROJECT_BINARY_DIR}/python/congestsim)
set_target_properties(congest_python PROPERTIES OUTPUT_NAME _core LIBRARY_OUTPUT_DIRECTORY ${package_folder}
                                                CXX_VISIBILITY_PRESET hidden)

if(SKBUILD)
  install(TARGETS congest_python LIBRARY DESTINATION congestsim COMPONENT wheel)
else()
  set(package ${PROJECT_SOURCE_DIR}/congest/python/congestsim)
  file(GLOB_RECURSE package_files CONFIGURE_DEPENDS RELATIVE ${package} ${package}/*.py ${package}/*.pyi)
  foreach(name IN LISTS package_files)
    cmake_path(GET name PARENT_PATH parent)
    file(MAKE_DIRECTORY ${package_folder}/${parent})
    file(CREATE_LINK ${package}/${name} ${package_folder}/${name} SYMBOLIC COPY_ON_ERROR)
  endforeach()
endif()
