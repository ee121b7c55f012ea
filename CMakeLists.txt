cmake_minimum_required(VERSION 3.21)
project(meshscope VERSION 0.1.0 DESCRIPTION "Shader and mesh inspector" LANGUAGES C CXX)

option(MESHSCOPE_WINDOW "Build the Qt window" ON)
option(MESHSCOPE_TESTS "Build the tests" ON)
option(MESHSCOPE_WERROR "Treat warnings as errors" OFF)
option(MESHSCOPE_SANITIZE "Build with AddressSanitizer and UndefinedBehaviorSanitizer" OFF)
option(MESHSCOPE_FUZZ "Link the fuzz targets with libFuzzer (needs clang)" OFF)

if(NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()

set(CMAKE_C_STANDARD 11)
set(CMAKE_C_STANDARD_REQUIRED ON)
set(CMAKE_C_EXTENSIONS OFF)
set(CMAKE_CXX_STANDARD 17)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
set(CMAKE_LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
set(CMAKE_BUILD_RPATH_USE_ORIGIN ON)

include(GNUInstallDirs)
set(MESHSCOPE_HELPER_DIR ${CMAKE_INSTALL_LIBEXECDIR}/meshscope)
set(MESHSCOPE_SAMPLES_DIR ${CMAKE_INSTALL_DATADIR}/meshscope/samples)
# Programs find each other by relative paths, so an installation can be moved. In the build folder
# they stand side by side.
file(RELATIVE_PATH MESHSCOPE_LIB_TO_HELPERS ${CMAKE_INSTALL_FULL_LIBDIR}
     ${CMAKE_INSTALL_FULL_LIBEXECDIR}/meshscope)
file(RELATIVE_PATH MESHSCOPE_BIN_TO_HELPERS ${CMAKE_INSTALL_FULL_BINDIR}
     ${CMAKE_INSTALL_FULL_LIBEXECDIR}/meshscope)
file(RELATIVE_PATH MESHSCOPE_HELPERS_TO_SAMPLES ${CMAKE_INSTALL_FULL_LIBEXECDIR}/meshscope
     ${CMAKE_INSTALL_FULL_DATADIR}/meshscope/samples)
file(CREATE_LINK ${PROJECT_SOURCE_DIR}/samples ${PROJECT_BINARY_DIR}/samples SYMBOLIC)

add_compile_definitions(_GNU_SOURCE)
add_compile_options(-Wall -Wextra -Wconversion -fno-math-errno -fno-semantic-interposition)
if(MESHSCOPE_WERROR)
  add_compile_options(-Werror)
endif()
if(MESHSCOPE_SANITIZE)
  add_compile_options(-fsanitize=address,undefined -fno-sanitize-recover=all -fno-omit-frame-pointer)
  add_link_options(-fsanitize=address,undefined)
  add_compile_definitions(MESHSCOPE_SANITIZE)
endif()
if(MESHSCOPE_FUZZ)
  add_compile_options(-fsanitize=fuzzer-no-link)
endif()

find_package(PkgConfig REQUIRED)

add_subdirectory(renderer)
add_subdirectory(app)
if(MESHSCOPE_WINDOW)
  add_subdirectory(ui)
endif()
if(MESHSCOPE_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
