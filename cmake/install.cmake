# What `cmake --install` and `cpack` deliver: the program, the library with its CMake package, and the manual.
include(GNUInstallDirs)
include(CMakePackageConfigHelpers)

target_include_directories(congest INTERFACE $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
set_target_properties(congest_algorithms PROPERTIES EXPORT_NAME algorithms)
install(TARGETS congestsim)
install(TARGETS congest congest_algorithms EXPORT congestsim-targets)
install(DIRECTORY include/congest TYPE INCLUDE)
install(DIRECTORY docs examples TYPE DOC OPTIONAL PATTERN __pycache__ EXCLUDE PATTERN build EXCLUDE)
install(FILES LICENSE README.md CHANGELOG.md CONTRIBUTING.md CITATION.cff TYPE DOC OPTIONAL)

# The library is static, so its users need the packages whose targets it links.
get_target_property(linked congest LINK_LIBRARIES)
list(FILTER linked EXCLUDE REGEX "BUILD_INTERFACE")
set(linked_packages "")
set(linked_debian_names "")
foreach(package debian_name IN ZIP_LISTS needed_packages needed_debian_names)
  if(linked MATCHES "(^|;)${package}::")
    list(APPEND linked_packages ${package})
    list(APPEND linked_debian_names ${debian_name})
  endif()
endforeach()

set(config_folder ${CMAKE_INSTALL_LIBDIR}/cmake/congestsim)
install(EXPORT congestsim-targets NAMESPACE congestsim:: DESTINATION ${config_folder})
configure_file(cmake/congestsim-config.cmake.in congestsim-config.cmake @ONLY)
write_basic_package_version_file(congestsim-config-version.cmake COMPATIBILITY SameMajorVersion)
install(FILES ${PROJECT_BINARY_DIR}/congestsim-config.cmake ${PROJECT_BINARY_DIR}/congestsim-config-version.cmake
              DESTINATION ${config_folder})

if(PROJECT_IS_TOP_LEVEL)
  set(CPACK_GENERATOR DEB)
  set(CPACK_PACKAGE_CONTACT "The congestsim developers")
  set(CPACK_PACKAGE_DESCRIPTION "The program, and the C++ library for writing algorithms of one's own.")
  set(CPACK_STRIP_FILES ON)
  set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
  set(CPACK_DEBIAN_PACKAGE_SECTION science)
  set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
  # A wide field of a message may be a boost::dynamic_bitset.
  list(APPEND linked_debian_names libboost-dev)
  list(JOIN linked_debian_names ", " CPACK_DEBIAN_PACKAGE_RECOMMENDS)
  include(CPack)
endif()
