/* The federation's couplings. */
#include "coordinator/federation.h"

#include <stdlib.h>
#include <string.h>

typedef struct {
    output_port *source;
    ef_link link;
} coupling;

static member *find_member(const federation *self, ef_address address, ef_error *error) {
    member *found = federation_find(self, address.model);
    if (found == NULL) {
        ef_fail(error, "there is no federate named %s", address.model);
    } else if (address.part < EF_WHOLE) {
        ef_fail(error, "a part cannot be negative");
        return NULL;
    }
    return found;
}

static const char *port_name(const member *who, bool is_output, size_t index) {
    return is_output ? who->outputs[index].name : who->inputs[index].name;
}

static bool find_port(const member *who, bool is_output, const char *name, size_t *index,
                      ef_error *error) {
    size_t count = is_output ? who->output_count : who->input_count;
    for (*index = 0; *index < count; (*index)++) {
        if (strcmp(port_name(who, is_output, *index), name) == 0) {
            return true;
        }
    }
    ef_fail(error, "%s has no %s named %s; it has %s", who->name, is_output ? "output" : "input",
            name, count == 0 ? "none" : port_name(who, is_output, 0));
    for (size_t i = 1; i < count; i++) {
        ef_fail(error, "%s, %s", error->message, port_name(who, is_output, i));
    }
    return false;
}

static bool resolve(const federation *self, ef_address from, ef_address to, coupling *found,
                    ef_error *error) {
    member *sender = find_member(self, from, error);
    member *receiver = sender == NULL ? NULL : find_member(self, to, error);
    size_t output = 0;
    size_t input = 0;
    if (receiver == NULL || !find_port(sender, true, from.port, &output, error) ||
        !find_port(receiver, false, to.port, &input, error)) {
        return false;
    }
    if (sender == receiver) {
        return ef_fail(error, "a federate cannot be coupled straight to itself");
    }
    *found = (coupling){&sender->outputs[output], {from.part, &receiver->inputs[input], to.part}};
    return strcmp(found->source->type, receiver->inputs[input].type) == 0 ||
           ef_fail(error, "one sends %s and the other takes %s", found->source->type,
                   receiver->inputs[input].type);
}

/* Moving an agent removes a coupling and adds a like one. That leaves the reach as it was, so
 * only the edges that end up different are counted. */
static bool count_edge(federation *self, coupling changed, bool added) {
    output_port *source = changed.source;
    size_t index = 0;
    while (index < source->edges.count && source->edges.items[index].to != changed.link.to_port) {
        index++;
    }
    if (index == source->edges.count &&
        !EF_PUSH(source->edges, (port_edge){.to = changed.link.to_port})) {
        return federation_out_of_memory(self);
    }
    port_edge *edge = &source->edges.items[index];
    self->edges_changed -= (edge->couplings > 0) != edge->in_reach ? 1 : 0;
    edge->couplings = added ? edge->couplings + 1 : edge->couplings - 1;
    self->edges_changed += (edge->couplings > 0) != edge->in_reach ? 1 : 0;
    return true;
}

static bool note_change(federation *self, coupling changed, bool added, ef_moment from_moment) {
    if (!count_edge(self, changed, added)) {
        return false;
    }
    member *sender = changed.source->owner;
    ef_link_range left = ef_fanout_find(&changed.source->links, changed.link.from_part);
    bool first_or_last = added ? left.first + 1 == left.end : left.first == left.end;
    if (!sender->watches || sender->removed || !first_or_last) {
        return true;
    }
    delivery *watch =
        delivery_new_watch(from_moment, changed.source->index, changed.link.from_part, added);
    if (watch == NULL) {
        return federation_out_of_memory(self);
    }
    bool journalled = federation_journal_watch(self, sender, watch);
    return federation_deliver(self, sender, watch) && journalled;
}

static bool add(coupling wanted, ef_error *error) {
    if (ef_fanout_has(&wanted.source->links, wanted.link)) {
        return ef_fail(error, "it exists already");
    }
    return ef_fanout_add(&wanted.source->links, wanted.link) || ef_out_of_memory(error);
}

static bool drop(coupling unwanted, ef_error *error) {
    return ef_fanout_remove(&unwanted.source->links, unwanted.link) ||
           ef_fail(error, "it does not exist");
}

static bool is_optional_port(const member *who, const char *name) {
    for (const char *const *port = who->plan.optional_ports; port != NULL && *port != NULL;
         port++) {
        if (strcmp(*port, name) == 0) {
            return true;
        }
    }
    return false;
}

static bool does_without(const federation *self, ef_address address, bool is_output) {
    const member *who = federation_find(self, address.model);
    if (who == NULL || !is_optional_port(who, address.port)) {
        return false;
    }
    for (size_t i = 0; i < (is_output ? who->output_count : who->input_count); i++) {
        if (strcmp(port_name(who, is_output, i), address.port) == 0) {
            return false;
        }
    }
    return true;
}

/* Where a port may be absent, one that is misspelt would otherwise go unnoticed. */
static void doubt_ports(federation *self, const member *who) {
    for (size_t i = 0; i < who->input_count + who->output_count; i++) {
        bool is_output = i >= who->input_count;
        size_t index = is_output ? i - who->input_count : i;
        const char *name = port_name(who, is_output, index);
        if (!is_optional_port(who, name) && !(is_output && who->outputs[index].links.count > 0)) {
            federation_notice(self, "%s: nothing is coupled to its port %s; check the name",
                              who->name, name);
        }
    }
}

static bool change_one(federation *self, const ef_change *change, ef_moment from_moment,
                       ef_error *error) {
    bool adding = change->change == EF_ADD_COUPLING;
    coupling found = {0};
    bool resolved = resolve(self, change->from, change->to, &found, error);
    if (!resolved &&
        (does_without(self, change->from, true) || does_without(self, change->to, false))) {
        error->status = EF_OK;
        return true;
    }
    if (!resolved || !(adding ? add(found, error) : drop(found, error))) {
        ef_error_prefix_coupling(error, change->from, change->to);
        return false;
    }
    if (!note_change(self, found, adding, from_moment)) {
        *error = self->error;
        return false;
    }
    return true;
}

/* The next member of a group from `*index` on, or NULL. */
static const member *next_in_group(const federation *self, const char *group, size_t *index) {
    while (*index < self->members.count) {
        const member *who = self->members.items[(*index)++];
        if (who->plan.group != NULL && !who->removed && strcmp(who->plan.group, group) == 0) {
            return who;
        }
    }
    return NULL;
}

/* Gives each member of a group in turn, or any other name once; then NULL. `*index` starts at 0. */
static const char *next_name(const federation *self, const char *name, size_t *index) {
    bool is_first = *index == 0;
    const member *who = next_in_group(self, name, index);
    if (who != NULL) {
        return who->name;
    }
    return is_first ? name : NULL;
}

/* A group that is coupled to itself has each member coupled to the others. */
bool federation_change_coupling(federation *self, const ef_change *change, ef_moment from_moment,
                                ef_error *error) {
    ef_change one = *change;
    for (size_t i = 0; (one.from.model = next_name(self, change->from.model, &i)) != NULL;) {
        for (size_t j = 0; (one.to.model = next_name(self, change->to.model, &j)) != NULL;) {
            bool is_own = one.from.model != change->from.model && one.from.model == one.to.model;
            if (!is_own && !change_one(self, &one, from_moment, error)) {
                return false;
            }
        }
    }
    return true;
}

static const member *find_first(const federation *self, const char *name) {
    return federation_find(self, next_name(self, name, &(size_t){0}));
}

static bool isolate_port(federation *self, output_port *port, const member *who,
                         ef_moment from_moment) {
    for (size_t i = port->links.count; i > 0; i--) {
        ef_link link = port->links.items[i - 1];
        const input_port *target = link.to_port;
        if (port->owner == who || target->owner == who) {
            ef_fanout_remove(&port->links, link);
            if (!note_change(self, (coupling){port, link}, false, from_moment)) {
                return false;
            }
        }
    }
    return true;
}

bool federation_isolate(federation *self, const member *who, ef_moment from_moment) {
    for (size_t i = 0; i < self->members.count; i++) {
        member *other = self->members.items[i];
        for (size_t j = 0; j < other->output_count; j++) {
            if (!isolate_port(self, &other->outputs[j], who, from_moment)) {
                return false;
            }
        }
    }
    return true;
}

static bool couple_if_new(federation *self, const ef_plan_coupling *planned) {
    const member *from = find_first(self, planned->from.model);
    const member *to = find_first(self, planned->to.model);
    bool is_new = (from != NULL && from->uncoupled) || (to != NULL && to->uncoupled);
    bool awaits_guest = (from == NULL && federation_planned_guest(self, planned->from.model)) ||
                        (to == NULL && federation_planned_guest(self, planned->to.model));
    if (awaits_guest || (self->started && (!is_new || from == NULL || to == NULL))) {
        return true;
    }
    ef_moment at = self->started ? ef_moment_max(from->start, to->start) : (ef_moment){0.0, 0};
    ef_change change = {.change = EF_ADD_COUPLING, .from = planned->from, .to = planned->to};
    ef_error error;
    if (federation_change_coupling(self, &change, at, &error)) {
        return true;
    }
    const char *place = planned->place;
    federation_set_error(self, EF_BAD_INPUT, "%s%s%s", place == NULL ? "" : place,
                         place == NULL ? "" : ": ", error.message);
    return false;
}

bool federation_couple_newcomers(federation *self) {
    bool anyone = false;
    for (size_t i = 0; i < self->members.count; i++) {
        anyone = anyone || self->members.items[i]->uncoupled;
    }
    for (size_t i = 0; anyone && i < self->plan->coupling_count; i++) {
        if (!couple_if_new(self, &self->plan->couplings[i])) {
            return false;
        }
    }
    for (size_t i = 0; anyone && i < self->members.count; i++) {
        member *who = self->members.items[i];
        if (who->uncoupled && who->plan.optional_ports != NULL) {
            doubt_ports(self, who);
        }
        who->uncoupled = false;
    }
    self->started = true;
    return true;
}
