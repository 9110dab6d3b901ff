# Most of the time of a source goes into the headers and templates that it shares with its
# neighbours, so several are compiled as one. The names in their anonymous namespaces must differ.

# sagitta_join_sources(<target> [<count>]): so many at a time, or all.
function(sagitta_join_sources target)
  set(count 0)
  if(ARGC GREATER 1)
    set(count ${ARGV1})
  endif()
  set_target_properties(${target} PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE ${count})
  target_compile_options(${target} PRIVATE $<$<CXX_COMPILER_ID:GNU>:-Wno-subobject-linkage>)
endfunction()

# sagitta_join_by_folder(<target>): those of each folder below the present one, with its subfolders.
function(sagitta_join_by_folder target)
  sagitta_join_sources(${target})
  set_target_properties(${target} PROPERTIES UNITY_BUILD_MODE GROUP)
  get_target_property(sources ${target} SOURCES)
  foreach(source ${sources})
    cmake_path(ABSOLUTE_PATH source OUTPUT_VARIABLE path)
    cmake_path(RELATIVE_PATH path)
    string(REGEX MATCH "^[^/]+/" folder ${path})
    string(MAKE_C_IDENTIFIER "in_${folder}" group)
    set_source_files_properties(${source} PROPERTIES UNITY_GROUP ${group})
  endforeach()
endfunction()
