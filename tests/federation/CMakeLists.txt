emberfed_library(test_harness SOURCES harness.c probe.c
    PUBLIC emberfed_coordinator emberfed_test_support)
emberfed_program(emberfed-probe SOURCES probe_main.c LIBRARIES emberfed_test_harness)
set_target_properties(emberfed-probe
    PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/tests/bin)

emberfed_test(random_models SOURCES test_random_models.c LIBRARIES emberfed_test_harness)
add_dependencies(test_random_models emberfed-probe)
emberfed_test(coordinator SOURCES test_coordinator.c
    LIBRARIES emberfed_test_harness emberfed_test_actor)

emberfed_library(test_ring SOURCES ring.c PUBLIC emberfed_test_harness)
emberfed_test(windows SOURCES test_windows.c
    LIBRARIES emberfed_test_actor emberfed_test_ring emberfed_test_runs)

emberfed_library(test_runs SOURCES runs.c PUBLIC emberfed_test_support PkgConfig::Jansson)
add_dependencies(emberfed_test_runs programs)
emberfed_test(command SOURCES test_command.c LIBRARIES emberfed_test_runs emberfed_bus)
add_dependencies(test_coordinator programs)
emberfed_test(recovery SOURCES test_recovery.c LIBRARIES emberfed_test_runs)
emberfed_test(keys SOURCES test_keys.c LIBRARIES emberfed_test_runs)
emberfed_test(guests SOURCES test_guests.c LIBRARIES emberfed_test_runs)
add_dependencies(test_guests emberfed-probe)
emberfed_test(liveness SOURCES test_liveness.c LIBRARIES emberfed_test_runs emberfed_bus)
emberfed_test(endings SOURCES test_endings.c LIBRARIES emberfed_test_runs)
emberfed_library(test_maps SOURCES maps.c PUBLIC emberfed_test_runs PRIVATE PkgConfig::Gdal)
emberfed_test(ensemble SOURCES test_ensemble.c LIBRARIES emberfed_test_maps)
emberfed_test(fuzzy_runs SOURCES test_fuzzy_runs.c LIBRARIES emberfed_test_maps)
emberfed_test(layouts SOURCES test_layouts.c LIBRARIES emberfed_test_runs)
emberfed_test(whole_fires SOURCES test_whole_fires.c LIBRARIES emberfed_test_runs PkgConfig::Gdal)
# Compiled in every build, so that the warnings and clang-tidy see it.
emberfed_library(saboteur SOURCES fuzz_coordinator.c PUBLIC emberfed_coordinator)
emberfed_fuzzer(coordinator SEEDS seeds RUNS 2000
    SOURCES fuzz_coordinator.c probe.c LIBRARIES emberfed_coordinator)
emberfed_test(tiles SOURCES test_tiles.c LIBRARIES emberfed_test_runs)
