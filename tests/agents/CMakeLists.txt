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

emberfed_library(test_field SOURCES field.c ../federation/maps.c
    PUBLIC emberfed_test_runs m PRIVATE PkgConfig::Gdal)
emberfed_test(tactics_library SOURCES library_test.c LIBRARIES emberfed_tactics)
emberfed_test(attack SOURCES attack_test.c LIBRARIES emberfed_test_field)
emberfed_test(crew_line SOURCES line_test.c LIBRARIES emberfed_test_field)
emberfed_test(aircraft SOURCES aircraft_test.c LIBRARIES emberfed_test_field)
emberfed_test(orders SOURCES orders_test.c
    LIBRARIES emberfed_test_field emberfed_test_harness emberfed_scenario emberfed_aircraft
              emberfed_coupling emberfed_crew emberfed_forest emberfed_recorder emberfed_weather)
