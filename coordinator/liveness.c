/* Nothing waits for ever: a federate that is missing, dead or stuck is named. */
#include "coordinator/federation.h"

#include <stdlib.h>
#include <string.h>

#define TICK_S (EF_TICK_MS / 1000.0)

/* A longer gap between ticks means that this process was suspended, which is no federate's fault.
 */
#define LONGEST_TICK_S 1.0

enum {
    TICKS_A_PING = 3,
    /* Its last frames, or word of how its process ended, may still be on the way. */
    TICKS_UNREACHABLE = 3,
};

static double simulated_s(const federation *self) {
    return fmin(federation_floor(self).time_s, self->plan->duration_s);
}

/* Ends the run with the federate named, and what it had been asked. */
static void give_up_on(federation *self, member *who, const char *what) {
    ef_buffer text = {0};
    ef_buffer_print(&text, "%s", who->name);
    if (who->host != NULL) {
        ef_buffer_print(&text, " (process %lld on %s)", (long long)who->pid, who->host);
    }
    ef_buffer_print(&text, " %s", what);
    if (who->state == MEMBER_EXPECTED) {
        ef_buffer_print(&text, " before it said hello");
    } else if (who->state == MEMBER_STARTING) {
        ef_buffer_print(&text, " while making its model");
    } else if (who->state == MEMBER_BUSY) {
        ef_buffer_print(&text, " while running from %g s to %g s of simulated time",
                        member_next_work(who).time_s, who->horizon.time_s);
    } else if (who->state == MEMBER_STOPPING) {
        ef_buffer_print(&text, " while finishing");
    } else {
        ef_buffer_print(&text, " while idle, at %g s of simulated time", simulated_s(self));
    }
    federation_fail(self, "%s", text.failed ? who->name : text.text);
    free(text.text);
    who->state = MEMBER_GONE;
}

static void check_exits(federation *self) {
    link_exit ended;
    while (self->link->next_exit != NULL && self->link->next_exit(self->link, &ended)) {
        for (size_t i = 0; i < self->members.count; i++) {
            member *who = self->members.items[i];
            bool is_its = who->state == MEMBER_EXPECTED
                              ? !ended.clean && strcmp(who->name, ended.name) == 0
                              : who->pid == ended.pid;
            /* After a clean exit, its bye may not have been read yet. */
            if (is_its && who->state != MEMBER_GONE &&
                !(ended.clean && who->state == MEMBER_STOPPING)) {
                give_up_on(self, who, ended.how);
            }
        }
    }
}

static void name_the_missing(federation *self) {
    ef_buffer names = {0};
    for (size_t i = 0; i < self->members.count; i++) {
        member *who = self->members.items[i];
        if (who->state == MEMBER_EXPECTED) {
            ef_buffer_print(&names, "%s%s", names.length > 0 ? ", " : "", who->name);
            who->state = MEMBER_GONE;
        }
    }
    if (self->link->start == NULL) {
        ef_buffer_print(&names, "; start each with `emberfed node NAME --connect %s`",
                        self->link->endpoint);
    }
    federation_fail(self, "no hello within the timeout of %g s from %s", self->plan->timeout_s,
                    names.text == NULL ? "a federate" : names.text);
    free(names.text);
}

static void check_member(federation *self, member *who, double elapsed_s) {
    if (who->unreachable > 0 && who->unreachable++ > TICKS_UNREACHABLE) {
        give_up_on(self, who, "lost its connection");
        return;
    }
    bool owes = who->state != MEMBER_IDLE && who->state != MEMBER_FAILED;
    who->silent_s += owes ? elapsed_s : 0.0;
    if (who->silent_s > self->plan->timeout_s && who->state == MEMBER_EXPECTED) {
        name_the_missing(self);
    } else if (who->silent_s > self->plan->timeout_s) {
        char *what = ef_format("sent nothing for the timeout of %g s", self->plan->timeout_s);
        give_up_on(self, who, what == NULL ? "is stuck" : what);
        free(what);
    } else if (who->state != MEMBER_EXPECTED && self->ticks % TICKS_A_PING == 0) {
        /* A killed peer raises nothing on receive, but a send to it fails. */
        Emberfed__Alive alive = EMBERFED__ALIVE__INIT;
        Emberfed__Frame frame = EMBERFED__FRAME__INIT;
        frame.alive = &alive;
        federation_send(self, who, &frame);
    }
}

void federation_tick(federation *self) {
    double now_s = ef_wall_s();
    double elapsed_s = fmin(now_s - self->ticked_s, LONGEST_TICK_S);
    if (elapsed_s < TICK_S / 2.0) {
        return;
    }
    self->ticked_s = now_s;
    self->ticks++;
    check_exits(self);
    for (size_t i = 0; self->link->endpoint != NULL && i < self->members.count; i++) {
        if (self->members.items[i]->state != MEMBER_GONE) {
            check_member(self, self->members.items[i], elapsed_s);
        }
    }
    ef_error error = {0};
    if (!journal_flush(self->journal, &error)) {
        federation_record(self, &error);
    }
    if (self->options->on_progress != NULL && self->error.status == EF_OK) {
        self->options->on_progress(self->options->data, simulated_s(self));
    }
}
