emberfed_test(crew_movement SOURCES movement_test.c world.c LIBRARIES emberfed_crew)
emberfed_test(crew_patrol SOURCES patrol_test.c world.c LIBRARIES emberfed_crew)
emberfed_test(coupling_manager SOURCES coupling_test.c LIBRARIES emberfed_coupling)
emberfed_test(hybrid SOURCES hybrid_test.c LIBRARIES PkgConfig::Jansson m)
add_dependencies(test_hybrid emberfed emberfed-coupling emberfed-crew emberfed-fis emberfed-forest
    emberfed-recorder emberfed-weather)

emberfed_program(bench_crews
    SOURCES crews_bench.c LIBRARIES emberfed_crew emberfed_coupling emberfed_test_support)
set_target_properties(bench_crews
    PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/tests/bin)
