emberfed_library(agent
    SOURCES mission.c outbox.c shell.c timing.c voice.c
    PUBLIC emberfed_devs emberfed_payload emberfed_tactics)

emberfed_library(aircraft SOURCES aircraft.c flying.c PUBLIC emberfed_agent)
emberfed_program(emberfed-tanker SOURCES aircraft_main.c LIBRARIES emberfed_aircraft emberfed_bus)
emberfed_program(emberfed-helicopter
    SOURCES aircraft_main.c LIBRARIES emberfed_aircraft emberfed_bus)

emberfed_library(crew
    SOURCES
        conduct.c crew.c crew_settings.c edge.c effort.c job.c line_crew.c moving.c outlook.c
        patrol.c sight.c track.c travel.c
    PUBLIC emberfed_agent)
emberfed_program(emberfed-crew SOURCES main.c LIBRARIES emberfed_crew emberfed_bus)
add_subdirectory(python)
