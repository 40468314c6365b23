/* The bus: the coordinator's ROUTER and a federate's DEALER, carrying frames. */
#ifndef LIB_BUS_SOCKET_H
#define LIB_BUS_SOCKET_H

#include "lib/bus/wire.h"

enum {
    /* ZeroMQ drops a connection at its limit and tells nobody why. So the coordinator's socket
     * takes this much, and a frame between the protocol's limit and this can be named. */
    EF_ROUTER_LIMIT = 4 * EF_FRAME_LIMIT,
    EF_PEER_SIZE = 255,
    EF_TICK_MS = 100, /* the longest that a receive waits */
};

/* Who is at the other end of one connection. */
typedef struct {
    bool in_process; /* not on the bus at all */
    uint8_t size;
    uint8_t bytes[EF_PEER_SIZE];
    int32_t pid; /* as the kernel gives it for an ipc connection; else 0 */
} ef_peer;

typedef enum {
    EF_RECEIVED_NOTHING, /* within a tick, or before a signal */
    EF_RECEIVED_FRAME,
    EF_RECEIVED_GARBAGE,
    EF_RECEIVED_OVERSIZED, /* only on the coordinator's side */
} ef_received;

typedef struct ef_socket ef_socket;

/* An endpoint off loopback needs keys, or `insecure`. */
typedef struct {
    const char *endpoint;
    const char *keys; /* their folder, or NULL */
    bool insecure;
} ef_access;

/* Listens at either or both: the launcher's private endpoint, which needs no keys, and one that
 * users gave. One that is not wanted is NULL. */
ef_socket *ef_socket_bind(const char *private_endpoint, ef_access access, ef_error *error);

/* `name` chooses the federate's own key, if it has one. */
ef_socket *ef_socket_connect(ef_access access, const char *name, ef_error *error);

/* Waits a short while for what was sent to leave, if `flush`. */
void ef_socket_close(ef_socket *self, bool flush);

/* With the port that was chosen, if a wildcard was bound. */
const char *ef_socket_endpoint(const ef_socket *self);

/* Never blocks. False if the frame cannot go, as when the peer has gone. `peer` is NULL on a
 * federate's side. */
bool ef_socket_send(ef_socket *self, const ef_peer *peer, const Emberfed__Frame *frame);

/* The frame lasts until the next call. `peer` is NULL on a federate's side. */
ef_received ef_socket_receive(ef_socket *self, ef_peer *peer, const Emberfed__Frame **frame);

typedef enum {
    EF_CONNECTING,
    EF_CONNECTED,
    EF_CUT_OFF,
    EF_KEY_REFUSED,
    EF_HANDSHAKE_FAILED, /* the two sides do not agree on keys */
} ef_connection;

/* On a federate's side: how its connection stands. The last three are final. */
ef_connection ef_socket_connection(ef_socket *self);

#endif
