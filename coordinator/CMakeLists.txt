emberfed_library(coordinator
    SOURCES
        conclude.c
        coordinator.c
        couplings.c
        declaration.c
        greeting.c
        guests.c
        history.c
        inbox.c
        journal.c
        launcher.c
        ledger.c
        link_bus.c
        link_direct.c
        liveness.c
        membership.c
        outputs.c
        payload_json.c
        reach.c
        recording.c
        replay.c
        status.c
        structure.c
        trace.c
        windows.c
    PUBLIC emberfed_bus
    PRIVATE PkgConfig::Zlib)
