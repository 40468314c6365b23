emberfed_library(weather
    SOURCES air.c conditions.c dead_fuel.c generator.c source.c sun.c uncertainty.c weather.c
    PUBLIC emberfed_devs emberfed_payload)
emberfed_program(emberfed-weather SOURCES main.c LIBRARIES emberfed_weather emberfed_bus)
