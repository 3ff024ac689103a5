# find_package(EmgCore) gives the target EmgCore::emgcore, and on Linux EmgCore::emgcore_static. The package can be moved
# as a whole. Set EmgCore_STATIC_CPU_PATH to x86-64-v3 or x86-64-v4 first for a tuned static build, which needs such a CPU.
#
# The shared library needs the folder of tuned builds beside it, which EmgCore_CPU_PATHS_DIR names. These bring both:
#   emgcore_copy_runtime(<target>)     on Windows, beside a program after each build; elsewhere it runs without them
#   emgcore_install_runtime(<folder>)  into a folder of the installation; it needs CMake 3.21
get_filename_component(_emgcore_prefix "${CMAKE_CURRENT_LIST_DIR}/../../.." REALPATH)
if(WIN32)
  set(EmgCore_CPU_PATHS_DIR "${_emgcore_prefix}/bin/cpu-paths")
else()
  set(EmgCore_CPU_PATHS_DIR "${_emgcore_prefix}/lib/glibc-hwcaps")
endif()

if(NOT TARGET EmgCore::emgcore)
  add_library(EmgCore::emgcore SHARED IMPORTED)
  set_target_properties(EmgCore::emgcore PROPERTIES INTERFACE_INCLUDE_DIRECTORIES "${_emgcore_prefix}/include"
    EMGCORE_CPU_PATHS_DIR "${EmgCore_CPU_PATHS_DIR}")
  if(WIN32)
    set_target_properties(EmgCore::emgcore PROPERTIES
      IMPORTED_LOCATION "${_emgcore_prefix}/bin/emgcore.dll"
      IMPORTED_IMPLIB "${_emgcore_prefix}/lib/emgcore.lib")
  else()
    set_target_properties(EmgCore::emgcore PROPERTIES
      IMPORTED_LOCATION "${_emgcore_prefix}/lib/libemgcore.so.@VERSION@"
      IMPORTED_SONAME libemgcore.so.0)
  endif()
endif()

if(NOT WIN32 AND NOT TARGET EmgCore::emgcore_static)
  set(_emgcore_archive libemgcore)
  if(EmgCore_STATIC_CPU_PATH)
    string(APPEND _emgcore_archive "-${EmgCore_STATIC_CPU_PATH}")
  endif()
  add_library(EmgCore::emgcore_static STATIC IMPORTED)
  set_target_properties(EmgCore::emgcore_static PROPERTIES
    IMPORTED_LOCATION "${_emgcore_prefix}/lib/${_emgcore_archive}.a"
    INTERFACE_INCLUDE_DIRECTORIES "${_emgcore_prefix}/include"
    INTERFACE_LINK_LIBRARIES "dl;rt;m;pthread")
  unset(_emgcore_archive)
endif()
unset(_emgcore_prefix)

function(emgcore_copy_runtime target)
  if(WIN32)
    get_target_property(tuned EmgCore::emgcore EMGCORE_CPU_PATHS_DIR)
    add_custom_command(TARGET ${target} POST_BUILD VERBATIM
      COMMAND "${CMAKE_COMMAND}" -E copy_if_different "$<TARGET_FILE:EmgCore::emgcore>" "$<TARGET_FILE_DIR:${target}>")
    foreach(path x86-64-v3 x86-64-v4)
      set(folder "$<TARGET_FILE_DIR:${target}>/cpu-paths/${path}")
      add_custom_command(TARGET ${target} POST_BUILD VERBATIM
        COMMAND "${CMAKE_COMMAND}" -E make_directory "${folder}"
        COMMAND "${CMAKE_COMMAND}" -E copy_if_different "${tuned}/${path}/emgcore_simd.dll" "${folder}")
    endforeach()
  endif()
endfunction()

function(emgcore_install_runtime folder)
  install(IMPORTED_RUNTIME_ARTIFACTS EmgCore::emgcore DESTINATION "${folder}")
  get_target_property(tuned EmgCore::emgcore EMGCORE_CPU_PATHS_DIR)
  if(EXISTS "${tuned}")
    install(DIRECTORY "${tuned}" DESTINATION "${folder}" FILES_MATCHING PATTERN "*emgcore_simd.*")
  endif()
endfunction()
