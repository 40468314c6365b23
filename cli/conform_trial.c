#include "cli/conform.h"

#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <zlib.h>

#include "cli/interrupts.h"
#include "cli/kinds.h"
#include "cli/session.h"
#include "coordinator/payload_json.h"

/* However short the timeout, a program gets this long to start. */
#define START_S 30.0

enum {
    SHORTEST_ECHO = 2, /* halves */
    EXIT_POLL_NS = 5 * 1000 * 1000,
};

typedef struct {
    federation_link link;
    federation_link *bus;
    const conform_trial *trial;
    const char *subject;
    conform_record *record;
    ef_plan plan;
    double timeout_s;
    ef_peer peer; /* the subject's; empty before its hello */
    int64_t child;
    link_exit exit; /* the subject's, once `child` is in it */
    size_t inputs_given;
    double promised_s; /* the earliest time of the window in hand */
    ef_builder builder;
    ef_error fault;
    Emberfed__Failure failure;
    Emberfed__Frame verdict;
} tap;

void conform_record_free(conform_record *self) {
    ef_arena_free(&self->memory);
    free(self->outputs.items);
    *self = (conform_record){0};
}

static bool is_subject(const tap *self, const ef_peer *peer) {
    return peer->size == self->peer.size && memcmp(peer->bytes, self->peer.bytes, peer->size) == 0;
}

/* The subject's command was typed in the present folder, not the scenario's. */
static bool start(federation_link *link, const ef_plan_federate *federate, const char *folder,
                  int64_t *child, ef_error *error) {
    tap *self = (tap *)link;
    bool is_it = strcmp(federate->name, self->subject) == 0;
    bool ok = self->bus->start(self->bus, federate, is_it ? NULL : folder, child, error);
    self->child = is_it ? *child : self->child;
    return ok;
}

static bool next_exit(federation_link *link, link_exit *exit) {
    tap *self = (tap *)link;
    bool found = self->bus->next_exit(self->bus, exit);
    if (found && exit->child == self->child) {
        self->exit = *exit;
    }
    return found;
}

/* An echo shorter than the true one only ends the window sooner, which is always allowed. */
static bool send_with_short_echoes(tap *self, const ef_peer *peer, Emberfed__Frame frame) {
    Emberfed__Lag echo = EMBERFED__LAG__INIT;
    echo.halves = SHORTEST_ECHO;
    Emberfed__Grant grant = *frame.star;
    ef_builder_reset(&self->builder);
    grant.n_echoes = self->record->declaration->n_outputs;
    grant.echoes = ef_build_space(&self->builder, grant.n_echoes * sizeof *grant.echoes);
    for (size_t i = 0; grant.echoes != NULL && i < grant.n_echoes; i++) {
        grant.echoes[i] = &echo;
    }
    frame.star = &grant;
    return !self->builder.failed && self->bus->send(self->bus, peer, &frame);
}

static bool send_frame(federation_link *link, const ef_peer *peer, const Emberfed__Frame *frame) {
    tap *self = (tap *)link;
    if (is_subject(self, peer) && self->trial->pings) {
        Emberfed__Alive alive = EMBERFED__ALIVE__INIT;
        Emberfed__Frame ping = EMBERFED__FRAME__INIT;
        ping.alive = &alive;
        self->bus->send(self->bus, peer, &ping);
    }
    if (is_subject(self, peer) && frame->star != NULL) {
        self->inputs_given = frame->n_x;
        if (frame->n_x > 0) {
            self->promised_s = fmin(self->promised_s, frame->x[0]->at->time_s);
        }
        if (self->trial->short_echoes) {
            return send_with_short_echoes(self, peer, *frame);
        }
    }
    return self->bus->send(self->bus, peer, frame);
}

/* The coordinator reads no payloads, so in a run this fault shows only at a receiver. */
static bool check_payloads(tap *self, const Emberfed__Outputs *outputs, double time_s) {
    const Emberfed__Declaration *ports = self->record->declaration;
    for (size_t i = 0; i < outputs->n_bag; i++) {
        const Emberfed__Event *event = outputs->bag[i];
        const Emberfed__Port *port =
            event->port < ports->n_outputs ? ports->outputs[event->port] : NULL;
        if (port != NULL && !payload_fits(port->type, event->payload.data, event->payload.len)) {
            return ef_fail(&self->fault, "at %g s, sent on %s something that is not %s", time_s,
                           port->name, port->type);
        }
    }
    return true;
}

static bool note_outputs(tap *self, const Emberfed__Outputs *outputs, ef_moment reached) {
    ef_moment at = ef_moment_from_wire(outputs->at);
    /* A time in the past and a loop also break an echo, but the coordinator names them better. */
    bool is_graver = !(at.time_s >= self->promised_s) || reached.half >= 2 * EF_MICROSTEP_LIMIT;
    if (self->trial->short_echoes && outputs->n_bag > 0 && !is_graver &&
        !ef_moment_before(reached, ef_moment_later(at, SHORTEST_ECHO))) {
        return ef_fail(&self->fault,
                       "sent at %g s and went on to %g s, past that port's echo; after sending, "
                       "bring the horizon forward to that moment plus the echo",
                       at.time_s, reached.time_s);
    }
    if (outputs->n_bag + outputs->n_changes == 0) {
        return true;
    }
    ef_builder_reset(&self->builder);
    uint8_t *bytes = ef_build_space(&self->builder, emberfed__outputs__get_packed_size(outputs));
    if (bytes == NULL) {
        return ef_out_of_memory(&self->fault);
    }
    size_t size = emberfed__outputs__pack(outputs, bytes);
    conform_output noted = {at, (uint32_t)crc32_z(0, bytes, size)};
    return (EF_PUSH(self->record->outputs, noted) || ef_out_of_memory(&self->fault)) &&
           check_payloads(self, outputs, at.time_s);
}

static bool note_done(tap *self, const Emberfed__Frame *frame) {
    conform_record *record = self->record;
    const Emberfed__Done *done = frame->done;
    double next_s = ef_moment_from_wire(done->next).time_s;
    if (record->declaration == NULL) {
        self->promised_s = next_s;
        if (done->declaration == NULL) {
            return true;
        }
        record->declaration = ef_copy_message(&record->memory, &done->declaration->base);
        return record->declaration != NULL || ef_out_of_memory(&self->fault);
    }
    record->windows++;
    record->inputs_taken += done->taken;
    record->inputs_left += done->taken < self->inputs_given ? self->inputs_given - done->taken : 0;
    bool ok = true;
    for (size_t i = 0; ok && i < frame->n_y; i++) {
        ok = note_outputs(self, frame->y[i], ef_moment_from_wire(done->reached));
    }
    self->promised_s = next_s;
    return ok;
}

/* A fault that only the tap can see reaches the coordinator as the subject's own failure. */
static ef_received receive_frame(federation_link *link, ef_peer *peer,
                                 const Emberfed__Frame **frame) {
    tap *self = (tap *)link;
    ef_received received = self->bus->receive(self->bus, peer, frame);
    if (received != EF_RECEIVED_FRAME) {
        return received;
    }
    const Emberfed__Hello *hello = (*frame)->hello;
    if (hello != NULL && self->peer.size == 0 && strcmp(hello->name, self->subject) == 0) {
        self->peer = *peer;
        self->plan.timeout_s = self->timeout_s;
    }
    if (is_subject(self, peer) && (*frame)->done != NULL && !note_done(self, *frame)) {
        emberfed__failure__init(&self->failure);
        emberfed__frame__init(&self->verdict);
        self->failure.cause = self->fault.message;
        self->verdict.failure = &self->failure;
        *frame = &self->verdict;
    }
    return received;
}

static void free_tap(federation_link *link) {
    tap *self = (tap *)link;
    self->bus->free(self->bus);
    ef_arena_free(&self->builder.arena);
}

static bool await_exit(tap *self, double timeout_s, ef_error *error) {
    double deadline_s = ef_wall_s() + timeout_s;
    link_exit ended;
    while (self->exit.child == 0 && !interrupts_came(error)) {
        if (ef_wall_s() > deadline_s) {
            return ef_fail(error, "%s: still runs %g s after its bye; it should exit",
                           self->subject, timeout_s);
        }
        if (!next_exit(&self->link, &ended)) {
            nanosleep(&(struct timespec){.tv_nsec = EXIT_POLL_NS}, NULL);
        }
    }
    return self->exit.child != 0 &&
           (self->exit.clean || ef_fail(error, "%s: after its bye it %s; it should exit with 0",
                                        self->subject, self->exit.how));
}

static bool coordinate(tap *self, const ef_kind *const *kinds, const char *folder,
                       ef_error *error) {
    federation_link *link = link_direct_new(kinds, built_in_kind_count + 1, &self->link, error);
    if (link == NULL) {
        return false;
    }
    coordinator_options options = {
        .out_folder = folder, .lockstep = self->trial->lockstep, .interrupts = interrupts_count()};
    json_t *summary = NULL;
    bool ok = coordinator_run(&self->plan, link, &options, &summary, error) &&
              await_exit(self, self->timeout_s, error);
    json_decref(summary);
    link->free(link);
    return ok;
}

bool conform_try(const conform_trial *trial, const ef_plan *plan, const char *subject,
                 const char *folder, conform_record *record, ef_error *error) {
    const ef_kind **kinds = calloc(built_in_kind_count + 1, sizeof *kinds);
    if (kinds == NULL) {
        return ef_out_of_memory(error);
    }
    memcpy(kinds, built_in_kinds, built_in_kind_count * sizeof *kinds);
    kinds[built_in_kind_count] = &conform_feeder_kind;
    tap self = {.trial = trial,
                .subject = subject,
                .record = record,
                .plan = *plan,
                .timeout_s = plan->timeout_s};
    self.plan.timeout_s = fmax(plan->timeout_s, START_S);
    self.bus = session_open_launching((ef_access){0}, error);
    self.link = (federation_link){.start = start,
                                  .send = send_frame,
                                  .receive = receive_frame,
                                  .next_exit = next_exit,
                                  .free = free_tap,
                                  .endpoint = self.bus == NULL ? NULL : self.bus->endpoint};
    bool ok = self.bus != NULL && coordinate(&self, kinds, folder, error);
    free(kinds);
    return ok;
}
