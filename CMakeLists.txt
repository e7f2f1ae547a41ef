# Builds bddsmith with Cargo, and gives the targets bddsmith::bddsmith and bddsmith::static.
cmake_minimum_required(VERSION 3.16)

file(STRINGS "${CMAKE_CURRENT_SOURCE_DIR}/Cargo.toml" version_line REGEX "^version = " LIMIT_COUNT 1)
string(REGEX MATCH "[0-9]+\\.[0-9]+\\.[0-9]+" version "${version_line}")
project(bddsmith VERSION ${version} LANGUAGES C)

include(CMakePackageConfigHelpers)
include(GNUInstallDirs)

string(COMPARE EQUAL "${CMAKE_SOURCE_DIR}" "${PROJECT_SOURCE_DIR}" is_top_level)
option(BDDSMITH_COMMAND "Build the bddsmith command" ${is_top_level})
option(BDDSMITH_EXAMPLES "Build the programs in c-examples" ${is_top_level})
option(BDDSMITH_INSTALL "Install bddsmith" ${is_top_level})
set(BDDSMITH_TARGET_DIR "${PROJECT_BINARY_DIR}/cargo" CACHE PATH "Where Cargo builds")
set(BDDSMITH_RUST_TARGET "" CACHE STRING "The target of Rust in a cross build, such as aarch64-unknown-linux-gnu")

find_program(CARGO_EXECUTABLE cargo HINTS ENV CARGO_HOME "$ENV{HOME}/.cargo" PATH_SUFFIXES bin)
if(NOT CARGO_EXECUTABLE)
  message(FATAL_ERROR "bddsmith needs Cargo: install Rust, or set CARGO_EXECUTABLE")
endif()

# What Rust's standard library needs in a static link.
set(shared_name libbddsmith${CMAKE_SHARED_LIBRARY_SUFFIX})
if(APPLE)
  set(system_libraries m)
  set(versioned_name libbddsmith.${PROJECT_VERSION_MAJOR}.dylib)
else()
  set(system_libraries pthread ${CMAKE_DL_LIBS} rt util m)
  set(versioned_name ${shared_name}.${PROJECT_VERSION_MAJOR})
endif()

set(built "${PROJECT_BINARY_DIR}/built")
set(built_names ${shared_name} libbddsmith.a)
set(cargo_flags --target-dir "${BDDSMITH_TARGET_DIR}")
if(BDDSMITH_COMMAND)
  list(APPEND built_names bddsmith${CMAKE_EXECUTABLE_SUFFIX})
else()
  list(APPEND cargo_flags --lib --no-default-features)
endif()
if(BDDSMITH_RUST_TARGET)
  list(APPEND cargo_flags --target ${BDDSMITH_RUST_TARGET} --config "target.${BDDSMITH_RUST_TARGET}.linker='${CMAKE_C_COMPILER}'")
elseif(CMAKE_CROSSCOMPILING)
  message(FATAL_ERROR "In a cross build, set BDDSMITH_RUST_TARGET to the target of Rust for ${CMAKE_SYSTEM_PROCESSOR} and "
    "${CMAKE_SYSTEM_NAME}. `rustc --print target-list` has the names.")
endif()
list(TRANSFORM built_names PREPEND "${built}/" OUTPUT_VARIABLE built_files)
add_custom_target(bddsmith_cargo ALL
  COMMAND "${CMAKE_COMMAND}" "-DCARGO=${CARGO_EXECUTABLE}" "-DFLAGS=${cargo_flags}" "-DBUILT=${built}" "-DNAMES=${built_names}"
    "-DSHARED_NAME=${shared_name}" "-DVERSIONED_NAME=${versioned_name}" -P cmake/cargo.cmake
  BYPRODUCTS ${built_files}
  WORKING_DIRECTORY "${PROJECT_SOURCE_DIR}"
  USES_TERMINAL VERBATIM)

set(bddsmith_scope GLOBAL)
set(bddsmith_include_dir "${PROJECT_SOURCE_DIR}/include")
set(bddsmith_library_dir "${built}")
configure_file(cmake/targets.cmake.in bddsmith-targets.cmake @ONLY)
include("${PROJECT_BINARY_DIR}/bddsmith-targets.cmake")
add_dependencies(bddsmith::bddsmith bddsmith_cargo)
add_dependencies(bddsmith::static bddsmith_cargo)

if(BDDSMITH_EXAMPLES)
  add_subdirectory(c-examples)
endif()
if(BDDSMITH_INSTALL)
  include(cmake/install.cmake)
endif()
