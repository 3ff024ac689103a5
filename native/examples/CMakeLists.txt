# cmake -S THIS_FOLDER -B out -DCMAKE_PREFIX_PATH=THE_PACKAGE && cmake --build out
cmake_minimum_required(VERSION 3.16)
project(emgcore_examples C)
find_package(EmgCore 0.2 REQUIRED)

function(add_example name source)
  add_executable(${name} ${source})
  target_link_libraries(${name} PRIVATE EmgCore::emgcore ${ARGN} $<$<BOOL:${UNIX}>:m>)
  emgcore_copy_runtime(${name})
endfunction()

add_example(fatigue fatigue.c)
add_example(motor_units motor_units.c)

include(CheckLanguage)
check_language(CXX)
if(CMAKE_CXX_COMPILER)
  enable_language(CXX)
  find_package(Threads REQUIRED)
  add_example(threads threads.cpp Threads::Threads)
  target_compile_features(threads PRIVATE cxx_std_17)
endif()
