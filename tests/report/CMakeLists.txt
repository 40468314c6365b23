emberfed_test(report SOURCES test_report.c
    LIBRARIES emberfed_test_runs emberfed_report PkgConfig::Gdal)

emberfed_program(bench_report SOURCES bench_report.c
    LIBRARIES emberfed_test_runs emberfed_recorder PkgConfig::Gdal)
set_target_properties(bench_report
    PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/tests/bin)

# Chromium is costly, and the sanitizers see the C side in the test above.
if(NOT EMBERFED_SANITIZE)
    emberfed_pytest(browser)
endif()
