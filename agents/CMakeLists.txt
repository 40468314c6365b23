emberfed_library(crew
    SOURCES crew.c crew_settings.c effort.c moving.c patrol.c track.c
    PUBLIC emberfed_devs emberfed_payload)
emberfed_program(emberfed-crew SOURCES main.c LIBRARIES emberfed_crew emberfed_bus)
