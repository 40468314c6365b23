/* How the coordinator reaches its federates: over the bus, or by calling them. */
#ifndef COORDINATOR_LINK_H
#define COORDINATOR_LINK_H

#include "emberfed/kind.h"
#include "lib/bus/socket.h"

/* A federate's process that has ended. */
typedef struct {
    int64_t pid;
    char name[EF_PEER_SIZE];
    char how[EF_PEER_SIZE]; /* such as "was killed by signal 9 (Killed)" */
    bool clean;
} link_exit;

typedef struct federation_link federation_link;

struct federation_link {
    /* Sees to it that a federate of this name says hello. NULL where users start them. */
    bool (*start)(federation_link *self, const char *name, const char *kind, ef_error *error);
    /* As ef_socket_send() and ef_socket_receive(), but a frame lasts only until the next send. */
    bool (*send)(federation_link *self, const ef_peer *peer, const Emberfed__Frame *frame);
    ef_received (*receive)(federation_link *self, ef_peer *peer, const Emberfed__Frame **frame);
    /* Takes the next process that has ended, if any. NULL where there are none to watch. */
    bool (*next_exit)(federation_link *self, link_exit *exit);
    /* Also ends every process that it started. */
    void (*free)(federation_link *self);
    const char *endpoint; /* NULL if federates are called, and so cannot be late */
};

/* Hosts the models in this process. `kinds` must outlive the link. */
federation_link *link_direct_new(const ef_kind *const *kinds, size_t kind_count, ef_error *error);

/* Starts `program_folder/emberfed-KIND` for each federate, on a socket in a private folder. */
federation_link *link_launching_new(const char *program_folder, ef_error *error);

/* Waits at an endpoint for federates that users start. */
federation_link *link_listening_new(const char *endpoint, bool insecure, ef_error *error);

#endif
