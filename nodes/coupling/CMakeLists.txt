emberfed_library(coupling SOURCES coupling.c view.c PUBLIC emberfed_devs emberfed_payload)
emberfed_program(emberfed-coupling SOURCES main.c LIBRARIES emberfed_coupling emberfed_bus)
