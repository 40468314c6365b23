# What scripts/bench runs.
add_custom_target(benchmarks)

# emberfed_benchmark(NAME SOURCES ... LIBRARIES ...) makes tests/bin/NAME, as part of that target.
function(emberfed_benchmark name)
    emberfed_program(${name} ${ARGN})
    set_target_properties(${name} PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/tests/bin)
    add_dependencies(benchmarks ${name})
endfunction()

emberfed_library(bench_figure SOURCES figure.c PUBLIC emberfed_test_support PkgConfig::Jansson m)
emberfed_library(bench_runs SOURCES fires.c meter.c
    PUBLIC emberfed_bench_figure emberfed_test_runs emberfed_fire
    PRIVATE PkgConfig::Gdal)

emberfed_benchmark(bench_markdown SOURCES bench_markdown.c LIBRARIES PkgConfig::Jansson m)
emberfed_benchmark(bench_run SOURCES bench_run.c heap_search.c LIBRARIES emberfed_bench_runs)
emberfed_benchmark(bench_peers SOURCES bench_peers.c LIBRARIES emberfed_bench_runs emberfed_landscape)
emberfed_benchmark(bench_tiles SOURCES bench_tiles.c LIBRARIES emberfed_bench_runs)
emberfed_benchmark(bench_fis SOURCES bench_fis.c LIBRARIES emberfed_bench_figure emberfed_fis_plot)
emberfed_benchmark(bench_devstone SOURCES bench_devstone.c heap_search.c
    LIBRARIES emberfed_bench_figure emberfed_test_devstones)
emberfed_benchmark(bench_steps SOURCES bench_steps.c
    LIBRARIES emberfed_bench_figure emberfed_test_ring)
emberfed_benchmark(helics_ring SOURCES helics_ring.c LIBRARIES emberfed_test_support m ${CMAKE_DL_LIBS})
add_dependencies(bench_steps helics_ring)
emberfed_benchmark(bench_crossing SOURCES bench_crossing.c scattered.c
    LIBRARIES emberfed_bench_figure emberfed_crew emberfed_scenario emberfed_test_harness
              emberfed_test_runs PkgConfig::ZeroMQ)

emberfed_program(bench_fuzzy SOURCES bench_fuzzy.c ../fire/real.c
    LIBRARIES emberfed_test_runs emberfed_test_scene emberfed_landscape)
set_target_properties(bench_fuzzy
    PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/tests/bin)

emberfed_test(bench SOURCES test_bench.c)
add_dependencies(test_bench bench_markdown bench_peers bench_run)
