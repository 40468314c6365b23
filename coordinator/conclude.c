/* The end of a run. However it went, the sinks get what is safe to give them and are stopped last,
 * so that they save the results so far with the run's true status. */
#include "coordinator/federation.h"

#include <stdlib.h>

#include "coordinator/payload_json.h"
#include "emberfed/files.h"
#include "lib/devs/stamp.h"

/* After a failure, how long the windows under way get to come back. */
#define GRACE_S 1.0

enum {
    SUMMARY_FORMAT = 1
};

static bool gave_up(const federation *self) {
    return self->options->interrupts != NULL && *self->options->interrupts > 1;
}

static bool anyone_is(const federation *self, member_state state) {
    for (size_t i = 0; i < self->members.count; i++) {
        if (self->members.items[i]->state == state) {
            return true;
        }
    }
    return false;
}

static void wind_down(federation *self) {
    double deadline_s = ef_wall_s() + GRACE_S;
    while (!gave_up(self) && ef_wall_s() < deadline_s &&
           (anyone_is(self, MEMBER_BUSY) || anyone_is(self, MEMBER_STARTING))) {
        federation_listen(self);
    }
    while (!gave_up(self) && self->coupled && federation_grant(self)) {
        federation_listen(self);
    }
}

/* The stamp of the last event; where several federates had one at that time, their hull. */
static ef_stamp closing_stamp(const federation *self) {
    ef_stamp closing = ef_stamp_crisp(0.0);
    for (size_t i = 0; i < self->members.count; i++) {
        const ef_stamp *last = &self->members.items[i]->last_stamp;
        if (last->time_s > closing.time_s) {
            closing = *last;
        } else if (last->time_s == closing.time_s) {
            ef_stamp_join(&closing, last);
        }
    }
    return closing;
}

static double simulated_s(const federation *self) {
    if (self->error.status != EF_OK) {
        return fmin(federation_floor(self).time_s, self->plan->duration_s);
    }
    for (size_t i = 0; i < self->members.count; i++) {
        const member *who = self->members.items[i];
        if (!who->removed && !isinf(who->next.time_s)) {
            return self->plan->duration_s;
        }
    }
    return closing_stamp(self).time_s;
}

static const char *status_name(ef_status status) {
    if (status == EF_OK) {
        return "complete";
    }
    return status == EF_INTERRUPTED ? "interrupted" : "failed";
}

static json_t *describe_members(const federation *self) {
    json_t *list = json_array();
    for (size_t i = 0; i < self->members.count; i++) {
        const member *who = self->members.items[i];
        json_t *pid = who->host == NULL ? json_null() : json_integer(who->pid);
        json_array_append_new(list, json_pack("{s:s, s:o, s:s?, s:i}", "name", who->name, "pid",
                                              pid, "host", who->host, "restarts", 0));
    }
    return list;
}

static void add_closing_stamp(const federation *self, json_t *summary) {
    ef_stamp closing = closing_stamp(self);
    ef_interval span = closing.interval_s;
    json_object_set_new(summary, "closing_s", json_real(closing.time_s));
    /* An end that is unbounded becomes null. */
    json_object_set_new(summary, "closing_interval_s",
                        json_pack("[o?o?o?o?]", json_real(span.low), json_real(span.core_low),
                                  json_real(span.core_high), json_real(span.high)));
    json_object_set_new(summary, "validity", json_real(closing.validity));
}

/* Federates' reports add to what the coordinator knows, and may only narrow the time. */
static json_t *summarise(const federation *self, double time_s) {
    json_t *summary = json_pack("{s:i, s:s, s:f}", "format", SUMMARY_FORMAT, "status",
                                status_name(self->error.status), "simulated_s", time_s);
    add_closing_stamp(self, summary);
    if (self->error.status != EF_OK) {
        json_object_set_new(summary, "error", json_from_text(self->error.message));
    }
    for (size_t i = 0; i < self->members.count; i++) {
        const char *text = self->members.items[i]->report;
        json_t *report = text == NULL ? NULL : json_loads(text, 0, NULL);
        json_t *own_time = json_object_get(report, "simulated_s");
        if (json_is_number(own_time) && json_number_value(own_time) < time_s) {
            time_s = json_number_value(own_time);
            json_object_set(summary, "simulated_s", own_time);
        }
        json_object_update_missing(summary, report);
        json_decref(report);
    }
    json_object_set_new(summary, "rounds", json_integer((json_int_t)self->rounds));
    json_object_set_new(summary, "federates", describe_members(self));
    return summary;
}

static Emberfed__Stop make_stop(federation *self, double time_s) {
    Emberfed__Stop stop = EMBERFED__STOP__INIT;
    stop.status = self->error.status;
    stop.simulated_s = time_s;
    stop.cause = self->error.message;
    return stop;
}

static void stop_members(federation *self, bool sinks, double time_s) {
    json_t *summary = summarise(self, time_s);
    char *text = json_dumps(summary, JSON_COMPACT);
    json_decref(summary);
    Emberfed__Stop stop = make_stop(self, time_s);
    stop.summary = text == NULL ? "{}" : text;
    for (size_t i = 0; i < self->members.count; i++) {
        member *who = self->members.items[i];
        bool answers = who->state == MEMBER_IDLE || who->state == MEMBER_FAILED;
        bool overdue = who->state == MEMBER_BUSY || who->state == MEMBER_STARTING;
        if (member_is_sink(who) == sinks && (answers || overdue)) {
            federation_stop(self, who, &stop);
            who->state = answers ? MEMBER_STOPPING : MEMBER_GONE;
        }
    }
    free(text);
    /* After a failure, a second federate that hangs must not keep the sinks from saving. */
    double deadline_s = sinks || self->error.status == EF_OK ? INFINITY : ef_wall_s() + GRACE_S;
    while (!gave_up(self) && anyone_is(self, MEMBER_STOPPING) && ef_wall_s() < deadline_s) {
        federation_listen(self);
    }
    for (size_t i = 0; i < self->members.count; i++) {
        member *who = self->members.items[i];
        who->state = who->state == MEMBER_STOPPING ? MEMBER_GONE : who->state;
    }
}

static void close_journal(federation *self, double time_s) {
    Emberfed__Stop stop = make_stop(self, time_s);
    Emberfed__JournalRecord record = EMBERFED__JOURNAL_RECORD__INIT;
    record.end = &stop;
    ef_error error = {0};
    if (!journal_append(self->journal, &record, &error) || !journal_flush(self->journal, &error)) {
        federation_record(self, &error);
    }
}

static void write_summary(federation *self, const json_t *summary) {
    char *json = json_dumps(summary, JSON_INDENT(2));
    ef_buffer text = {0};
    ef_buffer_print(&text, "%s\n", json == NULL ? "" : json);
    ef_error error = {0};
    if (json == NULL || text.failed) {
        federation_out_of_memory(self);
    } else if (!ef_write_file(self->options->out_folder, "summary.json", text.text, text.length,
                              &error)) {
        federation_record(self, &error);
    }
    free(text.text);
    free(json);
}

json_t *federation_conclude(federation *self) {
    if (self->error.status != EF_OK) {
        wind_down(self);
    }
    double time_s = simulated_s(self);
    stop_members(self, false, time_s);
    stop_members(self, true, time_s);
    close_journal(self, time_s);
    json_t *summary = summarise(self, time_s);
    write_summary(self, summary);
    return summary;
}
