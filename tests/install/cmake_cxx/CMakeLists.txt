# A user's MPI program in C++. scripts/check-install.sh sets LANGUAGES.
cmake_minimum_required(VERSION 3.16)
project(consumer ${LANGUAGES})

find_package(swdft REQUIRED COMPONENTS mpi)
configure_file(../consumer_mpi.c consumer_mpi.cpp COPYONLY)
add_executable(mpi ${CMAKE_CURRENT_BINARY_DIR}/consumer_mpi.cpp)
target_link_libraries(mpi PRIVATE swdft::mpi)
