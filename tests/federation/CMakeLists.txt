emberfed_library(test_harness SOURCES harness.c probe.c
    PUBLIC emberfed_coordinator emberfed_test_support)
emberfed_program(emberfed-probe SOURCES probe_main.c LIBRARIES emberfed_test_harness)
set_target_properties(emberfed-probe
    PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/tests/bin)

emberfed_test(random_models SOURCES test_random_models.c LIBRARIES emberfed_test_harness)
add_dependencies(test_random_models emberfed-probe)
