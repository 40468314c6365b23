emberfed_library(fire
    SOURCES
        agenda.c behaviour.c cells.c crossing.c front.c fuel.c queue.c rebuild.c spread.c steps.c
        surface.c terrain.c work.c
    PUBLIC emberfed_base emberfed_fuzzy)
