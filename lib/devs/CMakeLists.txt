emberfed_library(devs
    SOURCES context.c coupled.c fanout.c model.c roster.c schedule.c simulator.c stamp.c
        structure.c wiring.c
    PUBLIC emberfed_fuzzy)
