emberfed_library(coupling SOURCES coupling.c view.c PUBLIC emberfed_devs emberfed_payload)
