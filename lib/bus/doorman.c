#include "lib/bus/doorman.h"

#include <errno.h>
#include <pthread.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <zmq.h>

#include "lib/bus/keys.h"

/* The parts of a request. */
enum {
    VERSION,
    REQUEST_ID,
    DOMAIN_NAME,
    ADDRESS,
    IDENTITY,
    MECHANISM,
    CLIENT_KEY,
    PARTS,
    PART_SIZE = 256,
};

struct ef_doorman {
    void *context;
    void *socket;
    char *folder;
    pthread_t thread;
};

typedef struct {
    uint8_t bytes[PARTS + 1][PART_SIZE]; /* the last takes any parts too many */
    size_t sizes[PARTS + 1];
} request;

static bool receive_request(void *socket, request *asked) {
    *asked = (request){0};
    int more = 1;
    for (size_t i = 0; more != 0; i += i < PARTS ? 1 : 0) {
        size_t size = sizeof more;
        int length = zmq_recv(socket, asked->bytes[i], PART_SIZE, 0);
        if (length < 0 || zmq_getsockopt(socket, ZMQ_RCVMORE, &more, &size) != 0) {
            return false;
        }
        asked->sizes[i] = length < PART_SIZE ? (size_t)length : PART_SIZE;
    }
    return true;
}

static void *serve(void *data) {
    const ef_doorman *self = data;
    request asked;
    while (receive_request(self->socket, &asked)) {
        bool allowed = asked.sizes[CLIENT_KEY] == EF_KEY_BYTES &&
                       ef_keys_allow(self->folder, asked.bytes[CLIENT_KEY]);
        zmq_send(self->socket, asked.bytes[VERSION], asked.sizes[VERSION], ZMQ_SNDMORE);
        zmq_send(self->socket, asked.bytes[REQUEST_ID], asked.sizes[REQUEST_ID], ZMQ_SNDMORE);
        zmq_send(self->socket, allowed ? "200" : "400", strlen("200"), ZMQ_SNDMORE);
        zmq_send(self->socket, "", 0, ZMQ_SNDMORE); /* status text */
        zmq_send(self->socket, "", 0, ZMQ_SNDMORE); /* user */
        zmq_send(self->socket, "", 0, 0);           /* metadata */
    }
    return NULL;
}

/* The thread takes no signals: they are the main thread's to handle. */
static bool start_thread(ef_doorman *self) {
    sigset_t all;
    sigset_t before;
    sigfillset(&all);
    pthread_sigmask(SIG_SETMASK, &all, &before);
    int cause = pthread_create(&self->thread, NULL, serve, self);
    pthread_sigmask(SIG_SETMASK, &before, NULL);
    errno = cause;
    return cause == 0;
}

static void release(ef_doorman *self) {
    if (self->socket != NULL) {
        zmq_close(self->socket);
    }
    free(self->folder);
    free(self);
}

ef_doorman *ef_doorman_new(void *context, const char *keys_folder) {
    ef_doorman *self = calloc(1, sizeof *self);
    if (self == NULL) {
        return NULL;
    }
    const int no_linger = 0;
    self->context = context;
    self->folder = strdup(keys_folder);
    self->socket = zmq_socket(context, ZMQ_REP);
    if (self->folder == NULL || self->socket == NULL ||
        zmq_setsockopt(self->socket, ZMQ_LINGER, &no_linger, sizeof no_linger) != 0 ||
        zmq_bind(self->socket, "inproc://zeromq.zap.01") != 0 || !start_thread(self)) {
        release(self);
        return NULL;
    }
    return self;
}

void ef_doorman_free(ef_doorman *self) {
    if (self != NULL) {
        zmq_ctx_shutdown(self->context);
        pthread_join(self->thread, NULL);
        release(self);
    }
}
