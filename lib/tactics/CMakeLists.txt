emberfed_library(tactics SOURCES drop.c rates.c routes.c segment.c PUBLIC emberfed_payload)
