# A user's CMake project. scripts/check-install.sh sets FORTRAN_SOURCE and WITH_MPI.
cmake_minimum_required(VERSION 3.16)
project(consumer C)
enable_testing()

function(consumer name source target)
  add_executable(${name} ${source})
  target_link_libraries(${name} PRIVATE ${target})
  add_test(NAME ${name} COMMAND ${name})
endfunction()

find_package(swdft 999 QUIET)
if(swdft_FOUND)
  message(FATAL_ERROR "a version from the future was accepted")
endif()
find_package(swdft QUIET COMPONENTS no_such_part)
if(swdft_FOUND)
  message(FATAL_ERROR "an unknown component was accepted")
endif()

find_package(swdft 0.1 REQUIRED COMPONENTS static)
consumer(shared ../consumer.c swdft::swdft)
consumer(static ../consumer.c swdft::static)

if(FORTRAN_SOURCE)
  enable_language(Fortran)
  find_package(swdft REQUIRED COMPONENTS fortran)
  consumer(fortran ${FORTRAN_SOURCE} swdft::fortran)
endif()

if(WITH_MPI)
  find_package(swdft REQUIRED COMPONENTS mpi)
  consumer(mpi ../consumer_mpi.c swdft::mpi)
endif()
