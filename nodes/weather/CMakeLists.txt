emberfed_library(weather SOURCES conditions.c dead_fuel.c generator.c weather.c
    PUBLIC emberfed_devs emberfed_payload)
