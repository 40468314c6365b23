emberfed_library(coordinator
    SOURCES
        conclude.c coordinator.c couplings.c inbox.c journal.c launcher.c link_bus.c link_direct.c
        liveness.c membership.c outputs.c payload_json.c reach.c structure.c trace.c windows.c
    PUBLIC emberfed_bus
    PRIVATE PkgConfig::Zlib)
