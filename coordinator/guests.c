/* Federates that join and leave when they choose. Each such visit is given a time: the next whole
 * second after the latest that anyone has reached. Nobody is granted anything past it, and it
 * happens when everyone has done all that lies before it.
 *
 * A federate that leaves does nothing after the last half that it reported. At the visit's time
 * the coordinator sends on its port `left`, and then its couplings go. */
#include "coordinator/federation.h"

#include <stdlib.h>
#include <string.h>

bool member_is_guest(const member *self) {
    return self->plan.optional && self->plan.external;
}

double federation_latest_s(const federation *self) {
    double latest_s = 0.0;
    for (size_t i = 0; i < self->members.count; i++) {
        const member *who = self->members.items[i];
        latest_s = fmax(latest_s, fmax(who->reached.time_s, who->start.time_s));
    }
    return latest_s;
}

ef_moment federation_next_visit(const federation *self) {
    ef_moment next = EF_MOMENT_NEVER;
    for (size_t i = 0; i < self->visits.count; i++) {
        next = ef_moment_min(next, (ef_moment){self->visits.items[i].time_s, 0});
    }
    return next;
}

static bool add_visit(federation *self, visit added) {
    return EF_PUSH(self->visits, added) || federation_out_of_memory(self);
}

const ef_plan_federate *federation_planned_guest(const federation *self, const char *name) {
    for (size_t i = 0; i < self->plan->federate_count; i++) {
        const ef_plan_federate *federate = &self->plan->federates[i];
        if (federate->optional && federate->external && strcmp(federate->name, name) == 0) {
            return federate;
        }
    }
    return NULL;
}

bool federation_recall_visits(federation *self) {
    const history *before = self->options->history;
    for (size_t i = 0; before != NULL && i < before->stays.count; i++) {
        const history_stay *stay = &before->stays.items[i];
        const ef_plan_federate *guest = federation_planned_guest(self, stay->name);
        if (stay->guest && guest != NULL &&
            !add_visit(self, (visit){.joiner = guest, .time_s = stay->start.time_s})) {
            return false;
        }
    }
    return true;
}

bool federation_recall_leave(federation *self, member *who, const history_stay *stay) {
    who->last = stay->last;
    return !member_is_leaving(who) ||
           add_visit(self, (visit){.leaver = who, .time_s = stay->left_s});
}

bool federation_invite(federation *self, const ef_plan_federate *guest, const caller *from,
                       ef_error *error) {
    for (size_t i = 0; i < self->visits.count; i++) {
        visit *planned = &self->visits.items[i];
        if (planned->joiner == guest && planned->caller.present) {
            return ef_bad_input(error, "that name is taken, by process %lld on %s",
                                (long long)planned->caller.pid, planned->caller.host);
        }
        if (planned->joiner == guest) {
            planned->caller = *from;
            return true;
        }
    }
    return add_visit(self, (visit){.joiner = guest, .caller = *from, .time_s = INFINITY}) ||
           ef_out_of_memory(error);
}

static void dismiss(federation *self, member *who) {
    if (who->state == MEMBER_IDLE || who->state == MEMBER_BUSY) {
        federation_stop_early(self, who, fmax(who->reached.time_s, who->start.time_s));
    }
}

bool federation_let_leave(federation *self, member *who) {
    if (!who->plan.optional) {
        return federation_fail(
            self, "%s: asked to leave, which needs `optional = true` in its entry", who->name);
    }
    bool journalled = member_is_leaving(who);
    who->last = who->reached;
    who->next = EF_MOMENT_NEVER;
    who->quiet_until = EF_MOMENT_NEVER;
    inbox_drop(who, SIZE_MAX);
    dismiss(self, who);
    return journalled || add_visit(self, (visit){.leaver = who, .time_s = INFINITY});
}

static double next_free_second(const federation *self) {
    double latest_s = federation_latest_s(self);
    if (self->options->pace > 0.0) {
        latest_s = fmax(latest_s, fmin(self->clock.time_s, self->plan->duration_s));
    }
    if (self->options->history != NULL) {
        latest_s = fmax(latest_s, self->options->history->latest_s);
    }
    return floor(fmax(latest_s, self->last_visit_s)) + 1.0;
}

/* Before time starts, a guest need not wait a second. */
static double time_for(const federation *self, const visit *next) {
    bool at_start = next->joiner != NULL && !self->started && self->options->history == NULL;
    return at_start ? 0.0 : next_free_second(self);
}

static void remove_visit(federation *self, size_t index) {
    visit *slot = self->visits.items + index;
    memmove(slot, slot + 1, (--self->visits.count - index) * sizeof *slot);
}

bool federation_has_untimed_visit(const federation *self) {
    for (size_t i = 0; i < self->visits.count; i++) {
        if (isinf(self->visits.items[i].time_s)) {
            return true;
        }
    }
    return false;
}

bool federation_time_visits(federation *self) {
    for (size_t i = 0; i < self->visits.count; i++) {
        visit *next = &self->visits.items[i];
        if (isinf(next->time_s)) {
            next->time_s = time_for(self, next);
            self->last_visit_s = next->time_s;
        }
        if (next->leaver != NULL && !next->journalled && next->leaver->declared) {
            next->journalled = true;
            if (!federation_journal_leave(self, next->leaver, next->time_s)) {
                return false;
            }
        }
    }
    return true;
}

static bool see_off(federation *self, member *who, ef_moment at) {
    Emberfed__Moment moment = ef_moment_to_wire(at);
    Emberfed__Event event = EMBERFED__EVENT__INIT;
    event.port = (uint32_t)who->output_count - 1;
    event.part = EF_WHOLE;
    Emberfed__Event *bag = &event;
    Emberfed__Outputs outputs = EMBERFED__OUTPUTS__INIT;
    outputs.at = &moment;
    outputs.n_bag = 1;
    outputs.bag = &bag;
    dismiss(self, who);
    who->removed = true;
    federation_notice(self, "%s left at %g s", who->name, at.time_s);
    return federation_route(self, who, &outputs) && federation_isolate(self, who, at);
}

static bool welcome(federation *self, const visit *arrival, ef_moment at) {
    ef_error error = {0};
    member *who = federation_expect(self, arrival->joiner, at, true, &error);
    if (who == NULL) {
        return federation_record(self, &error);
    }
    if (arrival->caller.present) {
        federation_notice(self, "%s joined at %g s", who->name, at.time_s);
        federation_accept(self, who, &arrival->caller);
    } else {
        federation_notice(self, "waiting for %s, which joined the run at %g s", who->name,
                          at.time_s);
    }
    return true;
}

bool federation_hold_visit(federation *self) {
    ef_moment at = federation_next_visit(self);
    if (!ef_moment_before(at, self->end) || ef_moment_before(federation_floor(self), at)) {
        return false;
    }
    size_t index = 0;
    while (self->visits.items[index].time_s != at.time_s) {
        index++;
    }
    visit due = self->visits.items[index];
    remove_visit(self, index);
    if (due.leaver != NULL) {
        see_off(self, due.leaver, at);
    } else {
        welcome(self, &due, at);
    }
    return true;
}

void federation_turn_away_guests(federation *self) {
    ef_error error = {0};
    ef_fail(&error, "the run ended before it could join");
    for (size_t i = 0; i < self->visits.count; i++) {
        if (self->visits.items[i].caller.present) {
            federation_refuse(self, &self->visits.items[i].caller.peer, &error);
        }
    }
}
