#include "lib/bus/socket.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <zmq.h>

#include "lib/bus/endpoint.h"

#define MONITOR_ENDPOINT "inproc://monitor"

enum {
    FLUSH_MS = 2000,
    RECONNECT_MS = 20,
    SLOWEST_RECONNECT_MS = 500,
    WAITING_CONNECTIONS = 1024,
    HEARTBEAT_MS = 1000,
    DEAD_LINK_MS = 15000,
    ENDPOINT_SIZE = 512,
};

struct ef_socket {
    void *context;
    void *socket;
    void *monitor;
    char endpoint[ENDPOINT_SIZE];
    ef_arena received;
};

static bool set_option(void *socket, int option, int value) {
    return zmq_setsockopt(socket, option, &value, sizeof value) == 0;
}

/* Each side has at most one request or answer under way, so the queues need no limit. */
static bool open_socket(ef_socket *self, int type, const char *endpoint) {
    const int64_t frame_limit = EF_FRAME_LIMIT;
    self->context = zmq_ctx_new();
    self->socket = self->context == NULL ? NULL : zmq_socket(self->context, type);
    void *socket = self->socket;
    return socket != NULL && set_option(socket, ZMQ_LINGER, 0) &&
           set_option(socket, ZMQ_SNDHWM, 0) && set_option(socket, ZMQ_RCVTIMEO, EF_TICK_MS) &&
           set_option(socket, ZMQ_IPV6, strchr(endpoint, '[') != NULL) &&
           zmq_setsockopt(socket, ZMQ_MAXMSGSIZE, &frame_limit, sizeof frame_limit) == 0;
}

/* A host that vanishes closes no connection. ZeroMQ's own thread answers these, so a federate that
 * is busy, or stuck, is not taken for gone. */
static bool watch_link(ef_socket *self, const char *endpoint) {
    return strncmp(endpoint, "tcp:", strlen("tcp:")) != 0 ||
           (set_option(self->socket, ZMQ_HEARTBEAT_IVL, HEARTBEAT_MS) &&
            set_option(self->socket, ZMQ_HEARTBEAT_TIMEOUT, DEAD_LINK_MS));
}

static bool bind_router(ef_socket *self, const char *endpoint) {
    return open_socket(self, ZMQ_ROUTER, endpoint) && watch_link(self, endpoint) &&
           set_option(self->socket, ZMQ_ROUTER_MANDATORY, 1) &&
           set_option(self->socket, ZMQ_BACKLOG, WAITING_CONNECTIONS) &&
           zmq_bind(self->socket, endpoint) == 0;
}

static bool connect_dealer(ef_socket *self, const char *endpoint) {
    if (!open_socket(self, ZMQ_DEALER, endpoint) || !watch_link(self, endpoint) ||
        zmq_socket_monitor(self->socket, MONITOR_ENDPOINT, ZMQ_EVENT_DISCONNECTED) != 0) {
        return false;
    }
    self->monitor = zmq_socket(self->context, ZMQ_PAIR);
    return self->monitor != NULL && zmq_connect(self->monitor, MONITOR_ENDPOINT) == 0 &&
           set_option(self->socket, ZMQ_RECONNECT_IVL, RECONNECT_MS) &&
           set_option(self->socket, ZMQ_RECONNECT_IVL_MAX, SLOWEST_RECONNECT_MS) &&
           zmq_connect(self->socket, endpoint) == 0;
}

static ef_socket *socket_new(const char *endpoint, bool binding, bool insecure, ef_error *error) {
    char *checked = ef_endpoint_check(endpoint, binding, insecure, error);
    if (checked == NULL) {
        return NULL;
    }
    ef_socket *self = calloc(1, sizeof *self);
    size_t size = ENDPOINT_SIZE;
    if (self == NULL || !(binding ? bind_router(self, checked) : connect_dealer(self, checked)) ||
        zmq_getsockopt(self->socket, ZMQ_LAST_ENDPOINT, self->endpoint, &size) != 0) {
        ef_fail(error, "%s: cannot %s: %s", endpoint, binding ? "listen" : "connect",
                zmq_strerror(errno));
        ef_socket_close(self, false);
        self = NULL;
    }
    free(checked);
    return self;
}

ef_socket *ef_socket_bind(const char *endpoint, bool insecure, ef_error *error) {
    return socket_new(endpoint, true, insecure, error);
}

ef_socket *ef_socket_connect(const char *endpoint, bool insecure, ef_error *error) {
    return socket_new(endpoint, false, insecure, error);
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
    }
    *frame = NULL;
    if (has_body && !zmq_msg_more(&part)) {
        *frame = ef_unpack_untrusted(&self->received, &emberfed__frame__descriptor,
                                     zmq_msg_data(&part), zmq_msg_size(&part));
    }
    while (receive_more(self, &part)) {
    }
    zmq_msg_close(&part);
    return *frame == NULL ? EF_RECEIVED_GARBAGE : EF_RECEIVED_FRAME;
}

bool ef_socket_was_disconnected(ef_socket *self) {
    bool disconnected = false;
    char event = 0;
    while (zmq_recv(self->monitor, &event, sizeof event, ZMQ_DONTWAIT) >= 0) {
        disconnected = true;
    }
    return disconnected;
}
