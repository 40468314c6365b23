/* Honest federates run in this process, and the input says how their frames are spoilt on the way
 * to the coordinator. So even a short input gets as far as routing, structure changes and replays.
 *
 * The first byte chooses the run. Then come orders: how many frames to let by, what to do to the
 * next, and whatever that needs. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "coordinator/coordinator.h"
#include "tests/federation/probe.h"

enum {
    MOST_FRAMES = 1500,
    MOST_SPARED = 16,
    MOST_ADDED = 32,
    GIVE_UP = 2, /* interrupts */
};

typedef enum {
    CHANGE_BYTE,
    ADD_BYTES, /* protobuf merges them into the frame */
    REPLACE,
    CUT_SHORT,
    MISDIRECT,
    OVERSIZE,
    KILL,
    HARMS,
} harm;

typedef struct {
    federation_link link;
    federation_link *honest;
    const uint8_t *orders;
    size_t left;
    size_t spared; /* frames to go before the next harm */
    size_t frames;
    bool harmed;
    int64_t children;
    int64_t killed;
    ef_arena packed;
    ef_arena unpacked;
    volatile sig_atomic_t interrupts;
} saboteur;

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static uint8_t next_byte(saboteur *self) {
    if (self->left == 0) {
        return 0;
    }
    self->left--;
    return *self->orders++;
}

static bool start(federation_link *link, const ef_plan_federate *federate, const char *folder,
                  int64_t *child, ef_error *error) {
    saboteur *self = (saboteur *)link;
    *child = ++self->children;
    return self->honest->start(self->honest, federate, folder, child, error);
}

static bool send_frame(federation_link *link, const ef_peer *peer, const Emberfed__Frame *frame) {
    federation_link *honest = ((saboteur *)link)->honest;
    return honest->send(honest, peer, frame);
}

static bool next_exit(federation_link *link, link_exit *exit) {
    saboteur *self = (saboteur *)link;
    *exit = (link_exit){.child = self->killed, .how = "was killed", .killed = true};
    self->killed = 0;
    return exit->child != 0;
}

static ef_received rewrite(saboteur *self, harm chosen, const Emberfed__Frame **frame) {
    ef_arena_reset(&self->packed);
    uint8_t *bytes =
        ef_arena_take(&self->packed, emberfed__frame__get_packed_size(*frame) + MOST_ADDED);
    if (bytes == NULL) {
        abort();
    }
    size_t size = emberfed__frame__pack(*frame, bytes);
    size_t number = next_byte(self);
    if (chosen == CHANGE_BYTE) {
        bytes[number % size] = next_byte(self);
    } else if (chosen == CUT_SHORT) {
        size = number % size;
    } else {
        size = chosen == REPLACE ? 0 : size;
        for (size_t i = 0; i < number % MOST_ADDED; i++) {
            bytes[size++] = next_byte(self);
        }
    }
    *frame = ef_unpack_untrusted(&self->unpacked, &emberfed__frame__descriptor, bytes, size);
    return *frame == NULL ? EF_RECEIVED_GARBAGE : EF_RECEIVED_FRAME;
}

/* A direct link's peer is the number of its tenant, from 0. */
static ef_received spoil(saboteur *self, ef_peer *peer, const Emberfed__Frame **frame) {
    harm chosen = next_byte(self) % HARMS;
    self->harmed = true;
    switch (chosen) {
    case MISDIRECT:
        peer->bytes[0] = (uint8_t)(next_byte(self) % self->children);
        return EF_RECEIVED_FRAME;
    case OVERSIZE:
        return EF_RECEIVED_OVERSIZED;
    case KILL:
        self->killed = peer->bytes[0] + 1;
        return EF_RECEIVED_NOTHING;
    default:
        return rewrite(self, chosen, frame);
    }
}

/* Where a real run would wait for its timeout, this one is interrupted. */
static ef_received receive_frame(federation_link *link, ef_peer *peer,
                                 const Emberfed__Frame **frame) {
    saboteur *self = (saboteur *)link;
    ef_received received = self->honest->receive(self->honest, peer, frame);
    if (received == EF_RECEIVED_NOTHING || ++self->frames > MOST_FRAMES) {
        self->interrupts = GIVE_UP;
    } else if (self->left > 0 && self->spared-- == 0) {
        received = spoil(self, peer, frame);
        self->spared = next_byte(self) % MOST_SPARED;
    }
    return received;
}

#define PROBE(id, style)                                                                           \
    .name = (id), .kind = "probe",                                                                 \
    .settings = "{\"id\":\"" id "\", \"style\":" #style ", \"peers\":3, \"alone\":true}"

_Static_assert(PROBE_SLOW == 1 && PROBE_WATCHER == 3 && PROBE_SINK == 5 && PROBE_EXECUTIVE == 6,
               "the styles below");

static const ef_plan_federate federates[] = {
    {PROBE("m0", 6), .executive = true},
    {PROBE("m1", 3)},
    {PROBE("m2", 1)},
    {PROBE("m3", 5), .optional = true},
};

static const ef_plan_coupling couplings[] = {
    {.from = {"m1", "out0", EF_WHOLE}, .to = {"m2", "in0", EF_WHOLE}},
    {.from = {"m2", "out1", EF_WHOLE}, .to = {"m0", "in1", 0}},
    {.from = {"m2", "out0", 1}, .to = {"m3", "in0", EF_WHOLE}},
};

static void remove_results(const char *folder) {
    static const char *const names[] = {"journal", "summary.json"};
    for (size_t i = 0; i < EF_COUNT(names); i++) {
        char *path = ef_format("%s/%s", folder, names[i]);
        if (path != NULL) {
            unlink(path);
        }
        free(path);
    }
    rmdir(folder);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    static const ef_kind *const kinds[] = {&probe_kind};
    ef_error error = {0};
    saboteur self = {
        .link = {start, send_frame, receive_frame, next_exit, .endpoint = "nowhere"},
        .honest = link_direct_new(kinds, EF_COUNT(kinds), NULL, &error),
        .orders = data,
        .left = size,
    };
    char folder[] = "/tmp/emberfed-fuzz-XXXXXX";
    if (self.honest == NULL || mkdtemp(folder) == NULL) {
        abort();
    }
    uint8_t choice = next_byte(&self);
    self.spared = next_byte(&self) % (4U * MOST_SPARED);
    ef_plan plan = {.name = "fuzz",
                    .duration_s = 4.0,
                    .seed = choice / 2U,
                    .timeout_s = INFINITY,
                    .restarts = 2,
                    .federates = federates,
                    .federate_count = EF_COUNT(federates),
                    .couplings = couplings,
                    .coupling_count = EF_COUNT(couplings)};
    coordinator_options options = {
        .out_folder = folder, .lockstep = choice % 2 == 1, .interrupts = &self.interrupts};
    json_t *summary = NULL;
    bool ok = coordinator_run(&plan, &self.link, &options, &summary, &error);
    bool excused = self.harmed || self.frames > MOST_FRAMES;
    if (summary == NULL || (!ok && !excused)) {
        fprintf(stderr, "%s\n", error.message);
        abort();
    }
    json_decref(summary);
    self.honest->free(self.honest);
    ef_arena_free(&self.packed);
    ef_arena_free(&self.unpacked);
    remove_results(folder);
    return 0;
}
