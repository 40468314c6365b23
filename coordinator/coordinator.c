/* The coordinator's loop. federation.h explains its parts. */
#include "coordinator/federation.h"

#include <stdlib.h>
#include <string.h>

enum {
    RECORDS_A_MARK = 256
};

void federation_record(federation *self, const ef_error *error) {
    if (self->error.status == EF_OK) {
        self->error = *error;
    }
}

void federation_set_error(federation *self, ef_status status, const char *format, ...) {
    if (self->error.status == EF_OK) {
        va_list arguments;
        va_start(arguments, format);
        ef_error_set_list(&self->error, status, format, arguments);
        va_end(arguments);
    }
}

bool federation_journal(federation *self, const Emberfed__JournalRecord *record) {
    ef_error error;
    self->unsettled++;
    if (!journal_append(self->journal, record, &error)) {
        federation_record(self, &error);
        return false;
    }
    return true;
}

static member *find_peer(const federation *self, const ef_peer *peer) {
    for (size_t i = 0; i < self->members.count; i++) {
        member *who = self->members.items[i];
        if (who->state != MEMBER_EXPECTED && who->state != MEMBER_GONE &&
            who->peer.size == peer->size && memcmp(who->peer.bytes, peer->bytes, peer->size) == 0) {
            return who;
        }
    }
    return NULL;
}

static void take_failure(federation *self, member *who, const Emberfed__Failure *failure) {
    size_t length = strlen(who->name);
    bool is_named = strncmp(failure->cause, who->name, length) == 0 &&
                    (failure->cause[length] == ':' || failure->cause[length] == '/');
    federation_set_error(self, failure->status == EF_BAD_INPUT ? EF_BAD_INPUT : EF_FAILED, "%s%s%s",
                         is_named ? "" : who->name, is_named ? "" : ": ", failure->cause);
    who->state = who->state == MEMBER_STOPPING ? MEMBER_GONE : MEMBER_FAILED;
}

static void take_frame(federation *self, member *who, const Emberfed__Frame *frame) {
    who->silent_s = 0.0;
    if (frame->failure != NULL) {
        take_failure(self, who, frame->failure);
    } else if (frame->done != NULL &&
               (who->state == MEMBER_STARTING || who->state == MEMBER_BUSY)) {
        federation_take_done(self, who, frame);
    } else if (frame->bye != NULL && who->state == MEMBER_STOPPING) {
        federation_take_bye(self, who, frame->bye);
    } else if (frame->alive == NULL) {
        federation_fail(self, "%s: sent a frame that answers nothing that it was asked", who->name);
        who->state = MEMBER_GONE;
    }
}

void federation_listen(federation *self) {
    ef_peer peer;
    const Emberfed__Frame *frame = NULL;
    ef_received received = self->link->receive(self->link, &peer, &frame);
    member *who = received == EF_RECEIVED_NOTHING ? NULL : find_peer(self, &peer);
    if (received == EF_RECEIVED_FRAME && who != NULL) {
        take_frame(self, who, frame);
    } else if (received == EF_RECEIVED_FRAME && frame->hello != NULL) {
        federation_greet(self, &peer, frame->hello);
    } else if (who != NULL) {
        federation_fail(self, "%s: sent something that is not a frame", who->name);
        who->state = MEMBER_GONE;
    }
    federation_tick(self);
}

static ef_change planned_coupling(const ef_plan *plan, size_t index) {
    const ef_plan_coupling *coupling = &plan->couplings[index];
    return (ef_change){.change = EF_ADD_COUPLING, .from = coupling->from, .to = coupling->to};
}

static bool journal_header(federation *self) {
    const ef_plan *plan = self->plan;
    Emberfed__JournalHeader header = EMBERFED__JOURNAL_HEADER__INIT;
    header.format = JOURNAL_FORMAT;
    header.name = ef_build_text(&self->builder, plan->name);
    header.couplings =
        ef_build_space(&self->builder, plan->coupling_count * sizeof *header.couplings);
    while (header.couplings != NULL && header.n_couplings < plan->coupling_count) {
        ef_change change = planned_coupling(plan, header.n_couplings);
        header.couplings[header.n_couplings++] = ef_build_change(&self->builder, &change);
    }
    Emberfed__JournalRecord record = EMBERFED__JOURNAL_RECORD__INIT;
    record.header = &header;
    return self->builder.failed ? federation_out_of_memory(self)
                                : federation_journal(self, &record);
}

static bool expect_planned(federation *self) {
    ef_error error = {0};
    for (size_t i = 0; i < self->plan->federate_count; i++) {
        if (!federation_expect(self, &self->plan->federates[i], (ef_moment){0.0, 0}, &error)) {
            federation_record(self, &error);
            return false;
        }
    }
    return true;
}

static bool couple_planned(federation *self) {
    for (size_t i = 0; i < self->plan->coupling_count; i++) {
        ef_change change = planned_coupling(self->plan, i);
        ef_error error;
        if (!federation_change_coupling(self, &change, (ef_moment){0.0, 0}, &error)) {
            const char *place = self->plan->couplings[i].place;
            federation_set_error(self, EF_BAD_INPUT, "%s%s%s", place == NULL ? "" : place,
                                 place == NULL ? "" : ": ", error.message);
            return false;
        }
    }
    self->coupled = true;
    return true;
}

/* Federates run ahead of each other, so a reader needs to be told how far the journal is whole. */
static void mark_settled(federation *self) {
    ef_builder_reset(&self->builder);
    Emberfed__JournalRecord record = EMBERFED__JOURNAL_RECORD__INIT;
    record.settled = ef_build_moment(&self->builder, federation_floor(self));
    federation_journal(self, &record);
    self->unsettled = 0;
}

/* False when there is nothing left to wait for. */
static bool advance(federation *self) {
    if (self->changing > 0) {
        return true;
    }
    if ((!self->coupled && !couple_planned(self)) || !federation_release(self)) {
        return false;
    }
    if (self->unsettled >= RECORDS_A_MARK) {
        mark_settled(self);
    }
    if (self->changing > 0 || federation_grant(self)) {
        return true;
    }
    ef_moment floor = federation_floor(self);
    if (ef_moment_before(floor, self->end)) {
        federation_fail(self, "no federate can go on at %.17g s", floor.time_s);
    }
    return false;
}

static void run(federation *self) {
    if (!journal_header(self) || !expect_planned(self)) {
        return;
    }
    while (self->error.status == EF_OK && advance(self)) {
        federation_listen(self);
        if (self->options->interrupts != NULL && *self->options->interrupts > 0) {
            federation_set_error(self, EF_INTERRUPTED, "interrupted");
        }
    }
}

static void federation_free(federation *self) {
    for (size_t i = 0; i < self->members.count; i++) {
        member_free(self->members.items[i]);
    }
    journal_close(self->journal);
    ef_arena_free(&self->kept.arena);
    ef_arena_free(&self->builder.arena);
    ef_arena_free(&self->held_memory);
    free(self->members.items);
    free(self->held.items);
    free(self->reach_table.items);
    free(self->targets.items);
}

bool coordinator_run(const ef_plan *plan, federation_link *link, const coordinator_options *options,
                     json_t **summary, ef_error *error) {
    *summary = NULL;
    federation self = {
        .plan = plan,
        .options = options,
        .link = link,
        .journal = journal_create(options->out_folder, error),
        .end = {nextafter(plan->duration_s, INFINITY), 0},
        .ticked_s = ef_wall_s(),
    };
    if (self.journal == NULL) {
        return false;
    }
    run(&self);
    *summary = federation_conclude(&self);
    *error = self.error;
    federation_free(&self);
    return error->status == EF_OK;
}
