/* The coordinator's loop. federation.h explains its parts. */
#include "coordinator/federation.h"

#include <stdlib.h>
#include <string.h>
#include <time.h>

void federation_set_failure(federation *self, const ef_error *error) {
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

void federation_notice(const federation *self, const char *format, ...) {
    ef_error notice;
    va_list arguments;
    va_start(arguments, format);
    ef_error_set_list(&notice, EF_OK, format, arguments);
    va_end(arguments);
    if (self->options->on_notice != NULL && self->error.status == EF_OK) {
        self->options->on_notice(self->options->data, notice.message);
    }
}

static member *find_peer(const federation *self, const ef_peer *peer) {
    for (size_t i = 0; i < self->members.count; i++) {
        member *who = self->members.items[i];
        if (who->state != MEMBER_EXPECTED && who->state != MEMBER_GONE &&
            who->peer.in_process == peer->in_process && who->peer.size == peer->size &&
            memcmp(who->peer.bytes, peer->bytes, peer->size) == 0) {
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

static bool take_answer(federation *self, member *who, const Emberfed__Frame *frame) {
    if (frame->failure != NULL) {
        take_failure(self, who, frame->failure);
    } else if (frame->done != NULL && who->state == MEMBER_REPLAYING) {
        if (!federation_take_replayed(self, who, frame)) {
            who->state = MEMBER_FAILED;
        }
    } else if (frame->done != NULL &&
               (who->state == MEMBER_STARTING || who->state == MEMBER_BUSY)) {
        federation_take_done(self, who, frame);
    } else if (frame->bye != NULL && who->state == MEMBER_STOPPING) {
        federation_take_bye(self, who, frame->bye);
    } else {
        return false;
    }
    return true;
}

static void take_frame(federation *self, member *who, const Emberfed__Frame *frame) {
    /* An answer may lead to a new request, which ends the frame. */
    bool leaves = frame->leave != NULL && who->state != MEMBER_REPLAYING;
    bool is_answer = frame->done != NULL || frame->bye != NULL || frame->failure != NULL;
    bool crossed_its_leave = member_is_leaving(who) && who->state == MEMBER_STOPPING;
    who->silent_s = 0.0;
    if (is_answer && !who->peer.in_process) {
        who->busy_s += ef_fine_wall_s() - who->asked_s;
    }
    bool fits = is_answer ? take_answer(self, who, frame) : frame->alive != NULL || leaves;
    if (!fits && !crossed_its_leave) {
        federation_fail(self, "%s: sent a frame that answers nothing that it was asked", who->name);
        who->state = MEMBER_GONE;
    } else if (leaves && (who->state == MEMBER_IDLE || who->state == MEMBER_BUSY)) {
        federation_let_leave(self, who);
    }
}

/* A stranger, who is NULL, is ignored. */
static void take_nonsense(federation *self, member *who, ef_received received) {
    if (who == NULL) {
        return;
    }
    if (received == EF_RECEIVED_OVERSIZED) {
        federation_fail(self, "%s: sent an oversized frame; the limit is %d bytes", who->name,
                        EF_FRAME_LIMIT);
    } else if (received == EF_RECEIVED_GARBAGE) {
        federation_fail(self,
                        "%s: sent something that is not a frame; a ZeroMQ message must be one "
                        "part, which holds one Frame",
                        who->name);
    } else {
        federation_fail(self, "%s: its first frame is not hello", who->name);
    }
    who->state = MEMBER_GONE;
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
    } else if (received != EF_RECEIVED_NOTHING) {
        take_nonsense(self, who != NULL ? who : federation_awaited_child(self, &peer), received);
    }
    if (received == EF_RECEIVED_NOTHING && self->link->endpoint == NULL) {
        /* A paced run in one process has only the clock to wait for. */
        nanosleep(&(struct timespec){.tv_nsec = EF_TICK_MS * 1000000L}, NULL);
    }
    federation_tick(self, received == EF_RECEIVED_NOTHING);
}

static bool expect_planned(federation *self) {
    ef_error error = {0};
    for (size_t i = 0; i < self->plan->federate_count; i++) {
        const ef_plan_federate *federate = &self->plan->federates[i];
        if (federate->optional && federate->external) {
            self->guest_count++;
        } else if (federation_expect(self, federate, (ef_moment){0.0, 0}, true, &error) == NULL) {
            return federation_record(self, &error);
        }
    }
    return federation_recall_visits(self);
}

static bool is_gathering(federation *self) {
    if (self->started || self->options->history != NULL) {
        return false;
    }
    if (self->gathered_s == 0.0) {
        self->gathered_s = ef_wall_s() + self->options->gather_s;
    }
    return self->visits.count < self->guest_count && ef_wall_s() < self->gathered_s;
}

/* Joins, leaves and structure changes that are due. False if time must stand still for now. */
static bool settle(federation *self) {
    do {
        if (federation_is_settling(self) || is_gathering(self) ||
            (federation_has_untimed_visit(self) && federation_has(self, MEMBER_BUSY))) {
            return false;
        }
        if (!federation_time_visits(self) || !federation_couple_newcomers(self) ||
            !federation_release(self) || federation_is_settling(self)) {
            return false;
        }
    } while (federation_hold_visit(self) && self->error.status == EF_OK);
    return self->error.status == EF_OK;
}

/* False when there is nothing left to wait for. */
static bool advance(federation *self) {
    if (!settle(self)) {
        return self->error.status == EF_OK;
    }
    if (federation_mark_settled(self) && federation_grant(self)) {
        return true;
    }
    ef_moment work = federation_next_work(self);
    bool has_work = ef_moment_before(work, self->end);
    if (ef_moment_before(self->clock, self->end)) {
        return has_work || self->guest_count > 0;
    }
    if (has_work) {
        federation_fail(self, "no federate can go on at %.17g s", work.time_s);
    }
    return false;
}

static void run(federation *self) {
    if (!expect_planned(self)) {
        return;
    }
    federation_write_status(self);
    while (self->error.status == EF_OK && advance(self)) {
        federation_listen(self);
        if (self->options->interrupts != NULL && *self->options->interrupts > 0) {
            federation_set_error(self, EF_INTERRUPTED, "interrupted");
        }
    }
}

static ef_moment first_clock(const coordinator_options *options) {
    if (options->pace > 0.0) {
        return (ef_moment){options->history != NULL ? options->history->latest_s : 0.0, 0};
    }
    return EF_MOMENT_NEVER;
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
    free(self->visits.items);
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
        .can_restart = plan->restarts > 0 && link->endpoint != NULL,
        .clock = first_clock(options),
        .began_s = ef_fine_wall_s(),
        .end = {nextafter(plan->duration_s, INFINITY), 0},
        .ticked_s = ef_wall_s(),
    };
    if (federation_open_journal(&self)) {
        run(&self);
        *summary = federation_conclude(&self);
    }
    *error = self.error;
    federation_free(&self);
    return error->status == EF_OK;
}
