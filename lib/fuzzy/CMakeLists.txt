emberfed_library(fuzzy SOURCES interval.c PUBLIC emberfed_base)
