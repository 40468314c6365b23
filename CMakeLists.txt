cmake_minimum_required(VERSION 3.18)
project(emberfed VERSION 0.1.0 LANGUAGES C
        DESCRIPTION "Wildfire spread and suppression, simulated as a federation of processes")

option(EMBERFED_TESTS "Build the tests and benchmarks" ON)
option(EMBERFED_WERROR "Treat warnings as errors" OFF)
option(EMBERFED_SANITIZE "Build with AddressSanitizer and UndefinedBehaviorSanitizer" OFF)
option(EMBERFED_FUZZ "Build the libFuzzer targets, with clang and the sanitizers" OFF)

include(GNUInstallDirs)
include(cmake/Toolchain.cmake)
include(cmake/Dependencies.cmake)
include(cmake/Targets.cmake)

add_subdirectory(proto)
add_subdirectory(lib)
add_subdirectory(coordinator)
add_subdirectory(nodes)
add_subdirectory(agents)
add_subdirectory(fis-service)
add_subdirectory(cli)
add_subdirectory(lib/public)
add_subdirectory(packaging)

if(EMBERFED_TESTS)
    enable_testing()
    add_subdirectory(tests)
endif()
