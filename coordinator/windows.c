/* Conservative time. A federate's horizon is the first moment that the others could still affect:
 * by an event of their own, by an input that waits for them, or by a change of structure. What it
 * could bring on itself is left out, because it cuts its own window short by the echo of whatever
 * it sends. The federate with the earliest work can always do it, so the run cannot deadlock. */
#include "coordinator/federation.h"

enum {
    SINK_BYTES = 64 * 1024,         /* a sink is left alone until this much waits for it */
    AHEAD_BYTES = 32 * 1024 * 1024, /* a sender is held back while this much of its own waits */
};

static bool takes_part(const member *who) {
    return !who->removed;
}

size_t member_own_outputs(const member *self) {
    return self->output_count - (self->plan.optional ? 1 : 0);
}

bool member_is_sink(const member *self) {
    return self->output_count == 0 && !self->executive;
}

ef_moment member_next_work(const member *self) {
    return ef_moment_min(self->next, self->inbox.earliest_message);
}

ef_moment member_next_change(const member *self) {
    ef_moment own = ef_transition_half(ef_moment_tag(self->next));
    return ef_moment_min(own, self->inbox.earliest_message);
}

ef_moment member_next_own_send(const member *self) {
    /* A watch ends the promise to be quiet, but cannot bring an event forward. */
    return ef_moment_min(self->quiet_until, ef_moment_max(self->inbox.earliest_watch, self->next));
}

ef_moment member_next_send(const member *self) {
    if (self->output_count == 0) {
        return EF_MOMENT_NEVER;
    }
    return ef_moment_min(member_next_own_send(self),
                         ef_moment_later(self->inbox.earliest_message, 1));
}

ef_moment federation_floor(const federation *self) {
    ef_moment floor = self->held.count > 0 ? self->held.items[0].at : self->end;
    for (size_t i = 0; i < self->members.count; i++) {
        const member *who = self->members.items[i];
        if (takes_part(who) && !member_is_sink(who)) {
            floor = ef_moment_min(floor, member_next_work(who));
        }
    }
    return floor;
}

/* The first moment of `who` that `other` could affect. */
static ef_moment bound_from(const member *other, const member *who) {
    ef_lag lag = other->reach[who->number];
    ef_moment own_send = member_next_own_send(other);
    if (who->executive && other->watches && lag.seconds == 0.0 && lag.halves == 1) {
        /* An executive goes on for a microstep after a change, which may end this promise. */
        own_send = other->next;
    }
    ef_moment bound = ef_moment_after(own_send, lag);
    if (other->executive) {
        bound = ef_moment_min(bound, ef_moment_later(member_next_change(other), 1));
    }
    for (size_t i = 0; !isinf(other->inbox.earliest_message.time_s) && i < other->input_count;
         i++) {
        const input_port *port = &other->inputs[i];
        bound = ef_moment_min(bound, ef_moment_after(port->earliest, port->reach[who->number]));
    }
    return bound;
}

/* `leader` has the earliest work, and so is the likeliest to show at once that there is no room. */
static ef_moment window_horizon(const federation *self, const member *who, const member *leader) {
    ef_moment work = member_next_work(who);
    ef_moment horizon = leader == who ? self->end : bound_from(leader, who);
    for (size_t i = 0; i < self->members.count && ef_moment_before(work, horizon); i++) {
        const member *other = self->members.items[i];
        if (other != who && takes_part(other)) {
            horizon = ef_moment_min(horizon, bound_from(other, who));
        }
    }
    return horizon;
}

static ef_moment horizon_of(const federation *self, const member *who, const member *leader) {
    ef_moment horizon = self->options->lockstep && self->error.status == EF_OK
                            ? ef_moment_later(member_next_work(leader), 1)
                            : window_horizon(self, who, leader);
    if (self->held.count > 0) {
        horizon = ef_moment_min(horizon, ef_moment_later(self->held.items[0].at, 1));
    }
    horizon = ef_moment_min(horizon, ef_moment_min(self->clock, federation_next_visit(self)));
    return ef_moment_min(horizon, ef_moment_min(self->end, ef_moment_later(who->last, 1)));
}

static void build_echoes(member *who, ef_builder *builder, Emberfed__Grant *grant) {
    grant->echoes = ef_build_space(builder, who->output_count * sizeof *grant->echoes);
    for (; grant->echoes != NULL && grant->n_echoes < member_own_outputs(who); grant->n_echoes++) {
        const ef_lag *reach = who->outputs[grant->n_echoes].reach;
        ef_lag lag = who->original == NULL ? reach[who->number] : EF_LAG_NEVER;
        Emberfed__Lag echo = EMBERFED__LAG__INIT;
        echo.seconds = lag.seconds;
        echo.halves = lag.halves;
        grant->echoes[grant->n_echoes] = EF_BUILD(builder, echo);
    }
    who->echoes_stale = false;
}

void federation_grant_window(federation *self, member *who, ef_moment horizon) {
    ef_builder *builder = &self->builder;
    ef_builder_reset(builder);
    Emberfed__Frame frame = EMBERFED__FRAME__INIT;
    Emberfed__Grant grant = EMBERFED__GRANT__INIT;
    inbox_build(who, builder, &horizon, &frame);
    grant.horizon = ef_build_moment(builder, horizon);
    if (who->echoes_stale || who->original != NULL) {
        build_echoes(who, builder, &grant);
    }
    frame.star = &grant;
    if (builder->failed) {
        federation_out_of_memory(self);
        return;
    }
    who->state = MEMBER_BUSY;
    who->horizon = horizon;
    who->inputs_given = frame.n_x;
    federation_ask(self, who, &frame);
}

/* Its work can wait: it would cost a round trip for little, or fill the coordinator's memory. */
static bool can_wait(const member *who) {
    return member_is_sink(who) ? who->inbox.bytes < SINK_BYTES : who->bytes_waiting > AHEAD_BYTES;
}

/* Its window would be silent, and an executive is about to act, which often brings it a watch. One
 * round then does for both. */
static bool may_soon_be_told(const federation *self, const member *who, ef_moment horizon) {
    if (!who->watches ||
        ef_moment_before(ef_moment_min(who->quiet_until, inbox_earliest(&who->inbox)), horizon)) {
        return false;
    }
    for (size_t i = 0; i < self->members.count; i++) {
        const member *other = self->members.items[i];
        if (other != who && other->executive && takes_part(other) &&
            ef_moment_before(other->inbox.earliest_message, horizon)) {
            return true;
        }
    }
    return false;
}

/* True if anyone that the run waits for is then at work. After a failure, only sinks go on. */
static bool grant_all(federation *self, const member *leader, bool even_those_that_can_wait) {
    bool at_work = false;
    for (size_t i = 0; i < self->members.count; i++) {
        member *who = self->members.items[i];
        if (self->error.status != EF_OK && !member_is_sink(who)) {
            continue;
        }
        if (who->state == MEMBER_IDLE && who->held == 0 &&
            ef_moment_before(member_next_work(who), self->end) &&
            (even_those_that_can_wait || !can_wait(who))) {
            ef_moment horizon = horizon_of(self, who, leader);
            if (ef_moment_before(member_next_work(who), horizon) &&
                (even_those_that_can_wait || !may_soon_be_told(self, who, horizon))) {
                federation_grant_window(self, who, horizon);
            }
        }
        at_work = at_work || who->state == MEMBER_BUSY;
    }
    return at_work;
}

static const member *find_leader(const federation *self) {
    const member *leader = NULL;
    for (size_t i = 0; i < self->members.count; i++) {
        const member *who = self->members.items[i];
        if (takes_part(who) &&
            (leader == NULL || ef_moment_before(member_next_work(who), member_next_work(leader)))) {
            leader = who;
        }
    }
    return leader;
}

ef_moment federation_next_work(const federation *self) {
    const member *leader = find_leader(self);
    ef_moment floor = federation_floor(self);
    return leader == NULL ? floor : ef_moment_min(floor, member_next_work(leader));
}

bool federation_grant(federation *self) {
    const member *leader = find_leader(self);
    if (leader == NULL || !federation_update_reach(self)) {
        return false;
    }
    return grant_all(self, leader, self->options->lockstep) || grant_all(self, leader, true);
}
