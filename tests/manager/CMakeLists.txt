emberfed_library(test_fires SOURCES fires.c
    PUBLIC emberfed_test_runs PRIVATE emberfed_fire emberfed_landscape emberfed_tactics)
emberfed_program(bench_manager SOURCES bench_manager.c LIBRARIES emberfed_test_fires)
set_target_properties(bench_manager
    PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/tests/bin)

emberfed_test(dispatch SOURCES test_dispatch.c LIBRARIES emberfed_manager)
emberfed_test(manager SOURCES test_manager.c LIBRARIES emberfed_test_maps)
emberfed_test(manager_safety SOURCES test_safety.c LIBRARIES emberfed_test_maps)
emberfed_test(ten_fires SOURCES test_ten_fires.c LIBRARIES emberfed_test_fires)
