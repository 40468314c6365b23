/* A federate as a process: its options, its connection, and how it ends. */
#include <getopt.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "lib/bus/endpoint.h"
#include "lib/bus/federate.h"
#include "lib/bus/socket.h"

#define DEFAULT_WAIT_S 60.0
#define KEEP_ALIVE_S 0.2

/* A container's name can be looked up only once it has started, so a host gets a little while. */
#define UNKNOWN_HOST_S 15.0

/* Something that keeps hanging up on hello is not a coordinator that is being restarted. */
enum {
    MOST_UNANSWERED_HELLOS = 3
};

static const char usage[] =
    "Usage: emberfed node NAME --connect ENDPOINT [OPTIONS]\n"
    "\n"
    "Runs one federate. Its kind and settings come from the coordinator.\n"
    "EMBERFED_NAME and EMBERFED_CONNECT in the environment can stand for NAME and ENDPOINT.\n"
    "\n"
    "  --connect ENDPOINT  the coordinator's, as tcp://HOST:PORT or ipc://PATH\n"
    "  --out DIR           where to write results on this host (default: as the coordinator)\n"
    "  --wait SECONDS      how long to wait for a coordinator that is absent or silent (default "
    "60)\n"
    "  --keys DIR          encrypt the bus with these keys (default: $EMBERFED_KEYS)\n"
    "  --insecure          allow an endpoint off loopback with no keys\n";

typedef struct {
    ef_federate_options federate;
    ef_access access;
    double wait_s;
    double timeout_s; /* the scenario's, once it is known */
    unsigned unanswered_hellos;
    bool launched; /* by `emberfed run`, which reports failures and ends it */
    bool help;
    bool has_joined; /* on this connection or an earlier one */
    bool cut_off;    /* its connection closed */
    bool stopped;    /* by the coordinator, which waits for the answer */
    ef_socket *socket;
    double sent_s;
} node;

static bool read_options(node *self, int argc, char **argv, ef_error *error) {
    static const struct option options[] = {
        {"connect", required_argument, NULL, 'c'},
        {"out", required_argument, NULL, 'o'},
        {"wait", required_argument, NULL, 'w'},
        {"insecure", no_argument, NULL, 'i'},

        {"keys", required_argument, NULL, 'k'},
        {"help", no_argument, NULL, 'h'},
        {NULL, 0, NULL, 0},
    };
    char *end = NULL;
    opterr = 0;
    for (int option = 0; (option = getopt_long(argc, argv, "h", options, NULL)) != -1;) {
        switch (option) {
        case 'c':
            self->access.endpoint = optarg;
            break;
        case 'o':
            self->federate.out_folder = optarg;
            break;
        case 'k':
            self->access.keys = optarg;
            break;
        case 'w':
            self->wait_s = strtod(optarg, &end);
            if (*end != '\0' || !(self->wait_s > 0.0)) {
                return ef_bad_input(error, "--wait %s: give a number of seconds", optarg);
            }
            break;
        case 'i':
            self->access.insecure = true;
            break;
        case 'h':
            self->help = true;
            return true;
        default:
            return ef_bad_input(error, "%s: unknown option, or its value is missing; see --help",
                                argv[optind - 1]);
        }
    }
    if (optind < argc) {
        self->federate.name = argv[optind];
    }
    if (optind < argc - 1 || self->federate.name == NULL || self->access.endpoint == NULL) {
        return ef_bad_input(error, "give one NAME, and --connect ENDPOINT; see --help");
    }
    return true;
}

static void keep_alive(void *data) {
    node *self = data;
    double now_s = ef_wall_s();
    if (now_s - self->sent_s >= KEEP_ALIVE_S) {
        Emberfed__Alive alive = EMBERFED__ALIVE__INIT;
        Emberfed__Frame frame = EMBERFED__FRAME__INIT;
        frame.alive = &alive;
        ef_socket_send(self->socket, NULL, &frame);
        self->sent_s = now_s;
    }
}

static bool is_open(node *self, ef_connection connection, ef_error *error) {
    const char *name = self->federate.name;
    const char *endpoint = self->access.endpoint;
    self->cut_off = connection == EF_CUT_OFF;
    if (connection == EF_KEY_REFUSED) {
        return ef_fail(error,
                       "%s: the coordinator at %s refused its key; the public half belongs "
                       "in allowed/ in the coordinator's folder of keys",
                       name, endpoint);
    }
    if (connection == EF_HANDSHAKE_FAILED) {
        return ef_fail(error, "%s: the handshake with %s failed: %s", name, endpoint,
                       self->access.keys == NULL
                           ? "it wants keys (--keys DIR), or it is not a coordinator"
                           : "coordinator.pub is the wrong key for it, or it uses no keys");
    }
    return !self->cut_off || ef_fail(error, "%s: the coordinator at %s has gone", name, endpoint);
}

static bool has_host(const node *self, ef_error *error) {
    return !ef_endpoint_is_unknown_host(self->access.endpoint) ||
           ef_bad_input(error, "%s: %s: no host of that name can be found; check its spelling",
                        self->federate.name, self->access.endpoint);
}

/* Silence is counted in empty ticks, so that a suspended machine does not time out on waking. */
static const Emberfed__Frame *await_frame(node *self, bool joined, ef_error *error) {
    const char *name = self->federate.name;
    ef_connection connection = EF_CONNECTING;
    for (uint64_t ticks = 0; self->launched || (double)ticks * EF_TICK_MS < self->wait_s * 1e3;
         ticks++) {
        const Emberfed__Frame *frame = NULL;
        ef_received received = ef_socket_receive(self->socket, NULL, &frame);
        if (received == EF_RECEIVED_FRAME) {
            return frame;
        }
        if (received == EF_RECEIVED_GARBAGE) {
            ef_fail(error, "%s: %s sent something that is not a frame", name,
                    self->access.endpoint);
            return NULL;
        }
        bool checks_host = connection == EF_CONNECTING && !self->has_joined &&
                           ticks == (uint64_t)(UNKNOWN_HOST_S * 1e3) / EF_TICK_MS;
        if (!is_open(self, connection, error) || (checks_host && !has_host(self, error))) {
            return NULL;
        }
        /* One more tick follows, for a last frame that came just before the connection closed. */
        connection = ef_socket_connection(self->socket);
    }
    if (connection == EF_CONNECTING && !has_host(self, error)) {
        return NULL;
    }
    ef_fail(error, "%s: %s at %s for %g s", name,
            joined ? "heard nothing from the coordinator" : "no coordinator answered",
            self->access.endpoint, self->wait_s);
    return NULL;
}

static bool pass_on(ef_error *error, const char *name, uint32_t status, const char *cause) {
    bool known = status == EF_BAD_INPUT || status == EF_INTERRUPTED;
    ef_error_set(error, known ? (ef_status)status : EF_FAILED, "%s: %s", name, cause);
    return false;
}

static bool serve(node *self, ef_federate *federate, ef_error *error) {
    const char *name = self->federate.name;
    const Emberfed__Frame *answer = ef_federate_hello(federate);
    const Emberfed__Frame *frame = NULL;
    self->unanswered_hellos++;
    while (true) {
        if (answer != NULL && !ef_socket_send(self->socket, NULL, answer)) {
            return ef_fail(error, "%s: cannot send a frame of %zu bytes; the limit is %d", name,
                           emberfed__frame__get_packed_size(answer), EF_FRAME_LIMIT);
        }
        if (frame != NULL && frame->stop != NULL) {
            break;
        }
        frame = await_frame(self, frame != NULL, error);
        if (frame == NULL) {
            return false;
        }
        if (frame->failure != NULL) {
            return pass_on(error, name, frame->failure->status, frame->failure->cause);
        }
        if (frame->i != NULL) {
            self->timeout_s = frame->i->timeout_s;
            self->has_joined = true;
            self->unanswered_hellos = 0;
        }
        answer = ef_federate_handle(federate, frame);
    }
    self->stopped = true;
    if (self->launched) {
        return true;
    }
    if (answer != NULL && answer->failure != NULL) {
        return pass_on(error, "at the end", answer->failure->status, answer->failure->cause);
    }
    return frame->stop->status == EF_OK ||
           pass_on(error, "the run ended early", frame->stop->status, frame->stop->cause);
}

static bool run(node *self, ef_error *error) {
    self->socket = ef_socket_connect(self->access, self->federate.name, error);
    if (self->socket == NULL) {
        return false;
    }
    ef_federate *federate = ef_federate_new(&self->federate);
    bool ok = federate != NULL ? serve(self, federate, error) : ef_out_of_memory(error);
    ef_socket_close(self->socket, self->stopped);
    ef_federate_free(federate);
    return ok;
}

/* After a lost connection it starts afresh. The coordinator, once it is back, rebuilds it. */
static bool run_until_stopped(node *self, ef_error *error) {
    while (!run(self, error)) {
        if (!self->cut_off || self->launched || self->unanswered_hellos >= MOST_UNANSWERED_HELLOS) {
            return false;
        }
        self->wait_s = self->timeout_s > 0.0 ? self->timeout_s : self->wait_s;
        fprintf(stderr, "emberfed: %s; waiting %g s for it\n", error->message, self->wait_s);
        self->cut_off = false;
    }
    return true;
}

int ef_node_main(int argc, char **argv, const ef_kind *const *kinds, size_t kind_count) {
    node self = {
        .access = {.endpoint = getenv("EMBERFED_CONNECT"), .keys = getenv("EMBERFED_KEYS")},
        .launched = getenv("EMBERFED_LAUNCHED") != NULL,
        .wait_s = DEFAULT_WAIT_S,
    };
    self.federate = (ef_federate_options){.name = getenv("EMBERFED_NAME"),
                                          .kinds = kinds,
                                          .kind_count = kind_count,
                                          .on_keep_alive = keep_alive,
                                          .data = &self};
    if (self.launched) {
        self.access.keys = NULL; /* the launcher's own socket is private */
    }
    ef_error error = {0};
    if (!read_options(&self, argc, argv, &error) ||
        (!self.help && !run_until_stopped(&self, &error))) {
        fprintf(stderr, "emberfed: %s\n", error.message);
        return (int)error.status;
    }
    if (self.help) {
        fputs(usage, stdout);
    }
    return EF_OK;
}
