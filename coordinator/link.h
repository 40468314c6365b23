/* How the coordinator reaches its federates: over the bus, or by calling them. */
#ifndef COORDINATOR_LINK_H
#define COORDINATOR_LINK_H

#include "emberfed/kind.h"
#include "emberfed/plan.h"
#include "lib/bus/socket.h"

/* A process that the link started has ended. */
typedef struct {
    int64_t child;
    char how[EF_PEER_SIZE]; /* such as "was killed by signal 9 (Killed)" */
    bool killed;
    bool clean;
} link_exit;

typedef struct federation_link federation_link;

struct federation_link {
    /* Sees to it that a federate says hello. A command runs in `folder`. `*child` is the process
     * that was started for it last, which is ended, or 0; it becomes the new one. NULL where users
     * start every federate. */
    bool (*start)(federation_link *self, const ef_plan_federate *federate, const char *folder,
                  int64_t *child, ef_error *error);
    /* As ef_socket_send() and ef_socket_receive(), but a frame lasts only until the next send. */
    bool (*send)(federation_link *self, const ef_peer *peer, const Emberfed__Frame *frame);
    ef_received (*receive)(federation_link *self, ef_peer *peer, const Emberfed__Frame **frame);
    /* Takes the next process that has ended, if any. NULL where there are none to watch. */
    bool (*next_exit)(federation_link *self, link_exit *exit);
    /* Also ends every process that it started. */
    void (*free)(federation_link *self);
    const char *endpoint; /* NULL if it has no socket */
};

/* Hosts the models in this process. `kinds` must outlive the link. Users' programs cannot be
 * hosted, and go through `others`, which is taken even on failure, and may be NULL. */
federation_link *link_direct_new(const ef_kind *const *kinds, size_t kind_count,
                                 federation_link *others, ef_error *error);

/* Starts each federate's command, or `program_folder/emberfed-KIND`, on a socket in a private
 * folder. External federates connect there too, or at `access`'s endpoint if it has one. */
federation_link *link_launching_new(const char *program_folder, ef_access access, ef_error *error);

/* Waits at an endpoint for federates that users start. */
federation_link *link_listening_new(ef_access access, ef_error *error);

#endif
