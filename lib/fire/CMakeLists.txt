emberfed_library(fire
    SOURCES
        agenda.c behaviour.c bounds.c cells.c checks.c copy.c crossing.c drive.c envelope.c front.c fuel.c outlook.c
        queue.c ranges.c rebuild.c restore.c results.c rim.c spread.c steps.c surface.c terrain.c tile.c
        weather.c winds.c work.c
    PUBLIC emberfed_base emberfed_fuzzy)
