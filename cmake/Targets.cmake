# What users run, without the tests and benchmarks.
add_custom_target(programs)

# emberfed_library(NAME SOURCES ... [PUBLIC ...] [PRIVATE ...]) makes the target emberfed_NAME.
function(emberfed_library name)
    cmake_parse_arguments(arg "" "" "SOURCES;PUBLIC;PRIVATE" ${ARGN})
    add_library(emberfed_${name} STATIC ${arg_SOURCES})
    target_compile_options(emberfed_${name} PRIVATE ${EMBERFED_WARNINGS})
    target_include_directories(emberfed_${name}
        PUBLIC ${PROJECT_SOURCE_DIR}/lib/include ${PROJECT_SOURCE_DIR})
    target_link_libraries(emberfed_${name} PUBLIC ${arg_PUBLIC} PRIVATE ${arg_PRIVATE})
endfunction()

# emberfed_program(NAME SOURCES ... LIBRARIES ...) makes bin/NAME and, outside tests/, installs it.
function(emberfed_program name)
    cmake_parse_arguments(arg "" "" "SOURCES;LIBRARIES" ${ARGN})
    add_executable(${name} ${arg_SOURCES})
    target_compile_options(${name} PRIVATE ${EMBERFED_WARNINGS})
    target_link_libraries(${name} PRIVATE ${arg_LIBRARIES})
    file(RELATIVE_PATH folder ${PROJECT_SOURCE_DIR} ${CMAKE_CURRENT_SOURCE_DIR})
    if(NOT folder MATCHES "^tests")
        add_dependencies(programs ${name})
        install(TARGETS ${name})
    endif()
endfunction()

# emberfed_test(NAME SOURCES ... LIBRARIES ...) makes the cmocka program tests/bin/test_NAME.
function(emberfed_test name)
    cmake_parse_arguments(arg "" "" "SOURCES;LIBRARIES" ${ARGN})
    emberfed_program(test_${name}
        SOURCES ${arg_SOURCES} LIBRARIES emberfed_test_support ${arg_LIBRARIES})
    set_target_properties(test_${name}
        PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/tests/bin)
    add_test(NAME ${name} COMMAND test_${name})
    set_tests_properties(${name} PROPERTIES TIMEOUT 600)
endfunction()

if(EMBERFED_FUZZ)
    add_custom_target(fuzz)
endif()

# emberfed_fuzzer(NAME SEEDS folder RUNS count SOURCES ... LIBRARIES ...) makes tests/bin/fuzz_NAME
# under EMBERFED_FUZZ. The target `fuzz` runs it on that many inputs, from a fresh corpus.
function(emberfed_fuzzer name)
    if(NOT EMBERFED_FUZZ)
        return()
    endif()
    cmake_parse_arguments(arg "" "SEEDS;RUNS" "SOURCES;LIBRARIES" ${ARGN})
    emberfed_program(fuzz_${name} SOURCES ${arg_SOURCES} LIBRARIES ${arg_LIBRARIES})
    target_link_options(fuzz_${name} PRIVATE -fsanitize=fuzzer)
    set_target_properties(fuzz_${name}
        PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/tests/bin)
    set(corpus ${PROJECT_BINARY_DIR}/corpus/${name})
    add_custom_target(run_fuzz_${name}
        COMMAND ${CMAKE_COMMAND} -E rm -rf ${corpus}
        COMMAND ${CMAKE_COMMAND} -E make_directory ${corpus}
        COMMAND fuzz_${name} -seed=1 -runs=${arg_RUNS} -timeout=120 -verbosity=0
                -print_funcs=0 -print_final_stats=1
                ${corpus} ${CMAKE_CURRENT_SOURCE_DIR}/${arg_SEEDS}
        WORKING_DIRECTORY ${PROJECT_BINARY_DIR}
        VERBATIM)
    add_dependencies(fuzz run_fuzz_${name})
endfunction()
