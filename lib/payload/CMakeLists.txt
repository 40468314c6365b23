emberfed_library(payload SOURCES payload.c settings.c
    PUBLIC emberfed_devs emberfed_proto PkgConfig::Jansson)
