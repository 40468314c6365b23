emberfed_library(plot SOURCES marks.c plot.c render.c scale.c svg.c
    PUBLIC emberfed_base
    PRIVATE emberfed_text)
