emberfed_library(fuzz_target SOURCES target.c PUBLIC emberfed_base)

# Each is compiled in every build, so that the warnings and clang-tidy see it.
function(fuzz_reader name runs)
    emberfed_library(fuzz_${name} SOURCES fuzz_${name}.c PUBLIC emberfed_fuzz_target ${ARGN})
    emberfed_fuzzer(${name} SEEDS seeds/${name} RUNS ${runs}
        SOURCES fuzz_${name}.c LIBRARIES emberfed_fuzz_target ${ARGN})
endfunction()

fuzz_reader(text 5000 emberfed_text emberfed_bus PkgConfig::Jansson)
fuzz_reader(table 8000 emberfed_text)
fuzz_reader(weather 4000 emberfed_weather_file)
fuzz_reader(scenario 2000 emberfed_scenario PkgConfig::Jansson)
fuzz_reader(journal 1500 emberfed_coordinator)
fuzz_reader(ascii_grid 5000 emberfed_geo emberfed_text)
fuzz_reader(fuel_map 1000 emberfed_scenario)
