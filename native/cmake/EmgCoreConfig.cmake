# find_package(EmgCore) gives the target EmgCore::emgcore. The package can be moved as a whole.
if(NOT TARGET EmgCore::emgcore)
  get_filename_component(_emgcore_prefix "${CMAKE_CURRENT_LIST_DIR}/../../.." REALPATH)
  add_library(EmgCore::emgcore SHARED IMPORTED)
  set_target_properties(EmgCore::emgcore PROPERTIES
    IMPORTED_LOCATION "${_emgcore_prefix}/lib/libemgcore.so.0"
    IMPORTED_SONAME libemgcore.so.0
    INTERFACE_INCLUDE_DIRECTORIES "${_emgcore_prefix}/include")
  unset(_emgcore_prefix)
endif()
