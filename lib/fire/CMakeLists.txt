emberfed_library(fire
    SOURCES
        agenda.c behaviour.c bounds.c cards.c cells.c checks.c copy.c crossing.c drive.c envelope.c
        fan.c flanks.c front.c fuel.c outlook.c pages.c queue.c ranges.c rebuild.c restore.c results.c rim.c
        spread.c start.c steps.c surface.c sweep.c terrain.c tile.c times.c weather.c winds.c work.c
    PUBLIC emberfed_base emberfed_fuzzy)

# Lets a loop that chooses between two results work out both in vectors. No value changes.
target_compile_options(emberfed_fire PRIVATE -fno-trapping-math)
