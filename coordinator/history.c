#include "coordinator/history.h"

#include <jansson.h>
#include <stdlib.h>
#include <string.h>

void history_free(history *self) {
    if (self == NULL) {
        return;
    }
    for (size_t i = 0; i < self->stays.count; i++) {
        ledger_free(&self->stays.items[i].sent);
    }
    free(self->stays.items);
    ef_arena_free(&self->kept);
    free(self);
}

const history_stay *history_find(const history *self, const char *name, ef_moment start) {
    for (size_t i = 0; i < self->stays.count; i++) {
        const history_stay *stay = &self->stays.items[i];
        if (strcmp(stay->name, name) == 0 && ef_moment_equal(stay->start, start)) {
            return stay;
        }
    }
    return NULL;
}

static history_stay *numbered(const history *self, uint32_t number) {
    for (size_t i = 0; i < self->stays.count; i++) {
        if (self->stays.items[i].number == number) {
            return &self->stays.items[i];
        }
    }
    return NULL;
}

static bool take_join(history *self, const Emberfed__JournalJoin *join) {
    history_stay stay = {
        .number = join->number,
        .name = ef_arena_text(&self->kept, join->name),
        .start = ef_moment_from_wire(join->start),
        .guest = join->guest,
        .last = EF_MOMENT_NEVER,
    };
    self->latest_s = fmax(self->latest_s, stay.start.time_s);
    return stay.name != NULL && EF_PUSH(self->stays, stay);
}

static bool take_message(history *self, const Emberfed__JournalMessage *message) {
    history_stay *stay = numbered(self, message->federate);
    const Emberfed__Event *event = message->event;
    if (stay == NULL || event == NULL || message->at == NULL) {
        return false;
    }
    uint32_t checksum = message->bulk_size > 0
                            ? message->bulk_crc32
                            : journal_checksum(event->payload.data, event->payload.len);
    self->latest_s = fmax(self->latest_s, message->at->time_s);
    return ledger_add_event(&stay->sent, ef_moment_from_wire(message->at), event, checksum);
}

static bool take_change(history *self, const Emberfed__JournalChange *change) {
    history_stay *stay = numbered(self, change->federate);
    if (stay == NULL || change->change == NULL || change->at == NULL) {
        return false;
    }
    self->latest_s = fmax(self->latest_s, change->at->time_s);
    return ledger_add_change(&stay->sent, ef_moment_from_wire(change->at), change->change);
}

static bool take_leave(history *self, const Emberfed__JournalLeave *leave) {
    history_stay *stay = numbered(self, leave->federate);
    if (stay == NULL) {
        return false;
    }
    stay->last = leave->last == NULL ? EF_MOMENT_BEFORE_ALL : ef_moment_from_wire(leave->last);
    stay->left_s = leave->time_s;
    self->latest_s = fmax(self->latest_s, leave->time_s);
    return true;
}

static bool take_record(history *self, const Emberfed__JournalRecord *record) {
    if (self->header == NULL) {
        self->header = ef_copy_message(&self->kept, &record->header->base);
        return self->header != NULL;
    }
    self->complete = record->end != NULL && record->end->status == EF_OK;
    return (record->join == NULL || take_join(self, record->join)) &&
           (record->message == NULL || take_message(self, record->message)) &&
           (record->change == NULL || take_change(self, record->change)) &&
           (record->leave == NULL || take_leave(self, record->leave));
}

static bool read_all(history *self, journal *file, ef_error *error) {
    const Emberfed__JournalRecord *record = NULL;
    while (journal_read(file, &record, &self->damage) && record != NULL) {
        if (!take_record(self, record)) {
            return ef_bad_input(error, "%s: holds a record that does not fit its run",
                                journal_path(file));
        }
    }
    if (self->header == NULL && self->damage.status != EF_OK) {
        *error = self->damage;
        return false;
    }
    return self->header != NULL ||
           ef_bad_input(error, "%s: the run never started; run it again with --force",
                        journal_path(file));
}

history *history_load(const char *folder, ef_error *error) {
    journal *file = journal_open(folder, JOURNAL_NAME, error);
    if (file == NULL) {
        return NULL;
    }
    history *self = calloc(1, sizeof *self);
    if (self == NULL ? !ef_out_of_memory(error) : !read_all(self, file, error)) {
        history_free(self);
        self = NULL;
    }
    journal_close(file);
    return self;
}

static const char *first_difference(json_t *one, const json_t *other) {
    const char *key = NULL;
    json_t *value = NULL;
    json_object_foreach(one, key, value) {
        if (!json_equal(value, json_object_get(other, key))) {
            return key;
        }
    }
    return NULL;
}

static bool check_settings(const char *name, const char *before, const char *now, ef_error *error) {
    if (strcmp(before, now) == 0) {
        return true;
    }
    json_t *old_settings = json_loads(before, 0, NULL);
    json_t *new_settings = json_loads(now, 0, NULL);
    const char *key = first_difference(old_settings, new_settings);
    key = key != NULL ? key : first_difference(new_settings, old_settings);
    if (key != NULL) {
        ef_bad_input(error, "what %s is given as `%s`", name, key);
    }
    json_decref(old_settings);
    json_decref(new_settings);
    return key == NULL;
}

static bool check_federate(const Emberfed__JournalPlanned *before, const ef_plan *plan,
                           const ef_plan_federate *now, ef_error *error) {
    const Emberfed__Init *init = before->init;
    if (init == NULL || strcmp(before->name, now->name) != 0 ||
        strcmp(init->kind, now->kind) != 0) {
        return ef_bad_input(error, "the federate %s", before->name);
    }
    if (init->end_s != plan->duration_s || init->seed != plan->seed) {
        return ef_bad_input(error, "the %s", init->seed != plan->seed ? "seed" : "duration");
    }
    if (init->confidence != plan->confidence ||
        (ef_defuzzifier)init->defuzzifier != plan->defuzzifier) {
        return ef_bad_input(error, "the confidence or the defuzzifier");
    }
    return check_settings(now->name, init->settings, now->settings, error);
}

static bool same_address(ef_address a, ef_address b) {
    return strcmp(a.model, b.model) == 0 && strcmp(a.port, b.port) == 0 && a.part == b.part;
}

static bool find_change(const history *self, const ef_plan *plan, ef_error *error) {
    const Emberfed__JournalHeader *header = self->header;
    if (header->n_federates != plan->federate_count) {
        return ef_bad_input(error, "the number of federates");
    }
    for (size_t i = 0; i < plan->federate_count; i++) {
        if (!check_federate(header->federates[i], plan, &plan->federates[i], error)) {
            return false;
        }
    }
    bool same = header->n_couplings == plan->coupling_count;
    for (size_t i = 0; same && i < plan->coupling_count; i++) {
        ef_change before;
        same = ef_change_from_wire(header->couplings[i], &before) &&
               before.change == EF_ADD_COUPLING &&
               same_address(before.from, plan->couplings[i].from) &&
               same_address(before.to, plan->couplings[i].to);
    }
    return same || ef_bad_input(error, "the couplings");
}

bool history_check_plan(const history *self, const ef_plan *plan, ef_error *error) {
    return find_change(self, plan, error) ||
           ef_bad_input(error,
                        "%s: its inputs have changed since the run began (%s); put them back, or "
                        "start a new run",
                        self->header->scenario, error->message);
}
