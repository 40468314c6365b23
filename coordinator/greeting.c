/* Answering hello. */
#include "coordinator/federation.h"

#include <stdio.h>
#include <string.h>
#include <unistd.h>

/* A stranger's mistake is no reason to end the run. */
void federation_refuse(federation *self, const ef_peer *peer, ef_error *error) {
    Emberfed__Failure failure = EMBERFED__FAILURE__INIT;
    failure.status = error->status;
    failure.cause = error->message;
    Emberfed__Frame frame = EMBERFED__FRAME__INIT;
    frame.failure = &failure;
    self->link->send(self->link, peer, &frame);
}

Emberfed__Init federation_init_for(const federation *self, const ef_plan_federate *federate) {
    Emberfed__Init init = EMBERFED__INIT__INIT;
    init.kind = (char *)federate->kind;
    init.settings = (char *)federate->settings;
    init.end_s = self->plan->duration_s;
    init.seed = self->plan->seed;
    init.defuzzifier = (Emberfed__Defuzzifier)self->plan->defuzzifier;
    init.confidence = self->plan->confidence;
    return init;
}

void federation_accept(federation *self, member *who, const caller *from) {
    who->peer = from->peer;
    who->host = ef_build_text(&self->kept, from->host);
    who->pid = from->pid;
    who->unreachable = 0;
    who->state = who->declared ? MEMBER_REPLAYING : MEMBER_STARTING;
    self->status_stale = true;
    if (who->declared && !federation_begin_replay(self, who)) {
        who->state = MEMBER_GONE;
        return;
    }
    Emberfed__Moment start = ef_moment_to_wire(who->start);
    Emberfed__Init init = federation_init_for(self, &who->plan);
    init.start = &start;
    init.out_folder = (char *)self->options->out_folder;
    if (self->options->reporter != NULL && strcmp(who->name, self->options->reporter) == 0) {
        init.about = (char *)self->options->about;
    }
    init.timeout_s = self->plan->timeout_s;
    Emberfed__Frame frame = EMBERFED__FRAME__INIT;
    frame.i = &init;
    federation_ask(self, who, &frame);
}

static bool is_unknown(const federation *self, ef_error *error) {
    ef_bad_input(error, "the scenario has no federate of that name; it has");
    for (size_t i = 0; i < self->plan->federate_count; i++) {
        ef_bad_input(error, "%s%s %s", error->message, i > 0 ? "," : "",
                     self->plan->federates[i].name);
    }
    return false;
}

bool member_is_taken(const member *self, ef_error *error) {
    return ef_bad_input(error, "that name is taken, by process %lld on %s", (long long)self->pid,
                        self->host == NULL ? "?" : self->host);
}

/* One that died while it was being removed still has its end to see to. */
static member *find_claimed(const federation *self, const char *name) {
    for (size_t i = 0; i < self->members.count; i++) {
        member *who = self->members.items[i];
        if (who->state == MEMBER_EXPECTED && strcmp(who->name, name) == 0) {
            return who;
        }
    }
    return federation_find(self, name);
}

bool federation_admit(federation *self, const char *name, const caller *from, ef_error *error) {
    member *who = find_claimed(self, name);
    const ef_plan_federate *guest = federation_planned_guest(self, name);
    bool has_results_to_save =
        who != NULL && who->state == MEMBER_EXPECTED && who->declared && member_is_sink(who);
    if (self->error.status != EF_OK && !has_results_to_save) {
        return ef_fail(error, "the run has ended: %s", self->error.message);
    }
    if (guest != NULL && (who == NULL || who->state == MEMBER_GONE)) {
        return federation_invite(self, guest, from, error);
    }
    if (who == NULL) {
        return is_unknown(self, error);
    }
    if (who->dead_child != 0 && from->pid == who->dead_child) {
        return true;
    }
    if (who->state == MEMBER_EXPECTED) {
        federation_accept(self, who, from);
        return true;
    }
    if (who->state == MEMBER_GONE || who->rival.present) {
        return member_is_taken(who, error);
    }
    /* It may be back before its death has been noticed, so the old process is tried first. */
    who->rival = *from;
    who->rival_ticks = 0;
    return true;
}

/* A child leads a process group, which also holds whatever a wrapper script starts. */
member *federation_awaited_child(const federation *self, const ef_peer *peer) {
    pid_t group = !peer->in_process && peer->pid > 0 ? getpgid(peer->pid) : -1;
    for (size_t i = 0; i < self->members.count; i++) {
        member *who = self->members.items[i];
        if (who->state == MEMBER_EXPECTED && who->child == group) {
            return who;
        }
    }
    return NULL;
}

/* A child may also serve federates that users are to start. Any other name but its own is a
 * mistake, which must not cost another its place, or the run its whole timeout. */
static bool may_claim(federation *self, const member *child, const char *name, ef_error *error) {
    const member *named = federation_find(self, name);
    if (child == NULL || strcmp(name, child->name) == 0 ||
        (named != NULL ? named->plan.external : federation_planned_guest(self, name) != NULL)) {
        return true;
    }
    ef_bad_input(
        error, "said hello as \"%.*s\", but %s; use the name in EMBERFED_NAME", EF_NAME_LIMIT, name,
        named != NULL ? "that name is taken" : "the scenario has no federate of that name");
    return federation_fail(self, "%s: %s", child->name, error->message);
}

void federation_greet(federation *self, const ef_peer *peer, const Emberfed__Hello *hello) {
    caller from = {.present = true, .peer = *peer, .pid = hello->pid};
    snprintf(from.host, sizeof from.host, "%s",
             text_is_name(hello->host, EF_NAME_LIMIT) ? hello->host : "?");
    const member *child = federation_awaited_child(self, peer);
    ef_error error = {0};
    if (hello->protocol != EF_PROTOCOL_VERSION) {
        ef_bad_input(&error, "speaks protocol %u, and the coordinator speaks %d", hello->protocol,
                     EF_PROTOCOL_VERSION);
        const member *who = child != NULL ? child : federation_find(self, hello->name);
        if (who != NULL && who->state == MEMBER_EXPECTED) {
            federation_fail(self, "%s: %s", who->name, error.message);
        }
    } else if (may_claim(self, child, hello->name, &error) &&
               federation_admit(self, hello->name, &from, &error)) {
        return;
    }
    federation_notice(self, "refused %.*s (process %lld on %s): %s", EF_NAME_LIMIT, hello->name,
                      (long long)from.pid, from.host, error.message);
    federation_refuse(self, peer, &error);
}
