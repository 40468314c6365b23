/* Federates in the coordinator's own process. Frames pass as structures, and are never packed. */
#include "coordinator/link.h"

#include <stdlib.h>
#include <string.h>

#include "lib/bus/federate.h"

typedef struct {
    char *name;
    ef_federate *federate;
    const Emberfed__Frame *answer; /* not yet received */
} tenant;

typedef struct {
    federation_link link;
    const ef_kind *const *kinds;
    size_t kind_count;
    EF_LIST(tenant) tenants;
    size_t turn;
    federation_link *others;
} direct_link;

static bool start(federation_link *link, const ef_plan_federate *federate, const char *folder,
                  int64_t *child, ef_error *error) {
    direct_link *self = (direct_link *)link;
    if (federate->command != NULL && self->others != NULL) {
        return self->others->start(self->others, federate, folder, child, error);
    }
    tenant added = {.name = strdup(federate->name)};
    ef_federate_options options = {
        .name = added.name, .kinds = self->kinds, .kind_count = self->kind_count};
    added.federate = ef_federate_new(&options);
    if (added.name == NULL || added.federate == NULL ||
        !EF_RESERVE(self->tenants, self->tenants.count + 1)) {
        ef_federate_free(added.federate);
        free(added.name);
        return ef_out_of_memory(error);
    }
    added.answer = ef_federate_hello(added.federate);
    self->tenants.items[self->tenants.count++] = added;
    return true;
}

static bool send_frame(federation_link *link, const ef_peer *peer, const Emberfed__Frame *frame) {
    direct_link *self = (direct_link *)link;
    if (!peer->in_process) {
        return self->others->send(self->others, peer, frame);
    }
    size_t index = 0;
    memcpy(&index, peer->bytes, sizeof index);
    tenant *addressee = &self->tenants.items[index];
    const Emberfed__Frame *answer = ef_federate_handle(addressee->federate, frame);
    if (answer != NULL) {
        addressee->answer = answer;
    }
    return true;
}

static ef_received receive_frame(federation_link *link, ef_peer *peer,
                                 const Emberfed__Frame **frame) {
    direct_link *self = (direct_link *)link;
    for (size_t i = 0; i < self->tenants.count; i++) {
        self->turn = (self->turn + 1) % self->tenants.count;
        tenant *sender = &self->tenants.items[self->turn];
        if (sender->answer != NULL) {
            *frame = sender->answer;
            sender->answer = NULL;
            peer->in_process = true;
            peer->size = sizeof self->turn;
            memcpy(peer->bytes, &self->turn, sizeof self->turn);
            return EF_RECEIVED_FRAME;
        }
    }
    return self->others == NULL ? EF_RECEIVED_NOTHING
                                : self->others->receive(self->others, peer, frame);
}

static bool next_exit(federation_link *link, link_exit *exit) {
    federation_link *others = ((direct_link *)link)->others;
    return others != NULL && others->next_exit(others, exit);
}

static void free_link(federation_link *link) {
    direct_link *self = (direct_link *)link;
    for (size_t i = 0; i < self->tenants.count; i++) {
        ef_federate_free(self->tenants.items[i].federate);
        free(self->tenants.items[i].name);
    }
    if (self->others != NULL) {
        self->others->free(self->others);
    }
    free(self->tenants.items);
    free(self);
}

federation_link *link_direct_new(const ef_kind *const *kinds, size_t kind_count,
                                 federation_link *others, ef_error *error) {
    direct_link *self = calloc(1, sizeof *self);
    if (self == NULL) {
        if (others != NULL) {
            others->free(others);
        }
        ef_out_of_memory(error);
        return NULL;
    }
    self->link = (federation_link){.start = start,
                                   .send = send_frame,
                                   .receive = receive_frame,
                                   .next_exit = next_exit,
                                   .free = free_link,
                                   .endpoint = others == NULL ? NULL : others->endpoint};
    self->others = others;
    self->kinds = kinds;
    self->kind_count = kind_count;
    return &self->link;
}
