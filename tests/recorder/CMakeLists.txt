emberfed_library(test_recorder SOURCES session.c
    PUBLIC emberfed_recorder emberfed_test_support PkgConfig::Gdal m)

emberfed_test(recorder SOURCES recorder_test.c LIBRARIES emberfed_test_recorder)
emberfed_test(envelope_results SOURCES envelope_test.c LIBRARIES emberfed_test_recorder)
emberfed_test(perimeters SOURCES perimeters_test.c LIBRARIES emberfed_test_recorder)
emberfed_test(agent_results SOURCES agent_results_test.c LIBRARIES emberfed_test_recorder)

emberfed_program(bench_recorder SOURCES bench_recorder.c LIBRARIES emberfed_test_recorder)
set_target_properties(bench_recorder
    PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/tests/bin)
