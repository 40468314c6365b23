#include "lib/bus/socket.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <zmq.h>

#include "lib/bus/doorman.h"
#include "lib/bus/endpoint.h"
#include "lib/bus/keys.h"

#define MONITOR_ENDPOINT "inproc://monitor"

enum {
    FLUSH_MS = 2000,
    RECONNECT_MS = 20,
    SLOWEST_RECONNECT_MS = 500,
    WAITING_CONNECTIONS = 1024,
    HEARTBEAT_MS = 1000,
    DEAD_LINK_MS = 15000,
    ENDPOINT_SIZE = 512,
    /* A coordinator with other keys just hangs up, but so does one that dies at that moment. */
    BROKEN_HANDSHAKES = 5,
    WATCHED_EVENTS = ZMQ_EVENT_DISCONNECTED | ZMQ_EVENT_HANDSHAKE_SUCCEEDED |
                     ZMQ_EVENT_HANDSHAKE_FAILED_AUTH | ZMQ_EVENT_HANDSHAKE_FAILED_PROTOCOL |
                     ZMQ_EVENT_HANDSHAKE_FAILED_NO_DETAIL,
};

struct ef_socket {
    void *context;
    void *socket;
    void *monitor;
    ef_doorman *doorman;
    ef_connection connection;
    unsigned broken_handshakes;
    char endpoint[ENDPOINT_SIZE];
    ef_arena received;
};

static bool set_option(void *socket, int option, int value) {
    return zmq_setsockopt(socket, option, &value, sizeof value) == 0;
}

/* Each side has at most one request or answer under way, so the queues need no limit. */
static bool open_socket(ef_socket *self, int type) {
    const int64_t frame_limit = type == ZMQ_ROUTER ? EF_ROUTER_LIMIT : EF_FRAME_LIMIT;
    self->context = zmq_ctx_new();
    self->socket = self->context == NULL ? NULL : zmq_socket(self->context, type);
    void *socket = self->socket;
    return socket != NULL && set_option(socket, ZMQ_LINGER, 0) &&
           set_option(socket, ZMQ_SNDHWM, 0) && set_option(socket, ZMQ_RCVTIMEO, EF_TICK_MS) &&
           zmq_setsockopt(socket, ZMQ_MAXMSGSIZE, &frame_limit, sizeof frame_limit) == 0;
}

/* A host that vanishes closes no connection. ZeroMQ's own thread answers these, so a federate that
 * is busy, or stuck, is not taken for gone. */
static bool watch_link(ef_socket *self, const char *endpoint) {
    return strncmp(endpoint, "tcp:", strlen("tcp:")) != 0 ||
           (set_option(self->socket, ZMQ_HEARTBEAT_IVL, HEARTBEAT_MS) &&
            set_option(self->socket, ZMQ_HEARTBEAT_TIMEOUT, DEAD_LINK_MS));
}

static bool set_key(ef_socket *self, int option, const ef_key *key, ef_error *error) {
    return zmq_setsockopt(self->socket, option, key->text, sizeof key->text) == 0 ||
           ef_fail(error, "cannot use keys: %s", zmq_strerror(errno));
}

static bool guard_router(ef_socket *self, const char *keys, ef_error *error) {
    ef_key secret;
    if (!ef_key_read(keys, EF_COORDINATOR_KEY, ".key", &secret, error)) {
        return false;
    }
    self->doorman = ef_doorman_new(self->context, keys);
    if (self->doorman == NULL || !set_option(self->socket, ZMQ_CURVE_SERVER, 1)) {
        return ef_fail(error, "cannot use keys: %s", zmq_strerror(errno));
    }
    return set_key(self, ZMQ_CURVE_SECRETKEY, &secret, error);
}

static bool guard_dealer(ef_socket *self, const char *keys, const char *name, ef_error *error) {
    ef_key coordinator;
    ef_key secret;
    ef_key public_key;
    return ef_key_read(keys, EF_COORDINATOR_KEY, ".pub", &coordinator, error) &&
           ef_keys_read_client(keys, name, &secret, &public_key, error) &&
           set_key(self, ZMQ_CURVE_SERVERKEY, &coordinator, error) &&
           set_key(self, ZMQ_CURVE_PUBLICKEY, &public_key, error) &&
           set_key(self, ZMQ_CURVE_SECRETKEY, &secret, error);
}

static const char *advice(int cause) {
    if (cause == EADDRINUSE) {
        return "; another program has that port, so choose another, or * for a free one";
    }
    return cause == ENODEV || cause == EADDRNOTAVAIL
               ? "; give one of this machine's addresses, or * for all of them"
               : "";
}

/* An endpoint takes the socket's options as they are at this point. */
static bool attach(ef_socket *self, ef_access access, bool binding, ef_error *error) {
    char *checked =
        ef_endpoint_check(access.endpoint, binding, access.insecure || access.keys != NULL, error);
    if (checked == NULL) {
        return false;
    }
    size_t size = sizeof self->endpoint;
    bool ok = set_option(self->socket, ZMQ_IPV6, strchr(checked, '[') != NULL) &&
              watch_link(self, checked) &&
              (binding ? zmq_bind : zmq_connect)(self->socket, checked) == 0 &&
              zmq_getsockopt(self->socket, ZMQ_LAST_ENDPOINT, self->endpoint, &size) == 0;
    if (!ok) {
        ef_fail(error, "%s: cannot %s: %s%s", access.endpoint, binding ? "listen" : "connect",
                zmq_strerror(errno), advice(errno));
    }
    free(checked);
    return ok;
}

static bool open_router(ef_socket *self) {
    return open_socket(self, ZMQ_ROUTER) && set_option(self->socket, ZMQ_ROUTER_MANDATORY, 1) &&
           set_option(self->socket, ZMQ_BACKLOG, WAITING_CONNECTIONS);
}

static bool open_dealer(ef_socket *self) {
    if (!open_socket(self, ZMQ_DEALER) ||
        zmq_socket_monitor(self->socket, MONITOR_ENDPOINT, WATCHED_EVENTS) != 0) {
        return false;
    }
    self->monitor = zmq_socket(self->context, ZMQ_PAIR);
    return self->monitor != NULL && zmq_connect(self->monitor, MONITOR_ENDPOINT) == 0 &&
           set_option(self->socket, ZMQ_RECONNECT_IVL, RECONNECT_MS) &&
           set_option(self->socket, ZMQ_RECONNECT_IVL_MAX, SLOWEST_RECONNECT_MS);
}

static bool cannot_open(ef_error *error) {
    return ef_fail(error, "cannot open a socket: %s", zmq_strerror(errno));
}

static ef_socket *kept_if(bool ok, ef_socket *self) {
    if (!ok) {
        ef_socket_close(self, false);
    }
    return ok ? self : NULL;
}

ef_socket *ef_socket_bind(const char *private_endpoint, ef_access access, ef_error *error) {
    ef_socket *self = calloc(1, sizeof *self);
    bool ok = (self != NULL && open_router(self)) || cannot_open(error);
    if (ok && private_endpoint != NULL) {
        ok = attach(self, (ef_access){.endpoint = private_endpoint}, true, error);
    }
    if (ok && access.endpoint != NULL) {
        ok = (access.keys == NULL || guard_router(self, access.keys, error)) &&
             attach(self, access, true, error);
    }
    return kept_if(ok, self);
}

ef_socket *ef_socket_connect(ef_access access, const char *name, ef_error *error) {
    ef_socket *self = calloc(1, sizeof *self);
    bool ok = (self != NULL && open_dealer(self)) || cannot_open(error);
    ok = ok && (access.keys == NULL || guard_dealer(self, access.keys, name, error)) &&
         attach(self, access, false, error);
    return kept_if(ok, self);
}

void ef_socket_close(ef_socket *self, bool flush) {
    if (self == NULL) {
        return;
    }
    if (self->monitor != NULL) {
        zmq_socket_monitor(self->socket, NULL, 0);
        zmq_close(self->monitor);
    }
    if (self->socket != NULL) {
        set_option(self->socket, ZMQ_LINGER, flush ? FLUSH_MS : 0);
        zmq_close(self->socket);
    }
    ef_doorman_free(self->doorman);
    while (self->context != NULL && zmq_ctx_term(self->context) != 0 && errno == EINTR) {
    }
    ef_arena_free(&self->received);
    free(self);
}

const char *ef_socket_endpoint(const ef_socket *self) {
    return self->endpoint;
}

static bool send_part(ef_socket *self, zmq_msg_t *part, int flags) {
    while (zmq_msg_send(part, self->socket, flags | ZMQ_DONTWAIT) < 0) {
        if (errno != EINTR) {
            return false;
        }
    }
    return true;
}

static bool send_peer(ef_socket *self, const ef_peer *peer) {
    zmq_msg_t part;
    if (zmq_msg_init_size(&part, peer->size) != 0) {
        return false;
    }
    memcpy(zmq_msg_data(&part), peer->bytes, peer->size);
    bool sent = send_part(self, &part, ZMQ_SNDMORE);
    zmq_msg_close(&part);
    return sent;
}

bool ef_socket_send(ef_socket *self, const ef_peer *peer, const Emberfed__Frame *frame) {
    size_t size = emberfed__frame__get_packed_size(frame);
    zmq_msg_t body;
    if (size > EF_FRAME_LIMIT || zmq_msg_init_size(&body, size) != 0) {
        return false;
    }
    emberfed__frame__pack(frame, zmq_msg_data(&body));
    bool sent = (peer == NULL || send_peer(self, peer)) && send_part(self, &body, 0);
    zmq_msg_close(&body);
    return sent;
}

/* The parts of a message arrive together, so this does not wait. */
static bool receive_more(ef_socket *self, zmq_msg_t *part) {
    if (!zmq_msg_more(part)) {
        return false;
    }
    while (zmq_msg_recv(part, self->socket, 0) < 0) {
        if (errno != EINTR) {
            return false;
        }
    }
    return true;
}

/* An ipc peer's address is "localhost:UID:GID:PID". */
static int32_t sender_pid(const zmq_msg_t *part) {
    static const char local[] = "localhost:";
    const char *address = zmq_msg_gets(part, "Peer-Address");
    bool is_local = address != NULL && strncmp(address, local, sizeof local - 1) == 0;
    return is_local ? (int32_t)strtol(strrchr(address, ':') + 1, NULL, 10) : 0;
}

ef_received ef_socket_receive(ef_socket *self, ef_peer *peer, const Emberfed__Frame **frame) {
    zmq_msg_t part;
    zmq_msg_init(&part);
    if (zmq_msg_recv(&part, self->socket, 0) < 0) {
        zmq_msg_close(&part);
        return EF_RECEIVED_NOTHING;
    }
    bool has_body = true;
    if (peer != NULL) {
        size_t size = zmq_msg_size(&part);
        peer->in_process = false;
        peer->size = size < EF_PEER_SIZE ? (uint8_t)size : EF_PEER_SIZE;
        memcpy(peer->bytes, zmq_msg_data(&part), peer->size);
        has_body = receive_more(self, &part);
        peer->pid = sender_pid(&part);
    }
    *frame = NULL;
    bool oversized = zmq_msg_size(&part) > EF_FRAME_LIMIT;
    if (has_body && !oversized && !zmq_msg_more(&part)) {
        *frame = ef_unpack_untrusted(&self->received, &emberfed__frame__descriptor,
                                     zmq_msg_data(&part), zmq_msg_size(&part));
    }
    while (receive_more(self, &part)) {
    }
    zmq_msg_close(&part);
    if (oversized) {
        return EF_RECEIVED_OVERSIZED;
    }
    return *frame == NULL ? EF_RECEIVED_GARBAGE : EF_RECEIVED_FRAME;
}

static ef_connection after_event(ef_socket *self, uint16_t event) {
    if (self->connection == EF_CONNECTED) {
        return event == ZMQ_EVENT_DISCONNECTED ? EF_CUT_OFF : EF_CONNECTED;
    }
    switch (event) {
    case ZMQ_EVENT_HANDSHAKE_SUCCEEDED:
        return EF_CONNECTED;
    case ZMQ_EVENT_HANDSHAKE_FAILED_AUTH:
        return EF_KEY_REFUSED;
    case ZMQ_EVENT_HANDSHAKE_FAILED_PROTOCOL:
        return EF_HANDSHAKE_FAILED;
    case ZMQ_EVENT_HANDSHAKE_FAILED_NO_DETAIL:
        return ++self->broken_handshakes < BROKEN_HANDSHAKES ? EF_CONNECTING : EF_HANDSHAKE_FAILED;
    default:
        return EF_CONNECTING;
    }
}

/* An event is two parts: its number and a value, and then an address. */
ef_connection ef_socket_connection(ef_socket *self) {
    uint16_t event = 0;
    while (self->connection <= EF_CONNECTED &&
           zmq_recv(self->monitor, &event, sizeof event, ZMQ_DONTWAIT) >= 0) {
        self->connection = after_event(self, event);
        zmq_recv(self->monitor, &event, sizeof event, ZMQ_DONTWAIT);
    }
    return self->connection;
}
