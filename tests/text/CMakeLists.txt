emberfed_test(text SOURCES test_text.c LIBRARIES emberfed_text)
emberfed_test(units SOURCES test_units.c LIBRARIES emberfed_text)
emberfed_test(table SOURCES test_table.c LIBRARIES emberfed_text)
emberfed_test(weather_file SOURCES test_weather_file.c weather_support.c
    LIBRARIES emberfed_weather_file)
emberfed_test(farsite SOURCES test_farsite.c weather_support.c LIBRARIES emberfed_weather_file)

emberfed_program(bench_table SOURCES table_bench.c LIBRARIES emberfed_text)
set_target_properties(bench_table
    PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/tests/bin)
