/* What the coordinator writes to the journal, and the ledgers that go with it. */
#include "coordinator/federation.h"

#include <stdio.h>

#define RESUMING_NAME ".journal.resuming"

enum {
    RECORDS_A_MARK = 256,
    BULK_BYTES_A_RECORD = 16 * 1024, /* a replay holds all that lies between two marks */
};

static bool append(federation *self, const Emberfed__JournalRecord *record) {
    ef_error error;
    self->unsettled++;
    if (!journal_append(self->journal, record, &error)) {
        return federation_record(self, &error);
    }
    return true;
}

bool federation_flush_journal(federation *self) {
    ef_error error;
    return journal_flush(self->journal, &error) || federation_record(self, &error);
}

static void build_planned(federation *self, Emberfed__JournalHeader *header) {
    const ef_plan *plan = self->plan;
    ef_builder *builder = &self->builder;
    header->federates = ef_build_space(builder, plan->federate_count * sizeof *header->federates);
    header->couplings = ef_build_space(builder, plan->coupling_count * sizeof *header->couplings);
    while (!builder->failed && header->n_federates < plan->federate_count) {
        const ef_plan_federate *federate = &plan->federates[header->n_federates];
        Emberfed__Init init = federation_init_for(self, federate);
        Emberfed__JournalPlanned planned = EMBERFED__JOURNAL_PLANNED__INIT;
        planned.name = (char *)federate->name;
        planned.init = EF_BUILD(builder, init);
        header->federates[header->n_federates++] = EF_BUILD(builder, planned);
    }
    while (!builder->failed && header->n_couplings < plan->coupling_count) {
        const ef_plan_coupling *coupling = &plan->couplings[header->n_couplings];
        ef_change change = {.change = EF_ADD_COUPLING, .from = coupling->from, .to = coupling->to};
        header->couplings[header->n_couplings++] = ef_build_change(builder, &change);
    }
}

/* A resumed run keeps the old journal until the new one has caught up with it. */
bool federation_open_journal(federation *self) {
    const coordinator_options *options = self->options;
    self->catching_up = options->history != NULL;
    self->journal =
        journal_create(options->out_folder, self->catching_up ? RESUMING_NAME : JOURNAL_NAME,
                       self->catching_up, &self->error);
    if (self->journal == NULL) {
        return false;
    }
    Emberfed__JournalHeader header = EMBERFED__JOURNAL_HEADER__INIT;
    header.format = JOURNAL_FORMAT;
    header.name = ef_build_text(&self->builder, self->plan->name);
    header.scenario = ef_build_text(&self->builder, options->scenario);
    header.n_overrides = options->override_count;
    header.overrides = (char **)options->overrides;
    build_planned(self, &header);
    Emberfed__JournalRecord record = EMBERFED__JOURNAL_RECORD__INIT;
    record.header = &header;
    return self->builder.failed ? federation_out_of_memory(self)
                                : append(self, &record) && federation_flush_journal(self);
}

const char *federation_journal_name(const federation *self) {
    return self->catching_up ? RESUMING_NAME : JOURNAL_NAME;
}

bool federation_journal_join(federation *self, const member *who,
                             Emberfed__Declaration *declaration) {
    ef_builder_reset(&self->builder);
    Emberfed__JournalJoin join = EMBERFED__JOURNAL_JOIN__INIT;
    join.number = who->number;
    join.name = (char *)who->name;
    join.executive = who->executive;
    join.guest = member_is_guest(who);
    join.start = ef_build_moment(&self->builder, who->start);
    join.declaration = declaration;
    Emberfed__JournalRecord record = EMBERFED__JOURNAL_RECORD__INIT;
    record.join = &join;
    return self->builder.failed ? federation_out_of_memory(self) : append(self, &record);
}

bool federation_fail_replay(federation *self, const member *who, ef_moment at) {
    return federation_fail(self,
                           "%s: when replayed, its outputs differ from the journal's, by %g s; a "
                           "model may depend only on its settings, its seed and its inputs",
                           who->name, at.time_s);
}

static bool check_entry(federation *self, const member *who, bool added) {
    if (!added) {
        return federation_out_of_memory(self);
    }
    return who->expected == NULL || ledger_agrees(&who->sent, who->expected) ||
           federation_fail_replay(self, who, who->sent.last.at);
}

bool federation_note_outputs(federation *self, member *who, const Emberfed__Outputs *outputs,
                             size_t first_change) {
    ef_moment at = ef_moment_from_wire(outputs->at);
    bool ok = true;
    for (size_t i = first_change; ok && i < outputs->n_changes; i++) {
        ok = check_entry(self, who, ledger_add_change(&who->sent, at, outputs->changes[i]));
    }
    for (size_t i = 0; ok && i < outputs->n_bag; i++) {
        const Emberfed__Event *event = outputs->bag[i];
        uint32_t checksum = journal_checksum(event->payload.data, event->payload.len);
        ok = check_entry(self, who, ledger_add_event(&who->sent, at, event, checksum));
    }
    return ok;
}

bool federation_journal_message(federation *self, const output_port *port, Emberfed__Moment *at,
                                Emberfed__Event event) {
    member *who = port->owner;
    uint32_t checksum = journal_checksum(event.payload.data, event.payload.len);
    if (!check_entry(self, who,
                     ledger_add_event(&who->sent, ef_moment_from_wire(at), &event, checksum))) {
        return false;
    }
    Emberfed__JournalMessage message = EMBERFED__JOURNAL_MESSAGE__INIT;
    message.federate = who->number;
    message.at = at;
    message.event = &event;
    message.n_targets = self->targets.count;
    message.targets = self->targets.items;
    if (port->bulk && event.payload.len > 0) {
        ef_error error;
        if (self->can_restart && !journal_keep_bulk(self->journal, event.payload, &error)) {
            return federation_record(self, &error);
        }
        self->unsettled += event.payload.len / BULK_BYTES_A_RECORD;
        message.bulk_size = event.payload.len;
        message.bulk_crc32 = checksum;
        event.payload = (ProtobufCBinaryData){0, NULL};
    }
    Emberfed__JournalRecord record = EMBERFED__JOURNAL_RECORD__INIT;
    record.message = &message;
    return append(self, &record);
}

bool federation_journal_change(federation *self, member *who, Emberfed__Moment *at,
                               Emberfed__Change *change) {
    Emberfed__JournalChange entry = EMBERFED__JOURNAL_CHANGE__INIT;
    entry.federate = who->number;
    entry.at = at;
    entry.change = change;
    Emberfed__JournalRecord record = EMBERFED__JOURNAL_RECORD__INIT;
    record.change = &entry;
    return check_entry(self, who, ledger_add_change(&who->sent, ef_moment_from_wire(at), change)) &&
           append(self, &record);
}

bool federation_journal_watch(federation *self, const member *who, const delivery *item) {
    Emberfed__Moment at = ef_moment_to_wire(item->at);
    Emberfed__Watch watch = EMBERFED__WATCH__INIT;
    watch.port = item->port;
    watch.part = item->part;
    watch.coupled = item->coupled;
    Emberfed__JournalWatch entry = EMBERFED__JOURNAL_WATCH__INIT;
    entry.federate = who->number;
    entry.at = &at;
    entry.watch = &watch;
    Emberfed__JournalRecord record = EMBERFED__JOURNAL_RECORD__INIT;
    record.watch = &entry;
    return append(self, &record);
}

bool federation_journal_leave(federation *self, const member *who, double time_s) {
    Emberfed__Moment last = ef_moment_to_wire(who->last);
    Emberfed__JournalLeave leave = EMBERFED__JOURNAL_LEAVE__INIT;
    leave.federate = who->number;
    leave.last = isinf(last.time_s) ? NULL : &last;
    leave.time_s = time_s;
    Emberfed__JournalRecord record = EMBERFED__JOURNAL_RECORD__INIT;
    record.leave = &leave;
    return append(self, &record) && federation_flush_journal(self);
}

/* Federates run ahead of each other, so a reader needs to be told how far the journal is whole. A
 * guest may yet come at any time after the latest that anyone has reached. */
bool federation_mark_settled(federation *self) {
    if (self->unsettled < RECORDS_A_MARK) {
        return true;
    }
    ef_moment settled = ef_moment_min(federation_floor(self), federation_next_visit(self));
    Emberfed__Moment mark =
        ef_moment_to_wire(ef_moment_min(settled, (ef_moment){federation_latest_s(self), 0}));
    Emberfed__JournalRecord record = EMBERFED__JOURNAL_RECORD__INIT;
    record.settled = &mark;
    bool ok = append(self, &record);
    self->unsettled = 0;
    return ok;
}

static const member *first_behind(const federation *self) {
    for (size_t i = 0; i < self->members.count; i++) {
        const member *who = self->members.items[i];
        if (who->expected != NULL && who->sent.last.count < who->expected->last.count) {
            return who;
        }
    }
    return NULL;
}

static bool has_caught_up(const federation *self) {
    size_t recalled = 0;
    for (size_t i = 0; i < self->members.count; i++) {
        recalled += self->members.items[i]->expected != NULL && self->members.items[i]->declared;
    }
    for (size_t i = 0; i < self->visits.count; i++) {
        if (self->visits.items[i].leaver != NULL && !self->visits.items[i].journalled) {
            return false;
        }
    }
    return recalled == self->options->history->stays.count && first_behind(self) == NULL;
}

bool federation_check_caught_up(federation *self, bool at_end) {
    bool failed = self->error.status != EF_OK && self->error.status != EF_INTERRUPTED;
    if (!self->catching_up || failed) {
        return true;
    }
    if (!has_caught_up(self)) {
        const member *behind = first_behind(self);
        return !at_end || self->error.status != EF_OK || behind == NULL ||
               federation_fail_replay(self, behind, behind->expected->last.at);
    }
    ef_error error;
    if (!journal_rename(self->journal, self->options->out_folder, JOURNAL_NAME, &error)) {
        return federation_record(self, &error);
    }
    self->catching_up = false;
    return true;
}

void federation_close_journal(federation *self, Emberfed__Stop *end) {
    Emberfed__JournalRecord record = EMBERFED__JOURNAL_RECORD__INIT;
    record.end = end;
    if (self->catching_up) {
        remove(journal_path(self->journal));
    } else if (append(self, &record)) {
        federation_flush_journal(self);
    }
}
