/* Federates in other processes, started by the launcher or by users. */
#include "coordinator/link.h"

#include <stdlib.h>

#include "coordinator/launcher.h"

typedef struct {
    federation_link link;
    ef_socket *socket;
    launcher *launcher; /* NULL where users start the federates */
} bus_link;

static bool start(federation_link *link, const ef_plan_federate *federate, const char *folder,
                  int64_t *child, ef_error *error) {
    return launcher_start(((bus_link *)link)->launcher, federate, folder, child, error);
}

static bool next_exit(federation_link *link, link_exit *exit) {
    return launcher_next_exit(((bus_link *)link)->launcher, exit);
}

static bool send_frame(federation_link *link, const ef_peer *peer, const Emberfed__Frame *frame) {
    return ef_socket_send(((bus_link *)link)->socket, peer, frame);
}

static ef_received receive_frame(federation_link *link, ef_peer *peer,
                                 const Emberfed__Frame **frame) {
    return ef_socket_receive(((bus_link *)link)->socket, peer, frame);
}

static void free_link(federation_link *link) {
    bus_link *self = (bus_link *)link;
    launcher_free(self->launcher);
    ef_socket_close(self->socket, true);
    free(self);
}

static federation_link *listen_at(const char *private_endpoint, ef_access access, ef_error *error) {
    bus_link *self = calloc(1, sizeof *self);
    if (self == NULL) {
        ef_out_of_memory(error);
        return NULL;
    }
    self->socket = ef_socket_bind(private_endpoint, access, error);
    if (self->socket == NULL) {
        free(self);
        return NULL;
    }
    self->link = (federation_link){
        .send = send_frame,
        .receive = receive_frame,
        .free = free_link,
        .endpoint = ef_socket_endpoint(self->socket),
    };
    return &self->link;
}

federation_link *link_listening_new(ef_access access, ef_error *error) {
    return listen_at(NULL, access, error);
}

federation_link *link_launching_new(const char *program_folder, ef_access access, ef_error *error) {
    launcher *children = launcher_new(program_folder, error);
    if (children == NULL) {
        return NULL;
    }
    federation_link *link = listen_at(launcher_endpoint(children), access, error);
    if (link == NULL) {
        launcher_free(children);
        return NULL;
    }
    ((bus_link *)link)->launcher = children;
    link->start = start;
    link->next_exit = next_exit;
    return link;
}
