/* The federation as people see it: while it runs, in `status.json`, and in the summary. */
#include "coordinator/federation.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "emberfed/files.h"

enum {
    STATUS_FORMAT = 1
};

static const char *state_name(const member *who) {
    static const char *const names[] = {
        [MEMBER_EXPECTED] = "absent",     [MEMBER_STARTING] = "starting",
        [MEMBER_REPLAYING] = "replaying", [MEMBER_IDLE] = "idle",
        [MEMBER_BUSY] = "running",        [MEMBER_FAILED] = "failed",
        [MEMBER_STOPPING] = "finishing",  [MEMBER_GONE] = "finished",
    };
    return who->removed || (member_is_leaving(who) && who->state == MEMBER_GONE)
               ? "left"
               : names[who->state];
}

static json_t *describe_sends(const member *who) {
    json_t *sends = json_array();
    for (size_t i = 0; i < who->output_count; i++) {
        const output_port *port = &who->outputs[i];
        for (size_t j = 0; j < port->edges.count; j++) {
            const input_port *to = port->edges.items[j].to;
            json_array_append_new(sends, json_pack("{s:s, s:s, s:s}", "port", port->name, "to",
                                                   to->owner->name, "to_port", to->name));
        }
    }
    return sends;
}

static json_t *describe(const federation *self, const member *who) {
    double now_s = ef_fine_wall_s();
    double busy_s = who->busy_s + (member_owes_answer(who) ? now_s - who->asked_s : 0.0);
    json_t *pid = who->host == NULL ? json_null() : json_integer(who->pid);
    return json_pack("{s:s, s:o, s:s?, s:i, s:s, s:I, s:I, s:f, s:f}", "name", who->name, "pid",
                     pid, "host", who->host, "restarts", (int)who->restarts, "kind", who->plan.kind,
                     "rounds", (json_int_t)who->rounds, "messages", (json_int_t)who->messages,
                     "busy_s", busy_s, "wall_share", busy_s / fmax(now_s - self->began_s, 1e-9));
}

json_t *federation_describe(const federation *self) {
    json_t *list = json_array();
    for (size_t i = 0; i < self->members.count; i++) {
        json_t *entry = describe(self, self->members.items[i]);
        json_object_set_new(entry, "sends", describe_sends(self->members.items[i]));
        json_array_append_new(list, entry);
    }
    return list;
}

static json_t *make_status(const federation *self) {
    json_t *members = json_array();
    json_t *awaited = json_array();
    for (size_t i = 0; i < self->members.count; i++) {
        const member *who = self->members.items[i];
        json_t *entry = describe(self, who);
        json_object_set_new(entry, "state", json_string(state_name(who)));
        json_object_set_new(entry, "silent_s", json_real(who->silent_s));
        json_array_append_new(members, entry);
        if (who->state == MEMBER_EXPECTED || member_owes_answer(who)) {
            json_array_append_new(awaited, json_string(who->name));
        }
    }
    return json_pack("{s:i, s:s, s:f, s:f, s:f, s:s?, s:o, s:o}", "format", STATUS_FORMAT, "status",
                     "running", "time_s", federation_time_s(self), "duration_s",
                     self->plan->duration_s, "wall_s", ef_fine_wall_s() - self->began_s, "endpoint",
                     self->link->endpoint, "waiting_for", awaited, "federates", members);
}

bool federation_write_json(federation *self, const char *name, const json_t *value) {
    char *json = json_dumps(value, JSON_INDENT(2) | JSON_REAL_PRECISION(DBL_DIG));
    char *text = json == NULL ? NULL : ef_format("%s\n", json);
    ef_error error;
    bool ok = text == NULL
                  ? ef_out_of_memory(&error)
                  : ef_write_file(self->options->out_folder, name, text, strlen(text), &error);
    free(text);
    free(json);
    return ok || federation_record(self, &error);
}

void federation_write_status(federation *self) {
    json_t *status = make_status(self);
    federation_write_json(self, COORDINATOR_STATUS_NAME, status);
    json_decref(status);
    self->status_stale = false;
}

void federation_remove_status(const federation *self) {
    char *path = ef_format("%s/" COORDINATOR_STATUS_NAME, self->options->out_folder);
    if (path != NULL) {
        remove(path);
    }
    free(path);
}
