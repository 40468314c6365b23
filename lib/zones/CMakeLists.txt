emberfed_library(zone_geometry SOURCES fan.c polygon.c PUBLIC emberfed_base)
