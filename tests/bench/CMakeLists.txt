emberfed_program(bench_run SOURCES bench_run.c heap_search.c LIBRARIES emberfed_test_runs)
set_target_properties(bench_run PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/tests/bin)
emberfed_program(bench_fis SOURCES bench_fis.c LIBRARIES emberfed_fis_plot emberfed_test_support)
set_target_properties(bench_fis PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/tests/bin)
emberfed_program(bench_fuzzy SOURCES bench_fuzzy.c ../fire/real.c
    LIBRARIES emberfed_test_runs emberfed_test_scene emberfed_landscape)
set_target_properties(bench_fuzzy
    PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/tests/bin)
emberfed_program(bench_tiles SOURCES bench_tiles.c LIBRARIES emberfed_test_runs)
set_target_properties(bench_tiles
    PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/tests/bin)

emberfed_library(bench_figure SOURCES figure.c PUBLIC emberfed_test_support PkgConfig::Jansson m)
emberfed_program(bench_devstone SOURCES bench_devstone.c heap_search.c
    LIBRARIES emberfed_bench_figure emberfed_test_devstones)
emberfed_program(bench_steps SOURCES bench_steps.c
    LIBRARIES emberfed_bench_figure emberfed_test_harness)
emberfed_program(helics_ring SOURCES helics_ring.c LIBRARIES emberfed_test_support m ${CMAKE_DL_LIBS})
add_dependencies(bench_steps helics_ring)
emberfed_program(bench_crossing SOURCES bench_crossing.c
    LIBRARIES emberfed_bench_figure emberfed_test_runs PkgConfig::ZeroMQ)
set_target_properties(bench_devstone bench_steps helics_ring bench_crossing
    PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/tests/bin)
