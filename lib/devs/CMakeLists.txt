emberfed_library(devs
    SOURCES context.c coupled.c fanout.c model.c schedule.c simulator.c stamp.c structure.c
    PUBLIC emberfed_fuzzy)
