/* Federates in the coordinator's own process. Frames pass as structures, and are never packed. */
#include "coordinator/link.h"

#include <stdlib.h>
#include <string.h>

#include "lib/bus/federate.h"

typedef struct {
    char *name;
    ef_federate *federate;
    const Emberfed__Frame *answer; /* not yet received */
} guest;

typedef struct {
    federation_link link;
    const ef_kind *const *kinds;
    size_t kind_count;
    EF_LIST(guest) guests;
    size_t turn;
} direct_link;

static bool start(federation_link *link, const char *name, const char *kind, ef_error *error) {
    (void)kind;
    direct_link *self = (direct_link *)link;
    guest added = {.name = strdup(name)};
    ef_federate_options options = {
        .name = added.name, .kinds = self->kinds, .kind_count = self->kind_count};
    added.federate = ef_federate_new(&options);
    if (added.name == NULL || added.federate == NULL ||
        !EF_RESERVE(self->guests, self->guests.count + 1)) {
        ef_federate_free(added.federate);
        free(added.name);
        return ef_out_of_memory(error);
    }
    added.answer = ef_federate_hello(added.federate);
    self->guests.items[self->guests.count++] = added;
    return true;
}

static bool send_frame(federation_link *link, const ef_peer *peer, const Emberfed__Frame *frame) {
    direct_link *self = (direct_link *)link;
    size_t index = 0;
    memcpy(&index, peer->bytes, sizeof index);
    guest *addressee = &self->guests.items[index];
    const Emberfed__Frame *answer = ef_federate_handle(addressee->federate, frame);
    if (answer != NULL) {
        addressee->answer = answer;
    }
    return true;
}

static ef_received receive_frame(federation_link *link, ef_peer *peer,
                                 const Emberfed__Frame **frame) {
    direct_link *self = (direct_link *)link;
    for (size_t i = 0; i < self->guests.count; i++) {
        self->turn = (self->turn + 1) % self->guests.count;
        guest *sender = &self->guests.items[self->turn];
        if (sender->answer != NULL) {
            *frame = sender->answer;
            sender->answer = NULL;
            peer->size = sizeof self->turn;
            memcpy(peer->bytes, &self->turn, sizeof self->turn);
            return EF_RECEIVED_FRAME;
        }
    }
    return EF_RECEIVED_NOTHING;
}

static void free_link(federation_link *link) {
    direct_link *self = (direct_link *)link;
    for (size_t i = 0; i < self->guests.count; i++) {
        ef_federate_free(self->guests.items[i].federate);
        free(self->guests.items[i].name);
    }
    free(self->guests.items);
    free(self);
}

federation_link *link_direct_new(const ef_kind *const *kinds, size_t kind_count, ef_error *error) {
    direct_link *self = calloc(1, sizeof *self);
    if (self == NULL) {
        ef_out_of_memory(error);
        return NULL;
    }
    self->link = (federation_link){
        .start = start, .send = send_frame, .receive = receive_frame, .free = free_link};
    self->kinds = kinds;
    self->kind_count = kind_count;
    return &self->link;
}
