#include "tests/federation/harness.h"

#include <stdlib.h>
#include <string.h>

#include "coordinator/trace.h"
#include "emberfed/random.h"

harness_outcome harness_run(const ef_plan *plan, federation_link *link, bool lockstep) {
    require(link != NULL);
    harness_outcome outcome = {.folder = test_folder()};
    coordinator_options options = {.out_folder = outcome.folder, .lockstep = lockstep};
    coordinator_run(plan, link, &options, &outcome.summary, &outcome.error);
    link->free(link);
    return outcome;
}

const char *harness_trace(const char *folder) {
    const char *path = test_format("%s/trace", folder);
    FILE *out = fopen(path, "we");
    require(out != NULL);
    ef_error error = {0};
    bool ended = false;
    bool ok = trace_write(folder, out, &ended, &error);
    fclose(out);
    assert_ok(ok, error);
    require(ended);
    return test_read(path, NULL);
}

typedef struct {
    ef_peer peer;
    const Emberfed__Frame *frame;
} answer;

typedef struct {
    federation_link link;
    federation_link *inner;
    ef_random random;
    harness_meddler *meddle;
    EF_LIST(answer) answers;
} shuffling_link;

static bool start(federation_link *link, const char *name, const char *kind, ef_error *error) {
    federation_link *inner = ((shuffling_link *)link)->inner;
    return inner->start(inner, name, kind, error);
}

static bool send_frame(federation_link *link, const ef_peer *peer, const Emberfed__Frame *frame) {
    federation_link *inner = ((shuffling_link *)link)->inner;
    return inner->send(inner, peer, frame);
}

static ef_received receive_frame(federation_link *link, ef_peer *peer,
                                 const Emberfed__Frame **frame) {
    shuffling_link *self = (shuffling_link *)link;
    answer next;
    while (self->inner->receive(self->inner, &next.peer, &next.frame) == EF_RECEIVED_FRAME) {
        require(EF_PUSH(self->answers, next));
    }
    if (self->answers.count == 0) {
        test_fail("the coordinator waits, but nobody owes it anything");
    }
    answer *chosen = &self->answers.items[ef_random_below(&self->random, self->answers.count)];
    *peer = chosen->peer;
    *frame = chosen->frame;
    *chosen = self->answers.items[--self->answers.count];
    if (self->meddle != NULL) {
        size_t sender = 0;
        memcpy(&sender, peer->bytes, sizeof sender);
        self->meddle(sender, (Emberfed__Frame *)*frame);
    }
    return EF_RECEIVED_FRAME;
}

static void free_link(federation_link *link) {
    shuffling_link *self = (shuffling_link *)link;
    self->inner->free(self->inner);
    free(self->answers.items);
    free(self);
}

federation_link *harness_link(const ef_kind *const *kinds, size_t kind_count, uint64_t seed,
                              harness_meddler *meddle) {
    ef_error error = {0};
    federation_link *inner = link_direct_new(kinds, kind_count, &error);
    assert_ok(inner, error);
    shuffling_link *self = calloc(1, sizeof *self);
    require(self != NULL);
    self->link = (federation_link){
        .start = start, .send = send_frame, .receive = receive_frame, .free = free_link};
    self->inner = inner;
    self->random = ef_random_stream(seed, "link");
    self->meddle = meddle;
    return &self->link;
}
