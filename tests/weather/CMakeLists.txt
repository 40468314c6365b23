emberfed_test(weather SOURCES test_weather.c LIBRARIES emberfed_weather)
emberfed_test(behave SOURCES test_behave.c)
add_dependencies(test_behave emberfed)
emberfed_test(weather_runs SOURCES test_weather_runs.c LIBRARIES emberfed_test_maps emberfed_fire)
