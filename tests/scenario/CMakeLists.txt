emberfed_test(scenario
    SOURCES agents.c expansion.c fixture.c fuzzy.c inputs.c listed.c main.c overrides.c settings.c syntax.c
            places.c plug_ins.c weather.c
    LIBRARIES emberfed_scenario emberfed_landscape PkgConfig::Jansson)

emberfed_library(test_big_inputs SOURCES big_inputs.c
    PUBLIC emberfed_test_support PkgConfig::Jansson)
add_dependencies(emberfed_test_big_inputs emberfed)
emberfed_test(limits SOURCES test_limits.c LIBRARIES emberfed_test_big_inputs)
emberfed_program(bench_inputs SOURCES bench_inputs.c LIBRARIES emberfed_test_big_inputs)
set_target_properties(bench_inputs
    PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/tests/bin)
