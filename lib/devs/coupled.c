/* A coupled model's children and couplings. */
#include "lib/devs/model.h"

#include <string.h>

/* Where a child of this name is, or would be. */
static size_t child_index(const ef_model *self, const char *name) {
    size_t low = 0;
    size_t high = self->children.count;
    while (low < high) {
        size_t middle = low + (high - low) / 2;
        if (strcmp(self->children.items[middle]->name, name) < 0) {
            low = middle + 1;
        } else {
            high = middle;
        }
    }
    return low;
}

static ef_model *find_child(const ef_model *self, const char *name) {
    size_t index = child_index(self, name);
    if (index < self->children.count && strcmp(self->children.items[index]->name, name) == 0) {
        return self->children.items[index];
    }
    return NULL;
}

static bool has_room_for(ef_model *self, const char *name, ef_error *error) {
    if (self->type != NULL) {
        return ef_fail(error, "%s is atomic, and cannot hold %s", self->name, name);
    }
    if (find_child(self, name) != NULL) {
        return ef_fail(error, "%s already holds a model named %s", self->name, name);
    }
    return EF_RESERVE(self->children, self->children.count + 1) || ef_out_of_memory(error);
}

bool ef_coupled_add(ef_model *self, ef_model *child, ef_error *error) {
    if (child == NULL || !has_room_for(self, child->name, error)) {
        ef_model_free(child);
        return false;
    }
    size_t index = child_index(self, child->name);
    ef_model **slot = self->children.items + index;
    memmove(slot + 1, slot, (self->children.count - index) * sizeof *slot);
    *slot = child;
    self->children.count++;
    child->parent = self;
    return true;
}

/* A coupling starts at a child's output or the coupled model's own input, and ends at the other
 * kinds. */
static ef_model_port *find_port(ef_model *self, ef_address address, bool is_source,
                                ef_error *error) {
    ef_model *model = self;
    if (address.model != NULL) {
        model = find_child(self, address.model);
        if (model == NULL) {
            ef_fail(error, "%s holds no model named %s", self->name, address.model);
            return NULL;
        }
    }
    if (address.part < EF_WHOLE) {
        ef_fail(error, "a part cannot be negative");
        return NULL;
    }
    bool is_output = is_source == (model != self);
    const ef_port_list *ports = is_output ? &model->outputs : &model->inputs;
    for (size_t i = 0; i < ports->count; i++) {
        if (strcmp(ports->items[i]->port.name, address.port) == 0) {
            return ports->items[i];
        }
    }
    ef_fail(error, "%s has no %s named %s", model->name, is_output ? "output" : "input",
            address.port);
    return NULL;
}

static bool add_link(ef_model_port *source, ef_link link, ef_error *error) {
    const ef_model_port *target = link.to_port;
    if (source->owner == target->owner) {
        return ef_fail(error, "a model cannot be coupled straight to itself");
    }
    if (strcmp(source->port.type, target->port.type) != 0) {
        return ef_fail(error, "one sends %s and the other takes %s", source->port.type,
                       target->port.type);
    }
    if (ef_fanout_has(&source->links, link)) {
        return ef_fail(error, "it exists already");
    }
    return ef_fanout_add(&source->links, link) || ef_out_of_memory(error);
}

static bool remove_link(ef_model_port *source, ef_link link, ef_error *error) {
    return ef_fanout_remove(&source->links, link) || ef_fail(error, "it does not exist");
}

static bool change_link(ef_model *self, ef_address from, ef_address to,
                        bool (*change)(ef_model_port *, ef_link, ef_error *), ef_error *error) {
    ef_model_port *source = find_port(self, from, true, error);
    ef_model_port *target = source == NULL ? NULL : find_port(self, to, false, error);
    if (target == NULL || !change(source, (ef_link){from.part, target, to.part}, error)) {
        ef_error_prefix_coupling(error, from, to);
        return false;
    }
    return true;
}

bool ef_coupled_couple(ef_model *self, ef_address from, ef_address to, ef_error *error) {
    return change_link(self, from, to, add_link, error);
}

bool ef_coupled_uncouple(ef_model *self, ef_address from, ef_address to, ef_error *error) {
    return change_link(self, from, to, remove_link, error);
}

static void drop_links_to(const ef_port_list *ports, const ef_model *gone) {
    for (size_t i = 0; i < ports->count; i++) {
        ef_fanout *links = &ports->items[i]->links;
        size_t kept = 0;
        for (size_t j = 0; j < links->count; j++) {
            const ef_model_port *target = links->items[j].to_port;
            if (target->owner != gone) {
                links->items[kept++] = links->items[j];
            }
        }
        links->count = kept;
    }
}

ef_model *ef_coupled_detach(ef_model *self, const char *name, ef_error *error) {
    ef_model *child = find_child(self, name);
    if (child == NULL) {
        ef_fail(error, "%s holds no model named %s", self->name, name);
        return NULL;
    }
    size_t index = child_index(self, name);
    ef_model **slot = self->children.items + index;
    self->children.count--;
    memmove(slot, slot + 1, (self->children.count - index) * sizeof *slot);
    drop_links_to(&self->inputs, child);
    for (size_t i = 0; i < self->children.count; i++) {
        drop_links_to(&self->children.items[i]->outputs, child);
    }
    return child;
}
