# Most of a small file's build time goes to the same few headers, and the engines' hot paths are inlined across their
# files. So a target's sources are compiled as one unit.
function(congest_compile_as_one target)
  set_target_properties(${target} PROPERTIES UNITY_BUILD ${CONGEST_UNITY} UNITY_BUILD_BATCH_SIZE 0)
endfunction()

# The same with a unit for each folder.
function(congest_compile_by_folder target)
  set_target_properties(${target} PROPERTIES UNITY_BUILD ${CONGEST_UNITY} UNITY_BUILD_MODE GROUP)
  get_target_property(sources ${target} SOURCES)
  foreach(source IN LISTS sources)
    cmake_path(GET source PARENT_PATH path)
    cmake_path(GET path FILENAME folder)
    set_source_files_properties(${source} PROPERTIES UNITY_GROUP ${folder})
  endforeach()
endfunction()

# Lets the target include the public headers and those of the named source folders, and no others. Each folder is
# reached through a link in the build tree, so the project's root is never on the include path.
function(congest_allow_includes target)
  target_include_directories(${target} PRIVATE ${PROJECT_SOURCE_DIR}/include)
  foreach(folder IN LISTS ARGN)
    cmake_path(GET folder FILENAME name)
    set(view ${PROJECT_BINARY_DIR}/layers/${name})
    cmake_path(GET folder PARENT_PATH parent)
    file(MAKE_DIRECTORY ${view}/${parent})
    file(CREATE_LINK ${PROJECT_SOURCE_DIR}/${folder} ${view}/${folder} SYMBOLIC RESULT failure)
    if(failure)
      # On a file system without links, the build goes ahead unchecked.
      set(view ${PROJECT_SOURCE_DIR})
    endif()
    target_include_directories(${target} PRIVATE ${view})
  endforeach()
endfunction()

# congest_layer(NAME [USES layer...] [LINKS library...] [WITHOUT file_or_folder])
# Makes the object library congest_NAME of the sources under congest/NAME, and adds NAME to `congest_layers`.
function(congest_layer name)
  cmake_parse_arguments(PARSE_ARGV 1 layer "" "WITHOUT" "USES;LINKS")
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/congest/${name}/*.cpp)
  if(layer_WITHOUT)
    list(FILTER sources EXCLUDE REGEX "/congest/${name}/${layer_WITHOUT}(/|$)")
  endif()
  add_library(congest_${name} OBJECT ${sources})
  congest_compile_as_one(congest_${name})
  # The playground carries the library twice, so a layer is made smaller the less time a run spends in it.
  if(EMSCRIPTEN AND name MATCHES "^(viewer|explore|formats)$")
    target_compile_options(congest_${name} PRIVATE -Os)
  elseif(EMSCRIPTEN AND NOT name MATCHES "^(support|graph|engine)$")
    target_compile_options(congest_${name} PRIVATE -Oz)
  endif()
  set(folders ${name} ${layer_USES})
  list(TRANSFORM folders PREPEND congest/)
  congest_allow_includes(congest_${name} ${folders})
  target_link_libraries(congest_${name} PRIVATE congest_fmt_headers ${layer_LINKS})
  set_target_properties(congest_${name} PROPERTIES CONGEST_USES "${layer_USES}")
  set(congest_layers ${congest_layers} ${name} PARENT_SCOPE)
endfunction()

# Links the named layers into the target, with the libraries that they list.
function(congest_link_layers target)
  foreach(name IN LISTS ARGN)
    target_link_libraries(${target} PRIVATE $<BUILD_INTERFACE:congest_${name}>)
  endforeach()
endfunction()
