#include "tests/federation/harness.h"

#include <stdlib.h>
#include <string.h>

#include "coordinator/trace.h"
#include "emberfed/files.h"
#include "emberfed/random.h"

harness_outcome harness_run(const ef_plan *plan, federation_link *link, bool lockstep) {
    require(link != NULL);
    harness_outcome outcome = {.folder = test_folder()};
    coordinator_options options = {.out_folder = outcome.folder, .lockstep = lockstep};
    coordinator_run(plan, link, &options, &outcome.summary, &outcome.error);
    link->free(link);
    return outcome;
}

harness_outcome harness_resume(const ef_plan *plan, federation_link *link,
                               const char *journal_bytes, size_t size) {
    harness_outcome outcome = {.folder = test_folder()};
    ef_error error = {0};
    assert_ok(ef_write_file(outcome.folder, JOURNAL_NAME, journal_bytes, size, &error), error);
    history *before = history_load(outcome.folder, &error);
    assert_ok(before != NULL && history_check_plan(before, plan, &error), error);
    coordinator_options options = {.out_folder = outcome.folder, .history = before};
    coordinator_run(plan, link, &options, &outcome.summary, &outcome.error);
    link->free(link);
    history_free(before);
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
    EF_LIST(bool) dead; /* by peer */
    EF_LIST(size_t) unreported;
    unsigned deaths;
    unsigned frames_a_death;
} shuffling_link;

static size_t index_of(const ef_peer *peer) {
    size_t index = 0;
    memcpy(&index, peer->bytes, sizeof index);
    return index;
}

static bool start(federation_link *link, const ef_plan_federate *federate, const char *folder,
                  int64_t *child, ef_error *error) {
    shuffling_link *self = (shuffling_link *)link;
    require(EF_PUSH(self->dead, false));
    *child = (int64_t)self->dead.count;
    return self->inner->start(self->inner, federate, folder, child, error);
}

static bool send_frame(federation_link *link, const ef_peer *peer, const Emberfed__Frame *frame) {
    shuffling_link *self = (shuffling_link *)link;
    if (self->deaths > 0 && ef_random_below(&self->random, self->frames_a_death) == 0) {
        size_t victim = self->deaths-- % 2 == 0 ? index_of(peer)
                                                : ef_random_below(&self->random, self->dead.count);
        self->dead.items[victim] = true;
        require(EF_PUSH(self->unreported, victim));
    }
    return self->dead.items[index_of(peer)] || self->inner->send(self->inner, peer, frame);
}

static bool next_exit(federation_link *link, link_exit *exit) {
    shuffling_link *self = (shuffling_link *)link;
    if (self->unreported.count == 0) {
        return false;
    }
    size_t victim = self->unreported.items[--self->unreported.count];
    *exit = (link_exit){.child = (int64_t)victim + 1, .how = "was killed", .killed = true};
    return true;
}

static ef_received receive_frame(federation_link *link, ef_peer *peer,
                                 const Emberfed__Frame **frame) {
    shuffling_link *self = (shuffling_link *)link;
    answer next;
    while (self->inner->receive(self->inner, &next.peer, &next.frame) == EF_RECEIVED_FRAME) {
        require(EF_PUSH(self->answers, next));
    }
    if (self->answers.count == 0 && self->unreported.count == 0) {
        test_fail("the coordinator waits, but nobody owes it anything");
    }
    size_t index = ef_random_below(&self->random, self->answers.count + self->unreported.count);
    if (index >= self->answers.count) {
        return EF_RECEIVED_NOTHING;
    }
    *peer = self->answers.items[index].peer;
    *frame = self->answers.items[index].frame;
    self->answers.items[index] = self->answers.items[--self->answers.count];
    if ((*frame)->hello != NULL) {
        (*frame)->hello->pid = (int64_t)index_of(peer) + 1;
    }
    if (self->meddle != NULL) {
        self->meddle(index_of(peer), (Emberfed__Frame *)*frame);
    }
    return EF_RECEIVED_FRAME;
}

static void free_link(federation_link *link) {
    shuffling_link *self = (shuffling_link *)link;
    self->inner->free(self->inner);
    free(self->answers.items);
    free(self->dead.items);
    free(self->unreported.items);
    free(self);
}

federation_link *harness_link(const ef_kind *const *kinds, size_t kind_count, uint64_t seed,
                              harness_meddler *meddle) {
    ef_error error = {0};
    federation_link *inner = link_direct_new(kinds, kind_count, NULL, &error);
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

federation_link *harness_make_mortal(federation_link *link, unsigned deaths, unsigned frames) {
    shuffling_link *self = (shuffling_link *)link;
    self->deaths = deaths;
    self->frames_a_death = frames;
    link->next_exit = next_exit;
    link->endpoint = "test";
    return link;
}
