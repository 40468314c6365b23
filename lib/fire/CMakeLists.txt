emberfed_library(fire SOURCES fuel.c surface.c PUBLIC emberfed_base emberfed_fuzzy)
