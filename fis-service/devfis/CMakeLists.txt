emberfed_library(devfis SOURCES devfis.c ends.c engine.c part.c variables.c
    PUBLIC emberfed_fis_service)
emberfed_program(emberfed-devfis SOURCES main.c LIBRARIES emberfed_devfis emberfed_bus)
