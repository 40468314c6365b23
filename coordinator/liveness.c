/* Nothing waits for ever. A federate that is missing or stuck is named, and ends the run. One that
 * dies is started again and rebuilt, as often as the scenario allows. */
#include "coordinator/federation.h"

#include <stdio.h>
#include <stdlib.h>

#define TICK_S (EF_TICK_MS / 1000.0)

/* A longer gap between ticks means that this process was suspended, which is no federate's fault.
 */
#define LONGEST_TICK_S 1.0

enum {
    TICKS_A_PING = 3,
    TICKS_A_STATUS = 5,
    /* Its last frames, or word of how its process ended, may still be on the way. */
    TICKS_UNREACHABLE = 3,
    TICKS_A_RIVAL_WAITS = 2 * TICKS_A_PING + TICKS_UNREACHABLE + 2,
};

double federation_time_s(const federation *self) {
    return fmin(ef_moment_min(federation_floor(self), self->clock).time_s, self->plan->duration_s);
}

/* Names the federate, what became of it, and what it had been asked. */
static void describe_loss(const federation *self, const member *who, const char *what,
                          ef_error *cause) {
    static const char *const tasks[] = {
        [MEMBER_EXPECTED] = "before it said hello",
        [MEMBER_STARTING] = "while making its model",
        [MEMBER_REPLAYING] = "while it was being rebuilt",
        [MEMBER_STOPPING] = "while finishing",
        [MEMBER_GONE] = NULL,
    };
    if (who->state == MEMBER_BUSY && who->horizon.time_s - member_next_work(who).time_s < 0.1) {
        ef_fail(cause, "while running at %g s of simulated time", who->horizon.time_s);
    } else if (who->state == MEMBER_BUSY) {
        ef_fail(cause, "while running from %g s to %g s of simulated time",
                member_next_work(who).time_s, who->horizon.time_s);
    } else if (tasks[who->state] == NULL) {
        ef_fail(cause, "while idle, at %g s of simulated time", federation_time_s(self));
    } else {
        ef_fail(cause, "%s", tasks[who->state]);
    }
    if (who->state == MEMBER_EXPECTED) {
        ef_fail(cause, "%s %s %s", who->name, what, cause->message);
    } else {
        ef_fail(cause, "%s (process %lld on %s) %s %s", who->name, (long long)who->pid, who->host,
                what, cause->message);
    }
}

static void set_gone(member *who) {
    member_end_replay(who);
    who->state = MEMBER_GONE;
}

static void restart(federation *self, member *who, const ef_error *cause) {
    member_end_replay(who);
    who->restarts++;
    who->state = MEMBER_EXPECTED;
    who->unreachable = 0;
    who->silent_s = 0.0;
    who->rival.present = who->rival.present && !federation_starts(self, who);
    who->loss = ef_build_text(&self->kept, cause->message);
    self->status_stale = true;
    federation_notice(self, "%s; %s (%u of %u)", cause->message,
                      federation_starts(self, who) ? "restarting it" : "waiting for it to restart",
                      who->restarts, self->plan->restarts);
    ef_error error = {0};
    if (!federation_start(self, who, &error)) {
        federation_record(self, &error);
    }
}

static void lose(federation *self, member *who, const char *what, bool may_recur) {
    ef_error cause = {0};
    describe_loss(self, who, what, &cause);
    bool has_left = member_is_leaving(who) && who->stop != NULL;
    /* Until a resumed run has caught up, the journal says when a guest goes. */
    bool is_recalled = self->catching_up && who->expected != NULL;
    if (has_left || (member_is_guest(who) && who->state != MEMBER_EXPECTED && !is_recalled)) {
        federation_notice(self, "%s", cause.message);
        set_gone(who);
        who->removed = who->removed || !who->declared;
        if (who->declared && who->stop == NULL) {
            federation_let_leave(self, who);
        }
    } else if (self->error.status == EF_OK && !may_recur && who->restarts < self->plan->restarts) {
        restart(self, who, &cause);
    } else {
        if (who->restarts > 0) {
            ef_fail(&cause, "%s; it had been restarted %u time%s", cause.message, who->restarts,
                    who->restarts == 1 ? "" : "s");
        }
        federation_record(self, &cause);
        set_gone(who);
    }
}

static void check_exits(federation *self) {
    link_exit ended;
    while (self->link->next_exit != NULL && self->link->next_exit(self->link, &ended)) {
        for (size_t i = 0; i < self->members.count; i++) {
            member *who = self->members.items[i];
            if (who->child != ended.child) {
                continue;
            }
            who->dead_child = who->child;
            who->child = 0;
            /* After a clean exit, its bye may not have been read yet. A program that gives up
             * before it has made its model would only do so again. */
            if (who->state != MEMBER_GONE && !(ended.clean && who->state == MEMBER_STOPPING)) {
                lose(self, who, ended.how, !ended.killed && !who->declared);
            }
        }
    }
}

static void name_the_missing(federation *self, const member *first) {
    ef_buffer names = {0};
    for (size_t i = 0; i < self->members.count; i++) {
        member *who = self->members.items[i];
        if (who->state == MEMBER_EXPECTED) {
            ef_buffer_print(&names, "%s%s", names.length > 0 ? ", " : "", who->name);
            who->state = MEMBER_GONE;
        }
    }
    if (first->loss != NULL) {
        ef_buffer_print(&names, ", after %s", first->loss);
    } else if (!federation_starts(self, first)) {
        ef_buffer_print(&names, "; start each with its name and `--connect %s`",
                        self->link->endpoint);
    }
    federation_fail(self, "no hello within the timeout of %g s from %s", self->plan->timeout_s,
                    names.text == NULL ? "a federate" : names.text);
    free(names.text);
}

static void ping(federation *self, const ef_peer *peer, unsigned *unreachable) {
    /* A killed peer raises nothing on receive, but a send to it fails. */
    Emberfed__Alive alive = EMBERFED__ALIVE__INIT;
    Emberfed__Frame frame = EMBERFED__FRAME__INIT;
    frame.alive = &alive;
    if (self->ticks % TICKS_A_PING == 0 && !self->link->send(self->link, peer, &frame) &&
        *unreachable == 0) {
        *unreachable = 1;
    }
}

/* No network lies between the launcher and its children, so a child that still runs has either hung
 * up or been cut off by ZeroMQ. */
static void lose_connection(federation *self, member *who) {
    if (who->child != 0 && who->child == who->peer.pid && member_owes_answer(who)) {
        lose(self, who, "hung up, or was cut off for an oversized frame,", true);
    } else {
        lose(self, who, "lost its connection", false);
    }
}

static void check_member(federation *self, member *who, double elapsed_s) {
    bool expected = who->state == MEMBER_EXPECTED;
    if (who->state == MEMBER_GONE || (!expected && who->peer.in_process)) {
        return;
    }
    if (who->unreachable > 0 && who->unreachable++ > TICKS_UNREACHABLE) {
        lose_connection(self, who);
        return;
    }
    who->silent_s += expected || member_owes_answer(who) ? elapsed_s : 0.0;
    if (who->silent_s <= self->plan->timeout_s) {
        if (!expected) {
            ping(self, &who->peer, &who->unreachable);
        }
    } else if (expected) {
        name_the_missing(self, who);
    } else {
        char what[EF_PEER_SIZE];
        snprintf(what, sizeof what, "sent nothing for the timeout of %g s", self->plan->timeout_s);
        lose(self, who, what, true);
    }
}

static void check_rival(federation *self, member *who) {
    bool vacant = who->state == MEMBER_EXPECTED || who->state == MEMBER_GONE;
    if (!who->rival.present || (!vacant && who->rival_ticks++ < TICKS_A_RIVAL_WAITS)) {
        return;
    }
    caller from = who->rival;
    who->rival.present = false;
    ef_error error = {0};
    if (vacant ? !federation_admit(self, who->name, &from, &error)
               : !member_is_taken(who, &error)) {
        federation_notice(self, "refused %s (process %lld on %s): %s", who->name,
                          (long long)from.pid, from.host, error.message);
        federation_refuse(self, &from.peer, &error);
    }
}

static void check_all(federation *self, double elapsed_s) {
    check_exits(self);
    for (size_t i = 0; self->link->endpoint != NULL && i < self->members.count; i++) {
        check_member(self, self->members.items[i], elapsed_s);
        check_rival(self, self->members.items[i]);
    }
    for (size_t i = 0; i < self->visits.count; i++) {
        unsigned unreachable = 0;
        if (self->visits.items[i].caller.present) {
            ping(self, &self->visits.items[i].caller.peer, &unreachable);
        }
    }
}

void federation_tick(federation *self, bool idle) {
    double now_s = ef_wall_s();
    double elapsed_s = fmin(now_s - self->ticked_s, LONGEST_TICK_S);
    if (elapsed_s < TICK_S / 2.0) {
        if (idle) {
            check_exits(self);
        }
        return;
    }
    self->ticked_s = now_s;
    self->ticks++;
    if (self->options->pace > 0.0 && self->started && !federation_is_settling(self)) {
        self->clock.time_s += elapsed_s * self->options->pace;
    }
    check_all(self, elapsed_s);
    federation_flush_journal(self);
    federation_check_caught_up(self, false);
    if (self->status_stale || self->ticks % TICKS_A_STATUS == 0) {
        federation_write_status(self);
    }
    if (self->options->on_progress != NULL && self->error.status == EF_OK) {
        self->options->on_progress(self->options->data, federation_time_s(self));
    }
}
