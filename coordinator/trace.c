#include "coordinator/trace.h"

#include <stdlib.h>
#include <string.h>

#include "coordinator/journal.h"
#include "coordinator/payload_json.h"
#include "lib/bus/wire.h"

typedef struct {
    ef_moment at;
    const char *from;
    uint32_t port;
    ef_part part;
    uint64_t sequence;
    char *text;
} line;

typedef struct {
    journal *journal;
    FILE *out;
    ef_arena kept;
    EF_LIST(Emberfed__JournalJoin *) joins; /* by number; NULL for one that has not joined */
    EF_LIST(line) waiting;
    uint64_t sequence;
} tracer;

enum {
    FEDERATE_LIMIT = 1 << 24
};

static bool inconsistent(const tracer *self, ef_error *error) {
    return ef_bad_input(error, "%s: a record names a federate or a port that the run did not have",
                        journal_path(self->journal));
}

static bool take_join(tracer *self, const Emberfed__JournalJoin *join, ef_error *error) {
    if (join->declaration == NULL || join->number >= FEDERATE_LIMIT) {
        return inconsistent(self, error);
    }
    while (self->joins.count <= join->number) {
        if (!EF_PUSH(self->joins, NULL)) {
            return ef_out_of_memory(error);
        }
    }
    self->joins.items[join->number] = ef_copy_message(&self->kept, &join->base);
    return self->joins.items[join->number] != NULL || ef_out_of_memory(error);
}

static const Emberfed__JournalJoin *find_join(const tracer *self, uint32_t number) {
    return number < self->joins.count ? self->joins.items[number] : NULL;
}

static json_t *from_part(ef_part part) {
    return part == EF_WHOLE ? json_null() : json_integer(part);
}

/* Takes `value`. `order.from` and `order.at` also go into the line. */
static bool add_line(tracer *self, line order, const char *port, ef_address to,
                     const Emberfed__Stamp *wire, json_t *value, ef_error *error) {
    ef_stamp stamp = ef_stamp_from_wire(wire, order.at.time_s);
    ef_interval interval = stamp.interval_s;
    json_t *object =
        json_pack("{s:o, s:I, s:o, s:o, s:o, s:o, s:o, s:o, s:[oooo], s:o, s:o}", "time",
                  json_from_number(order.at.time_s), "microstep", (json_int_t)(order.at.half / 2),
                  "from", json_from_text(order.from), "port", json_from_text(port), "part",
                  from_part(order.part), "to", json_from_text(to.model), "to_port",
                  json_from_text(to.port), "to_part", from_part(to.part), "interval",
                  json_from_number(interval.low), json_from_number(interval.core_low),
                  json_from_number(interval.core_high), json_from_number(interval.high), "validity",
                  json_from_number(stamp.validity), "value", value);
    if (object == NULL || !EF_RESERVE(self->waiting, self->waiting.count + 1)) {
        json_decref(object);
        return ef_out_of_memory(error);
    }
    order.sequence = self->sequence++;
    order.text = json_dumps(object, JSON_COMPACT);
    json_decref(object);
    if (order.text == NULL) {
        return ef_out_of_memory(error);
    }
    self->waiting.items[self->waiting.count++] = order;
    return true;
}

static bool take_message(tracer *self, const Emberfed__JournalMessage *message, ef_error *error) {
    const Emberfed__JournalJoin *sender = find_join(self, message->federate);
    const Emberfed__Event *event = message->event;
    if (sender == NULL || event == NULL || event->port >= sender->declaration->n_outputs) {
        return inconsistent(self, error);
    }
    const Emberfed__Port *port = sender->declaration->outputs[event->port];
    line order = {
        ef_moment_from_wire(message->at), sender->name, event->port, event->part, 0, NULL};
    for (size_t i = 0; i < message->n_targets; i++) {
        const Emberfed__JournalTarget *target = message->targets[i];
        const Emberfed__JournalJoin *receiver = find_join(self, target->federate);
        if (receiver == NULL || target->port >= receiver->declaration->n_inputs) {
            return inconsistent(self, error);
        }
        ef_address to = {receiver->name, receiver->declaration->inputs[target->port]->name,
                         target->part};
        json_t *value =
            port->bulk ? json_pack("{s:I, s:I}", "bytes", (json_int_t)message->bulk_size, "crc32",
                                   (json_int_t)message->bulk_crc32)
                       : json_from_payload(port->type, event->payload.data, event->payload.len);
        if (!add_line(self, order, port->name, to, event->stamp, value, error)) {
            return false;
        }
    }
    return true;
}

static json_t *from_address(ef_address address) {
    return json_pack("{s:o, s:o, s:o}", "model", json_from_text(address.model), "port",
                     json_from_text(address.port), "part", from_part(address.part));
}

static json_t *from_change(const ef_change *change) {
    static const char *const names[] = {
        [EF_ADD_COUPLING] = "add_coupling",
        [EF_REMOVE_COUPLING] = "remove_coupling",
        [EF_ADD_MODEL] = "add_model",
        [EF_REMOVE_MODEL] = "remove_model",
    };
    const char *name = names[change->change];
    if (change->change == EF_ADD_MODEL) {
        return json_pack("{s:s, s:o, s:o}", "change", name, "name", json_from_text(change->name),
                         "kind", json_from_text(change->kind));
    }
    if (change->change == EF_REMOVE_MODEL) {
        return json_pack("{s:s, s:o}", "change", name, "name", json_from_text(change->name));
    }
    return json_pack("{s:s, s:o, s:o}", "change", name, "from", from_address(change->from), "to",
                     from_address(change->to));
}

static bool take_change(tracer *self, const Emberfed__JournalChange *record, ef_error *error) {
    const Emberfed__JournalJoin *sender = find_join(self, record->federate);
    ef_change change;
    if (sender == NULL || record->change == NULL || !ef_change_from_wire(record->change, &change)) {
        return inconsistent(self, error);
    }
    line order = {ef_moment_from_wire(record->at), sender->name, 0, EF_WHOLE, 0, NULL};
    ef_address to = {"coordinator", "structure", EF_WHOLE};
    return add_line(self, order, "structure", to, NULL, from_change(&change), error);
}

static int compare_lines(const void *first, const void *second) {
    const line *a = first;
    const line *b = second;
    if (!ef_moment_equal(a->at, b->at)) {
        return ef_moment_before(a->at, b->at) ? -1 : 1;
    }
    int by_name = strcmp(a->from, b->from);
    if (by_name != 0) {
        return by_name;
    }
    if (a->port != b->port) {
        return a->port < b->port ? -1 : 1;
    }
    if (a->part != b->part) {
        return a->part < b->part ? -1 : 1;
    }
    return (a->sequence > b->sequence) - (a->sequence < b->sequence);
}

/* Writes the lines before `settled`, or all of them if it is NULL. */
static void write_lines(tracer *self, const Emberfed__Moment *settled) {
    line *lines = self->waiting.items;
    size_t left = 0;
    for (size_t i = 0; settled != NULL && i < self->waiting.count; i++) {
        if (!ef_moment_before(lines[i].at, ef_moment_from_wire(settled))) {
            line later = lines[i];
            lines[i] = lines[left];
            lines[left++] = later;
        }
    }
    if (left < self->waiting.count) {
        qsort(lines + left, self->waiting.count - left, sizeof *lines, compare_lines);
    }
    for (size_t i = left; i < self->waiting.count; i++) {
        fprintf(self->out, "%s\n", lines[i].text);
        free(lines[i].text);
    }
    self->waiting.count = left;
}

static bool take_visit(tracer *self, const char *name, double time_s, const char *what,
                       ef_error *error) {
    line order = {{time_s, 0}, name, 0, EF_WHOLE, 0, NULL};
    ef_address to = {"coordinator", "structure", EF_WHOLE};
    json_t *value = json_pack("{s:s, s:o}", "change", what, "name", json_from_text(name));
    return add_line(self, order, "structure", to, NULL, value, error);
}

static bool take_record(tracer *self, const Emberfed__JournalRecord *record, ef_error *error) {
    const Emberfed__JournalJoin *join = record->join;
    if (join != NULL) {
        return take_join(self, join, error) &&
               (!join->guest || take_visit(self, find_join(self, join->number)->name,
                                           ef_moment_from_wire(join->start).time_s, "join", error));
    }
    if (record->leave != NULL) {
        join = find_join(self, record->leave->federate);
        return join == NULL ? inconsistent(self, error)
                            : take_visit(self, join->name, record->leave->time_s, "leave", error);
    }
    if (record->message != NULL) {
        return take_message(self, record->message, error);
    }
    if (record->change != NULL) {
        return take_change(self, record->change, error);
    }
    if (record->settled != NULL) {
        write_lines(self, record->settled);
    }
    return true;
}

bool trace_write(const char *folder, FILE *out, bool *ended, ef_error *error) {
    *ended = false;
    tracer self = {.journal = journal_open(folder, JOURNAL_NAME, error), .out = out};
    if (self.journal == NULL) {
        return false;
    }
    const Emberfed__JournalRecord *record = NULL;
    bool ok = journal_read(self.journal, &record, error);
    while (ok && record != NULL && !ferror(out)) {
        *ended = record->end != NULL;
        ok = take_record(&self, record, error) && journal_read(self.journal, &record, error);
    }
    write_lines(&self, NULL);
    journal_close(self.journal);
    ef_arena_free(&self.kept);
    free(self.joins.items);
    free(self.waiting.items);
    return ok;
}
