/* How federates come and go. */
#include "coordinator/federation.h"

#include <stdlib.h>
#include <string.h>

enum {
    FIRST_INPUTS_WANTED = 1024
};

bool text_is_name(const char *text, size_t limit) {
    json_t *checked = json_string(text);
    bool is_utf8 = checked != NULL;
    json_decref(checked);
    return is_utf8 && text[0] != '\0' && strlen(text) <= limit;
}

void member_init(member *self, const ef_plan_federate *federate, ef_moment start) {
    *self = (member){
        .plan = *federate,
        .name = federate->name,
        .executive = federate->executive,
        .start = start,
        .last = EF_MOMENT_NEVER,
        .next = start,
        .quiet_until = start,
        .reached = EF_MOMENT_BEFORE_ALL,
        .last_stamp = ef_stamp_crisp(0.0),
        .inputs_wanted = FIRST_INPUTS_WANTED,
    };
    inbox_init(&self->inbox);
}

void member_free(member *self) {
    member_end_replay(self);
    inbox_drop(self, SIZE_MAX);
    free(self->inbox.list.items);
    for (size_t i = 0; i < self->output_count; i++) {
        free(self->outputs[i].links.items);
        free(self->outputs[i].edges.items);
    }
    ledger_free(&self->sent);
}

bool member_is_leaving(const member *self) {
    return ef_moment_before(self->last, EF_MOMENT_NEVER);
}

bool member_owes_answer(const member *self) {
    return self->state == MEMBER_STARTING || self->state == MEMBER_REPLAYING ||
           self->state == MEMBER_BUSY || self->state == MEMBER_STOPPING;
}

member *federation_find(const federation *self, const char *name) {
    for (size_t i = 0; i < self->members.count; i++) {
        member *who = self->members.items[i];
        if (!who->removed && strcmp(who->name, name) == 0) {
            return who;
        }
    }
    return NULL;
}

bool federation_has(const federation *self, member_state state) {
    for (size_t i = 0; i < self->members.count; i++) {
        if (self->members.items[i]->state == state) {
            return true;
        }
    }
    return false;
}

bool federation_is_settling(const federation *self) {
    for (size_t i = 0; i < self->members.count; i++) {
        const member *who = self->members.items[i];
        if (who->state == MEMBER_EXPECTED || who->state == MEMBER_STARTING ||
            who->state == MEMBER_REPLAYING || who->state == MEMBER_STOPPING) {
            return true;
        }
    }
    return false;
}

bool federation_starts(const federation *self, const member *who) {
    return self->link->start != NULL && !who->plan.external;
}

bool federation_start(federation *self, member *who, ef_error *error) {
    return !federation_starts(self, who) ||
           self->link->start(self->link, &who->plan, self->plan->folder, &who->child, error);
}

static bool recall(federation *self, member *who) {
    const history *before = self->options->history;
    const history_stay *stay = before == NULL ? NULL : history_find(before, who->name, who->start);
    if (stay == NULL) {
        return true;
    }
    who->expected = &stay->sent;
    return federation_recall_leave(self, who, stay);
}

static bool add_member(federation *self, member *who, ef_plan_federate federate, ef_moment start,
                       ef_error *error) {
    if (!text_is_name(federate.name, EF_NAME_LIMIT) ||
        !text_is_name(federate.kind, EF_NAME_LIMIT)) {
        return ef_bad_input(error, "a federate's name and kind are 1 to %d bytes of UTF-8",
                            EF_NAME_LIMIT);
    }
    if (federation_find(self, federate.name) != NULL) {
        return ef_bad_input(error, "there is already a federate named %s", federate.name);
    }
    federate.name = ef_build_text(&self->kept, federate.name);
    federate.kind = ef_build_text(&self->kept, federate.kind);
    federate.settings = ef_build_text(&self->kept, federate.settings);
    if (self->kept.failed || !EF_PUSH(self->members, who)) {
        return ef_out_of_memory(error);
    }
    member_init(who, &federate, start);
    who->number = (uint32_t)self->members.count - 1;
    self->reach_stale = true;
    return recall(self, who) || ef_out_of_memory(error);
}

member *federation_expect(federation *self, const ef_plan_federate *federate, ef_moment start,
                          bool planned, ef_error *error) {
    member *who = ef_build_space(&self->kept, sizeof *who);
    if (!add_member(self, who, *federate, start, error)) {
        return NULL;
    }
    who->uncoupled = planned;
    return federation_start(self, who, error) ? who : NULL;
}

void federation_ask(federation *self, member *who, const Emberfed__Frame *frame) {
    who = who->original != NULL ? who->original : who;
    who->silent_s = 0.0;
    who->asked_s = ef_fine_wall_s();
    who->rounds++;
    self->rounds++;
    bool sent = self->link->send(self->link, &who->peer, frame);
    if (!sent && emberfed__frame__get_packed_size(frame) > EF_FRAME_LIMIT) {
        federation_fail(self,
                        "%s: its settings, or its inputs at one moment, pass a frame's %d bytes",
                        who->name, EF_FRAME_LIMIT);
        who->state = MEMBER_FAILED;
    } else if (!sent && who->unreachable == 0) {
        who->unreachable = 1;
    }
    if (who->peer.in_process) {
        who->busy_s += ef_fine_wall_s() - who->asked_s;
    }
}

void federation_stop(federation *self, member *who, Emberfed__Stop *stop) {
    Emberfed__Frame frame = EMBERFED__FRAME__INIT;
    frame.stop = stop;
    who->stop = stop;
    who->state = MEMBER_STOPPING;
    federation_ask(self, who, &frame);
}

void federation_stop_early(federation *self, member *who, double time_s) {
    Emberfed__Stop stop = EMBERFED__STOP__INIT;
    stop.simulated_s = time_s;
    stop.summary = "{}";
    Emberfed__Stop *kept = EF_BUILD(&self->kept, stop);
    if (kept == NULL) {
        federation_out_of_memory(self);
    } else {
        federation_stop(self, who, kept);
    }
}

void federation_take_bye(federation *self, member *who, const Emberfed__Bye *bye) {
    who->state = MEMBER_GONE;
    if (bye->report[0] == '\0') {
        return;
    }
    who->report = ef_build_text(&self->kept, bye->report);
    json_t *report = json_loads(bye->report, 0, NULL);
    if (!json_is_object(report)) {
        who->report = NULL;
        federation_fail(self, "%s: its report is not a JSON object", who->name);
    }
    json_decref(report);
}
