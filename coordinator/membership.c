/* How federates come and go. */
#include "coordinator/federation.h"

#include <stdlib.h>
#include <string.h>

enum {
    PORT_LIMIT = 1024, /* inputs, and outputs, of one federate */
    FIRST_INPUTS_WANTED = 1024,
};

member *federation_find(const federation *self, const char *name) {
    for (size_t i = 0; i < self->members.count; i++) {
        member *who = self->members.items[i];
        if (!who->removed && strcmp(who->name, name) == 0) {
            return who;
        }
    }
    return NULL;
}

void member_free(member *self) {
    for (size_t i = 0; i < self->output_count; i++) {
        free(self->outputs[i].links.items);
        free(self->outputs[i].edges.items);
    }
    inbox_free(&self->inbox);
}

/* Names end up in JSON, which must be UTF-8. */
static bool is_name(const char *text, size_t limit) {
    json_t *checked = json_string(text);
    bool is_utf8 = checked != NULL;
    json_decref(checked);
    return is_utf8 && text[0] != '\0' && strlen(text) <= limit;
}

bool federation_expect(federation *self, const ef_plan_federate *federate, ef_moment start,
                       ef_error *error) {
    if (!is_name(federate->name, EF_NAME_LIMIT)) {
        return ef_bad_input(error, "a federate's name is 1 to %d bytes of UTF-8", EF_NAME_LIMIT);
    }
    if (federation_find(self, federate->name) != NULL) {
        return ef_bad_input(error, "there is already a federate named %s", federate->name);
    }
    member added = {
        .number = (uint32_t)self->members.count,
        .name = ef_build_text(&self->kept, federate->name),
        .kind = ef_build_text(&self->kept, federate->kind),
        .settings = ef_build_text(&self->kept, federate->settings),
        .executive = federate->executive,
        .start = start,
        .next = start,
        .quiet_until = start,
        .reached = EF_MOMENT_BEFORE_ALL,
        .last_stamp = ef_stamp_crisp(0.0),
        .inputs_wanted = FIRST_INPUTS_WANTED,
    };
    inbox_init(&added.inbox);
    member *who = EF_BUILD(&self->kept, added);
    if (self->kept.failed || !EF_PUSH(self->members, who)) {
        return ef_out_of_memory(error);
    }
    self->changing++;
    self->reach_stale = true;
    return self->link->start == NULL || self->link->start(self->link, who->name, who->kind, error);
}

void federation_send(federation *self, member *who, const Emberfed__Frame *frame) {
    if (frame->alive == NULL) {
        who->silent_s = 0.0;
    }
    if (!self->link->send(self->link, &who->peer, frame) && who->unreachable == 0) {
        who->unreachable = 1;
    }
}

static Emberfed__Init make_init(const federation *self, const member *who,
                                Emberfed__Moment *start) {
    emberfed__moment__init(start);
    start->time_s = who->start.time_s;
    start->half = who->start.half;
    Emberfed__Init init = EMBERFED__INIT__INIT;
    init.kind = (char *)who->kind;
    init.settings = (char *)who->settings;
    init.start = start;
    init.end_s = self->plan->duration_s;
    init.seed = self->plan->seed;
    init.defuzzifier = (Emberfed__Defuzzifier)self->plan->defuzzifier;
    init.confidence = self->plan->confidence;
    init.out_folder = (char *)self->options->out_folder;
    init.timeout_s = self->plan->timeout_s;
    return init;
}

static bool may_join(const federation *self, const member *who, const Emberfed__Hello *hello,
                     ef_error *error) {
    if (hello->protocol != EF_PROTOCOL_VERSION) {
        return ef_bad_input(error, "speaks protocol %u, and the coordinator speaks %d",
                            hello->protocol, EF_PROTOCOL_VERSION);
    }
    if (self->error.status != EF_OK) {
        return ef_fail(error, "the run has ended: %s", self->error.message);
    }
    if (who == NULL) {
        ef_bad_input(error, "the scenario has no federate of that name; it has");
        for (size_t i = 0; i < self->plan->federate_count; i++) {
            ef_bad_input(error, "%s%s %s", error->message, i > 0 ? "," : "",
                         self->plan->federates[i].name);
        }
        return false;
    }
    return who->state == MEMBER_EXPECTED ||
           ef_bad_input(error, "that name is taken, by process %lld on %s", (long long)who->pid,
                        who->host == NULL ? "?" : who->host);
}

/* A stranger's mistake is no reason to end the run. */
static void refuse(federation *self, const ef_peer *peer, ef_error *error) {
    Emberfed__Failure failure = EMBERFED__FAILURE__INIT;
    failure.status = error->status;
    failure.cause = error->message;
    Emberfed__Frame frame = EMBERFED__FRAME__INIT;
    frame.failure = &failure;
    self->link->send(self->link, peer, &frame);
}

void federation_greet(federation *self, const ef_peer *peer, const Emberfed__Hello *hello) {
    member *who = federation_find(self, hello->name);
    ef_error error = {0};
    if (!may_join(self, who, hello, &error)) {
        if (who != NULL && who->state == MEMBER_EXPECTED &&
            hello->protocol != EF_PROTOCOL_VERSION) {
            federation_fail(self, "%s: %s", who->name, error.message);
        }
        refuse(self, peer, &error);
        return;
    }
    who->peer = *peer;
    who->host = ef_build_text(&self->kept, is_name(hello->host, EF_PEER_SIZE) ? hello->host : "?");
    who->pid = hello->pid;
    who->state = MEMBER_STARTING;
    Emberfed__Moment start;
    Emberfed__Init init = make_init(self, who, &start);
    Emberfed__Frame frame = EMBERFED__FRAME__INIT;
    frame.i = &init;
    self->rounds++;
    federation_send(self, who, &frame);
}

static bool check_ports(federation *self, const member *who, Emberfed__Port *const *ports,
                        size_t count) {
    if (count > PORT_LIMIT) {
        return federation_fail(self, "%s: declared %zu ports; the limit is %d each way", who->name,
                               count, PORT_LIMIT);
    }
    for (size_t i = 0; i < count; i++) {
        if (!is_name(ports[i]->name, EF_NAME_LIMIT) || !is_name(ports[i]->type, EF_PEER_SIZE)) {
            return federation_fail(self, "%s: port %zu needs a short UTF-8 name and payload type",
                                   who->name, i);
        }
        for (size_t j = 0; j < i; j++) {
            if (strcmp(ports[i]->name, ports[j]->name) == 0) {
                return federation_fail(self, "%s: two ports are named %s", who->name,
                                       ports[i]->name);
            }
        }
    }
    return true;
}

static bool keep_ports(federation *self, member *who, const Emberfed__Declaration *declaration) {
    ef_builder *kept = &self->kept;
    size_t delay_count = declaration->n_inputs * declaration->n_outputs;
    who->inputs = ef_build_space(kept, declaration->n_inputs * sizeof *who->inputs);
    who->outputs = ef_build_space(kept, declaration->n_outputs * sizeof *who->outputs);
    who->delays_s = ef_build_space(kept, delay_count * sizeof *who->delays_s);
    if (kept->failed) {
        return federation_out_of_memory(self);
    }
    memset(who->delays_s, 0, delay_count * sizeof *who->delays_s);
    for (uint32_t i = 0; i < declaration->n_inputs; i++) {
        who->inputs[who->input_count++] = (input_port){
            .owner = who,
            .index = i,
            .name = ef_build_text(kept, declaration->inputs[i]->name),
            .type = ef_build_text(kept, declaration->inputs[i]->type),
            .earliest = EF_MOMENT_NEVER,
        };
    }
    for (uint32_t i = 0; i < declaration->n_outputs; i++) {
        who->outputs[who->output_count++] = (output_port){
            .owner = who,
            .index = i,
            .name = ef_build_text(kept, declaration->outputs[i]->name),
            .type = ef_build_text(kept, declaration->outputs[i]->type),
            .bulk = declaration->outputs[i]->bulk,
        };
    }
    who->watches = declaration->watches;
    self->reach_stale = true;
    return !kept->failed || federation_out_of_memory(self);
}

bool federation_declare(federation *self, member *who, const Emberfed__Frame *frame) {
    Emberfed__Declaration *declaration = frame->done->declaration;
    if (declaration == NULL || frame->n_y > 0) {
        return federation_fail(self, "%s: its answer to i must declare its ports, and hold no y",
                               who->name);
    }
    if (!check_ports(self, who, declaration->inputs, declaration->n_inputs) ||
        !check_ports(self, who, declaration->outputs, declaration->n_outputs) ||
        !keep_ports(self, who, declaration)) {
        return false;
    }
    self->changing--;
    Emberfed__Moment start;
    Emberfed__Init init = make_init(self, who, &start);
    Emberfed__JournalJoin join = EMBERFED__JOURNAL_JOIN__INIT;
    join.number = who->number;
    join.name = (char *)who->name;
    join.executive = who->executive;
    join.init = &init;
    join.declaration = declaration;
    Emberfed__JournalRecord record = EMBERFED__JOURNAL_RECORD__INIT;
    record.join = &join;
    return federation_journal(self, &record);
}

void federation_stop(federation *self, member *who, Emberfed__Stop *stop) {
    Emberfed__Frame frame = EMBERFED__FRAME__INIT;
    frame.stop = stop;
    who->state = MEMBER_STOPPING;
    federation_send(self, who, &frame);
}

void federation_take_bye(federation *self, member *who, const Emberfed__Bye *bye) {
    who->state = MEMBER_GONE;
    self->changing -= who->removed ? 1 : 0;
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
