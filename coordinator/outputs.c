/* Taking a federate's y and done. Nothing in them is trusted: a federate that breaks its word could
 * put an input in another's past, so it is named before that can happen. */
#include "coordinator/federation.h"

#include <stdlib.h>

enum {
    LEAST_INPUTS_WANTED = 4,
    LOOP_HALVES = 2 * EF_MICROSTEP_LIMIT,
};

static bool fail_loop(federation *self, ef_moment at) {
    ef_buffer names = {0};
    for (size_t i = 0; i < self->members.count; i++) {
        const member *who = self->members.items[i];
        for (size_t j = 0; j < who->output_count; j++) {
            if (who->outputs[j].looping) {
                ef_buffer_print(&names, "%s%s.%s", names.length > 0 ? ", " : "", who->name,
                                who->outputs[j].name);
            }
        }
    }
    federation_fail(self, "a zero-delay loop at %g s: after %d microsteps, still sending: %s",
                    at.time_s, EF_MICROSTEP_LIMIT, names.text == NULL ? "" : names.text);
    free(names.text);
    return false;
}

static bool fail_own_loop(federation *self, const member *who, ef_moment at) {
    return federation_fail(self, "%s: a zero-delay loop at %g s: it is past %d microsteps",
                           who->name, at.time_s, EF_MICROSTEP_LIMIT);
}

static bool follow(federation *self, const output_port *port, ef_link_range links, ef_moment at,
                   const Emberfed__Event *event) {
    for (const ef_link *link = links.first; link != links.end; link++) {
        const input_port *target = link->to_port;
        Emberfed__JournalTarget entry = EMBERFED__JOURNAL_TARGET__INIT;
        entry.federate = target->owner->number;
        entry.port = target->index;
        entry.part = ef_link_part(link, event->part);
        if (!EF_PUSH(self->targets, EF_BUILD(&self->builder, entry)) || self->builder.failed) {
            return federation_out_of_memory(self);
        }
        delivery *item = delivery_new(port, at, event, event->payload.len, &entry);
        if (item == NULL) {
            return federation_out_of_memory(self);
        }
        if (!federation_deliver(self, target->owner, item)) {
            return false;
        }
    }
    return true;
}

bool federation_route(federation *self, member *who, const Emberfed__Outputs *outputs) {
    ef_moment at = ef_moment_from_wire(outputs->at);
    for (size_t i = 0; i < outputs->n_bag; i++) {
        const Emberfed__Event *event = outputs->bag[i];
        output_port *port = &who->outputs[event->port];
        port->looping = at.half >= LOOP_HALVES - 2 * LOOP_WATCH;
        if (at.half >= LOOP_HALVES) {
            return fail_loop(self, at);
        }
        ef_builder_reset(&self->builder);
        self->targets.count = 0;
        who->messages++;
        if (!follow(self, port, ef_fanout_find(&port->links, EF_WHOLE), at, event) ||
            (event->part != EF_WHOLE &&
             !follow(self, port, ef_fanout_find(&port->links, event->part), at, event)) ||
            !federation_journal_message(self, port, outputs->at, *event)) {
            return false;
        }
    }
    return true;
}

static bool is_sound(const Emberfed__Stamp *wire) {
    ef_stamp stamp = ef_stamp_from_wire(wire, 0.0);
    return ef_interval_is_ordered(stamp.interval_s) && stamp.validity >= 0.0 &&
           stamp.validity <= 1.0;
}

/* The earliest moment at which its last done and its waiting inputs let it send on a port. */
static ef_moment earliest_allowed(const member *who, size_t output) {
    ef_moment allowed = member_next_own_send(who);
    for (size_t i = 0; i < who->input_count; i++) {
        allowed = ef_moment_min(
            allowed, ef_moment_after(who->inputs[i].earliest, member_delay(who, i, output)));
    }
    return allowed;
}

/* The others may have run up to this on its word, so a later done cannot take it back. */
static ef_moment promised_until(const member *who) {
    ef_moment promised = member_next_own_send(who);
    for (size_t i = 0; i < member_own_outputs(who); i++) {
        promised = ef_moment_min(promised, earliest_allowed(who, i));
    }
    return promised;
}

static bool check_event(federation *self, const member *who, ef_moment at,
                        const Emberfed__Event *event) {
    if (event->port >= member_own_outputs(who) || event->part < EF_WHOLE) {
        return federation_fail(self, "%s: at %g s, sent on output %u, part %lld, which it lacks",
                               who->name, at.time_s, event->port, (long long)event->part);
    }
    const char *port = who->outputs[event->port].name;
    if (!is_sound(event->stamp)) {
        return federation_fail(self,
                               "%s: at %g s, sent on %s a stamp whose interval is unordered or "
                               "whose validity is not from 0 to 1",
                               who->name, at.time_s, port);
    }
    ef_moment allowed = earliest_allowed(who, event->port);
    return !ef_moment_before(at, allowed) ||
           federation_fail(self, "%s: sent on %s at %.17g s, after promising not to until %.17g s",
                           who->name, port, at.time_s, allowed.time_s);
}

static bool check_outputs(federation *self, const member *who, const Emberfed__Outputs *outputs,
                          ef_moment after, ef_moment reached) {
    ef_moment at = ef_moment_from_wire(outputs->at);
    if (!ef_moment_before(after, at) || ef_moment_before(reached, at) ||
        ef_moment_before(at, member_next_work(who))) {
        return federation_fail(self, "%s: sent y for %.17g s, which is past or not yet reached",
                               who->name, at.time_s);
    }
    if (outputs->n_changes > 0 && !who->executive) {
        return federation_fail(self, "%s: at %g s, changed the structure, but is not an executive",
                               who->name, at.time_s);
    }
    if ((ef_moment_is_transition(at) ? outputs->n_bag : outputs->n_changes) > 0) {
        return federation_fail(self,
                               "%s: at %g s, sent y in the wrong half: messages belong to even "
                               "halves and changes to odd ones",
                               who->name, at.time_s);
    }
    for (size_t i = 0; i < outputs->n_bag; i++) {
        if (!check_event(self, who, at, outputs->bag[i])) {
            return false;
        }
    }
    return true;
}

/* Everything that lies before `reached` must have been done, and something must have been. */
static bool check_progress(federation *self, const member *who, const Emberfed__Done *done,
                           ef_moment reached) {
    if (done->taken > who->inputs_given) {
        return federation_fail(self, "%s: says that it took %u inputs, of %zu", who->name,
                               done->taken, who->inputs_given);
    }
    if (!ef_moment_before(reached, who->horizon) || !ef_moment_before(who->reached, reached) ||
        ef_moment_before(reached, ef_moment_min(who->next, inbox_earliest(&who->inbox)))) {
        return federation_fail(self,
                               "%s: says that it reached %.17g s, but it was to work from "
                               "%.17g s up to %.17g s",
                               who->name, reached.time_s, member_next_work(who).time_s,
                               who->horizon.time_s);
    }
    return reached.half <= 2 * LOOP_HALVES || fail_own_loop(self, who, reached);
}

static bool take_delays(federation *self, member *who, const Emberfed__Done *done) {
    for (size_t i = 0; i < done->n_delays; i++) {
        const Emberfed__Delay *delay = done->delays[i];
        if (delay->input >= who->input_count || delay->output >= who->output_count ||
            !(delay->seconds >= 0.0)) {
            return federation_fail(self, "%s: stated a negative delay, or one for an unknown port",
                                   who->name);
        }
        who->delays_s[delay->input * who->output_count + delay->output] = delay->seconds;
        self->reach_stale = true;
    }
    return true;
}

static bool take_times(federation *self, member *who, const Emberfed__Done *done) {
    ef_moment next = ef_moment_from_wire(done->next);
    ef_moment quiet_until =
        done->quiet_until == NULL ? next : ef_moment_from_wire(done->quiet_until);
    if (!ef_moment_before(who->reached, next) || ef_moment_before(next, who->start) ||
        isnan(quiet_until.time_s)) {
        return federation_fail(self, "%s: its next event, at %.17g s, is past or not a number",
                               who->name, next.time_s);
    }
    if (next.half > 2 * LOOP_HALVES || quiet_until.half > 2 * LOOP_HALVES) {
        return fail_own_loop(self, who, next);
    }
    ef_moment untaken = inbox_earliest(&who->inbox);
    if (!ef_moment_before(who->reached, untaken)) {
        return federation_fail(self, "%s: went past its input at %.17g s without taking it",
                               who->name, untaken.time_s);
    }
    who->next = next;
    who->quiet_until =
        ef_moment_max(quiet_until, ef_moment_later(next, ef_moment_is_transition(next) ? 1 : 0));
    if (ef_moment_before(who->last, next)) {
        who->next = EF_MOMENT_NEVER;
        who->quiet_until = EF_MOMENT_NEVER;
    }
    if (who->state == MEMBER_BUSY && done->last_stamp != NULL && is_sound(done->last_stamp)) {
        ef_stamp last = ef_stamp_from_wire(done->last_stamp, done->last_stamp->time_s);
        if (last.time_s >= 0.0 && last.time_s <= who->reached.time_s) {
            who->last_stamp = last;
        }
    }
    return true;
}

static bool take_outputs(federation *self, member *who, const Emberfed__Outputs *outputs) {
    if (who->original != NULL) {
        return federation_note_outputs(self, who, outputs, 0);
    }
    bool must_wait = who->held > 0 || outputs->n_changes > 0;
    return must_wait ? federation_hold(self, who, outputs) : federation_route(self, who, outputs);
}

static bool take_window(federation *self, member *who, const Emberfed__Frame *frame) {
    const Emberfed__Done *done = frame->done;
    ef_moment reached = done->reached == NULL ? who->reached : ef_moment_from_wire(done->reached);
    if (!check_progress(self, who, done, reached)) {
        return false;
    }
    ef_moment after = who->reached;
    for (size_t i = 0; i < frame->n_y; i++) {
        const Emberfed__Outputs *outputs = frame->y[i];
        if (!check_outputs(self, who, outputs, after, reached)) {
            return false;
        }
        after = ef_moment_from_wire(outputs->at);
        if (!take_outputs(self, who, outputs)) {
            return false;
        }
    }
    if (who->expected != NULL && who->held == 0 &&
        ledger_lags(&who->sent, who->expected, reached)) {
        return federation_fail_replay(self, who, who->expected->last.at);
    }
    who->reached = reached;
    inbox_drop(who, done->taken);
    /* Inputs that were not taken are sent again, so they are offered as fast as they are used. */
    if (done->taken < who->inputs_given || done->taken == who->inputs_wanted) {
        who->inputs_wanted = LEAST_INPUTS_WANTED + 4 * (size_t)done->taken;
    }
    return true;
}

bool federation_take_done(federation *self, member *who, const Emberfed__Frame *frame) {
    bool is_first = who->state == MEMBER_STARTING;
    ef_moment promised = is_first ? who->start : promised_until(who);
    bool ok = is_first ? federation_declare(self, who, frame) : take_window(self, who, frame);
    ok = ok && take_delays(self, who, frame->done) && take_times(self, who, frame->done);
    who->quiet_until = ef_moment_max(who->quiet_until, promised);
    who->state = ok ? MEMBER_IDLE : MEMBER_FAILED;
    return ok;
}
