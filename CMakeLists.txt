cmake_minimum_required(VERSION 3.20)
project(forebear LANGUAGES CXX)

set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(FOREBEAR_SANITIZE "" CACHE STRING "Sanitizers to build with, such as address,undefined")

find_package(Threads REQUIRED)
set(PYBIND11_FINDPYTHON ON)
find_package(pybind11 CONFIG REQUIRED)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS cpp/*.cpp src/*.cpp)
pybind11_add_module(_core NO_EXTRAS ${sources})
target_include_directories(_core PRIVATE cpp)
target_link_libraries(_core PRIVATE Threads::Threads)

if(MSVC)
  target_compile_options(_core PRIVATE /fp:precise /wd4068 /wd5030)
else()
  # Without fused multiply-add, every vector path rounds alike and gives the same bits.
  target_compile_options(_core PRIVATE -Wall -Wextra -ffp-contract=off -fno-math-errno
                                       -fno-trapping-math -fopenmp-simd)
endif()

if(FOREBEAR_SANITIZE)
  target_compile_options(_core PRIVATE -fsanitize=${FOREBEAR_SANITIZE} -fno-sanitize-recover=all
                                       -O2 -g1 -D_GLIBCXX_ASSERTIONS)
  target_link_options(_core PRIVATE -fsanitize=${FOREBEAR_SANITIZE})
endif()

install(TARGETS _core DESTINATION forebear)
