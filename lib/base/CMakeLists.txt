emberfed_library(base SOURCES error.c files.c grid.c memory.c random.c PUBLIC m)
