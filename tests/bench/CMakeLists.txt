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
