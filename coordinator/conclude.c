/* The end of a run. However it went, the sinks get what is safe to give them and are stopped last,
 * so that they save the results so far with the run's true status. */
#include "coordinator/federation.h"

#include <stdlib.h>

#include "coordinator/payload_json.h"
#include "lib/devs/stamp.h"

/* After a failure, how long the windows under way get to come back. */
#define GRACE_S 1.0

enum {
    SUMMARY_FORMAT = 1
};

static bool gave_up(const federation *self) {
    return self->options->interrupts != NULL && *self->options->interrupts > 1;
}

/* One that users must start again is waited for only if it is back already. */
static bool rebuilds_a_sink(const federation *self) {
    for (size_t i = 0; i < self->members.count; i++) {
        const member *who = self->members.items[i];
        bool is_coming = who->state == MEMBER_EXPECTED && federation_starts(self, who);
        if (who->declared && member_is_sink(who) && (is_coming || who->state == MEMBER_REPLAYING)) {
            return true;
        }
    }
    return false;
}

static void wind_down(federation *self) {
    double deadline_s = ef_wall_s() + GRACE_S;
    while (!gave_up(self) && ef_wall_s() < deadline_s &&
           (federation_has(self, MEMBER_BUSY) || federation_has(self, MEMBER_STARTING))) {
        federation_listen(self);
    }
    while (!gave_up(self) && self->started && (federation_grant(self) || rebuilds_a_sink(self))) {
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
        return federation_time_s(self);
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
    json_object_set_new(summary, "federates", federation_describe(self));
    return summary;
}

static Emberfed__Stop make_stop(federation *self, double time_s) {
    Emberfed__Stop stop = EMBERFED__STOP__INIT;
    stop.status = self->error.status;
    stop.simulated_s = time_s;
    stop.cause = self->error.message;
    return stop;
}

/* A federate that dies while it finishes is rebuilt, and told to stop again. */
static bool anyone_finishes(const federation *self) {
    for (size_t i = 0; i < self->members.count; i++) {
        const member *who = self->members.items[i];
        bool rebuilding = who->state == MEMBER_EXPECTED || who->state == MEMBER_REPLAYING;
        if (who->stop != NULL &&
            (who->state == MEMBER_STOPPING || (rebuilding && self->error.status == EF_OK))) {
            return true;
        }
    }
    return false;
}

static void stop_member(federation *self, member *who, Emberfed__Stop *stop) {
    if (who->state == MEMBER_IDLE || who->state == MEMBER_FAILED) {
        federation_stop(self, who, stop);
    } else if (self->error.status == EF_OK) {
        who->stop = who->stop != NULL ? who->stop : stop;
    } else if (who->state != MEMBER_EXPECTED && who->state != MEMBER_GONE) {
        federation_stop(self, who, stop);
        who->state = MEMBER_GONE;
    }
}

static void stop_members(federation *self, bool sinks, double time_s) {
    json_t *summary = summarise(self, time_s);
    char *text = json_dumps(summary, JSON_COMPACT);
    Emberfed__Stop stop = make_stop(self, time_s);
    stop.summary = ef_build_text(&self->kept, text == NULL ? "{}" : text);
    Emberfed__Stop *kept = EF_BUILD(&self->kept, stop);
    json_decref(summary);
    free(text);
    if (self->kept.failed) {
        federation_out_of_memory(self);
        return;
    }
    for (size_t i = 0; i < self->members.count; i++) {
        if (member_is_sink(self->members.items[i]) == sinks) {
            stop_member(self, self->members.items[i], kept);
        }
    }
    /* After a failure, a second federate that hangs must not keep the sinks from saving. */
    double deadline_s = sinks || self->error.status == EF_OK ? INFINITY : ef_wall_s() + GRACE_S;
    while (!gave_up(self) && anyone_finishes(self) && ef_wall_s() < deadline_s) {
        federation_listen(self);
    }
    if (gave_up(self) && anyone_finishes(self)) {
        federation_set_error(self, EF_INTERRUPTED, "interrupted while the results were written");
    }
    for (size_t i = 0; i < self->members.count; i++) {
        member *who = self->members.items[i];
        who->state = who->stop != NULL ? MEMBER_GONE : who->state;
    }
}

json_t *federation_conclude(federation *self) {
    if (self->error.status != EF_OK) {
        wind_down(self);
    }
    federation_turn_away_guests(self);
    double time_s = simulated_s(self);
    stop_members(self, false, time_s);
    stop_members(self, true, time_s);
    federation_flush_journal(self);
    federation_check_caught_up(self, true);
    json_t *summary = summarise(self, time_s);
    federation_write_json(self, "summary.json", summary);
    Emberfed__Stop end = make_stop(self, time_s);
    federation_close_journal(self, &end);
    federation_remove_status(self);
    return summary;
}
