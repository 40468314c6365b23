# The protocol needs no sockets, so that it also serves --in-process.
emberfed_library(protocol SOURCES federate.c reply.c wire.c PUBLIC emberfed_payload)
emberfed_library(bus SOURCES doorman.c endpoint.c keys.c node.c socket.c
    PUBLIC emberfed_protocol PRIVATE PkgConfig::ZeroMQ Threads::Threads)
