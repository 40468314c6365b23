emberfed_test(weather SOURCES test_weather.c LIBRARIES emberfed_weather)
