/* The bus: the coordinator's ROUTER and a federate's DEALER, carrying frames. */
#ifndef LIB_BUS_SOCKET_H
#define LIB_BUS_SOCKET_H

#include "lib/bus/wire.h"

enum {
    EF_PEER_SIZE = 255,
    EF_TICK_MS = 100, /* the longest that a receive waits */
};

/* Who is at the other end of one connection. */
typedef struct {
    bool in_process; /* not on the bus at all */
    uint8_t size;
    uint8_t bytes[EF_PEER_SIZE];
} ef_peer;

typedef enum {
    EF_RECEIVED_NOTHING, /* within a tick, or before a signal */
    EF_RECEIVED_FRAME,
    EF_RECEIVED_GARBAGE,
} ef_received;

typedef struct ef_socket ef_socket;

/* Off loopback, both need `insecure`. */
ef_socket *ef_socket_bind(const char *endpoint, bool insecure, ef_error *error);
ef_socket *ef_socket_connect(const char *endpoint, bool insecure, ef_error *error);

/* Waits a short while for what was sent to leave, if `flush`. */
void ef_socket_close(ef_socket *self, bool flush);

/* With the port that was chosen, if a wildcard was bound. */
const char *ef_socket_endpoint(const ef_socket *self);

/* Never blocks. False if the frame cannot go, as when the peer has gone. `peer` is NULL on a
 * federate's side. */
bool ef_socket_send(ef_socket *self, const ef_peer *peer, const Emberfed__Frame *frame);

/* The frame lasts until the next call. `peer` is NULL on a federate's side. */
ef_received ef_socket_receive(ef_socket *self, ef_peer *peer, const Emberfed__Frame **frame);

/* On a federate's side: whether a connection that it had has closed. */
bool ef_socket_was_disconnected(ef_socket *self);

#endif
