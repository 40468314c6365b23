/* Rebuilding a federate whose process died. A new one is given the old one's inputs from the
 * journal, up to the last half that the old one reported. What it sends meanwhile is only checked.
 *
 * The coordinator's own record of the federate is not touched. A stand-in member, outside the
 * federation, goes through the protocol with the new process until the two agree. */
#include "coordinator/federation.h"

#include <stdlib.h>
#include <string.h>

enum {
    READ_AHEAD_BYTES = 4 * 1024 * 1024
};

struct replay {
    member stand_in;
    ledger expected;
    journal *reader;
    ef_moment settled; /* the stand-in's inbox is whole before this */
    uint64_t bulk_offset;
};

void member_end_replay(member *self) {
    replay *ended = self->replay;
    if (ended == NULL) {
        return;
    }
    member_free(&ended->stand_in);
    ledger_free(&ended->expected);
    journal_close(ended->reader);
    free(ended);
    self->replay = NULL;
}

/* What is held has been sent, but is in neither the journal nor the ledger yet. */
static bool expect_all_sent(federation *self, member *who) {
    member *stand_in = &who->replay->stand_in;
    bool ok = ledger_copy(&stand_in->sent, &who->sent) || federation_out_of_memory(self);
    for (size_t i = 0; ok && i < self->held.count; i++) {
        const held_outputs *held = &self->held.items[i];
        ok = held->executive != who ||
             federation_note_outputs(self, stand_in, held->outputs, held->applied);
    }
    who->replay->expected = stand_in->sent;
    stand_in->sent = (ledger){0};
    stand_in->expected = &who->replay->expected;
    return ok;
}

bool federation_begin_replay(federation *self, member *who) {
    who->replay = calloc(1, sizeof *who->replay);
    if (who->replay == NULL) {
        return federation_out_of_memory(self);
    }
    member *stand_in = &who->replay->stand_in;
    member_init(stand_in, &who->plan, who->start);
    stand_in->original = who;
    stand_in->last = who->last;
    stand_in->peer = who->peer;
    stand_in->state = MEMBER_STARTING;
    who->replay->settled = EF_MOMENT_BEFORE_ALL;
    if (!expect_all_sent(self, who) || !federation_flush_journal(self)) {
        return false;
    }
    ef_error error;
    who->replay->reader =
        journal_open(self->options->out_folder, federation_journal_name(self), &error);
    return who->replay->reader != NULL || federation_record(self, &error);
}

static bool take_target(federation *self, member *who, const Emberfed__JournalMessage *message,
                        const Emberfed__JournalTarget *target) {
    const Emberfed__Event *event = message->event;
    const output_port *port = &self->members.items[message->federate]->outputs[event->port];
    ef_moment at = ef_moment_from_wire(message->at);
    size_t size = message->bulk_size > 0 ? message->bulk_size : event->payload.len;
    delivery *item = delivery_new(port, at, event, size, target);
    if (item == NULL) {
        return federation_out_of_memory(self);
    }
    ef_error error;
    if (message->bulk_size > 0 &&
        !journal_fetch_bulk(self->journal, who->replay->bulk_offset, item->payload, size,
                            message->bulk_crc32, &error)) {
        free(item);
        return federation_record(self, &error);
    }
    return federation_deliver(self, &who->replay->stand_in, item);
}

static bool take_message(federation *self, member *who, const Emberfed__JournalMessage *message) {
    bool was_taken = ef_moment_before(ef_moment_from_wire(message->at), who->reached);
    for (size_t i = 0; was_taken && i < message->n_targets; i++) {
        if (message->targets[i]->federate == who->number &&
            !take_target(self, who, message, message->targets[i])) {
            return false;
        }
    }
    who->replay->bulk_offset += message->bulk_size;
    return true;
}

static bool take_watch(federation *self, member *who, const Emberfed__JournalWatch *entry) {
    ef_moment at = ef_moment_from_wire(entry->at);
    if (entry->federate != who->number || ef_moment_before(who->reached, at)) {
        return true;
    }
    delivery *item =
        delivery_new_watch(at, entry->watch->port, entry->watch->part, entry->watch->coupled != 0);
    return item == NULL ? federation_out_of_memory(self)
                        : federation_deliver(self, &who->replay->stand_in, item);
}

static bool read_ahead(federation *self, member *who) {
    replay *state = who->replay;
    const inbox *box = &state->stand_in.inbox;
    while (!isinf(state->settled.time_s) || state->settled.time_s < 0.0) {
        if (box->bytes > READ_AHEAD_BYTES &&
            ef_moment_before(inbox_earliest(box), state->settled)) {
            break;
        }
        const Emberfed__JournalRecord *record = NULL;
        ef_error error;
        if (!journal_read(state->reader, &record, &error)) {
            return federation_fail(self, "%s", error.message);
        }
        if (record == NULL || record->settled != NULL) {
            state->settled =
                record == NULL ? EF_MOMENT_NEVER : ef_moment_from_wire(record->settled);
        } else if ((record->message != NULL && !take_message(self, who, record->message)) ||
                   (record->watch != NULL && !take_watch(self, who, record->watch))) {
            return false;
        }
    }
    return true;
}

static bool finish(federation *self, member *who) {
    const member *stand_in = &who->replay->stand_in;
    if (stand_in->sent.last.count != stand_in->expected->last.count ||
        !ef_moment_equal(stand_in->next, who->next)) {
        return federation_fail_replay(self, who, ef_moment_max(who->reached, who->start));
    }
    member_end_replay(who);
    who->state = MEMBER_IDLE;
    who->echoes_stale = true;
    if (who->stop != NULL) {
        federation_stop(self, who, who->stop);
    }
    return true;
}

bool federation_take_replayed(federation *self, member *who, const Emberfed__Frame *frame) {
    member *stand_in = &who->replay->stand_in;
    if (!federation_take_done(self, stand_in, frame) || !read_ahead(self, who)) {
        return false;
    }
    ef_moment horizon = ef_moment_min(who->replay->settled, ef_moment_later(who->reached, 1));
    if (!ef_moment_before(ef_moment_min(stand_in->next, inbox_earliest(&stand_in->inbox)),
                          horizon)) {
        return finish(self, who);
    }
    federation_grant_window(self, stand_in, horizon);
    return true;
}
