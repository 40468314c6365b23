/* Structure changes between microsteps. An executive may make a change while others have yet to
 * send in the same microstep or an earlier one. Its change, and all that it sent afterwards, is
 * held until they have; meanwhile nobody is granted anything past the change. */
#include "coordinator/federation.h"

#include <string.h>

static bool goes_before(const held_outputs *a, const held_outputs *b) {
    return ef_moment_before(a->at, b->at) ||
           (ef_moment_equal(a->at, b->at) && strcmp(a->executive->name, b->executive->name) < 0);
}

bool federation_hold(federation *self, member *who, const Emberfed__Outputs *outputs) {
    held_outputs held = {who, ef_moment_from_wire(outputs->at),
                         ef_copy_message(&self->held_memory, &outputs->base), 0};
    if (held.outputs == NULL || !EF_RESERVE(self->held, self->held.count + 1)) {
        return federation_out_of_memory(self);
    }
    size_t index = self->held.count++;
    for (; index > 0 && goes_before(&held, &self->held.items[index - 1]); index--) {
        self->held.items[index] = self->held.items[index - 1];
    }
    self->held.items[index] = held;
    who->held++;
    return true;
}

static bool everyone_has_passed(const federation *self, ef_moment at) {
    for (size_t i = 0; i < self->members.count; i++) {
        const member *who = self->members.items[i];
        if (!who->removed && (!ef_moment_before(at, member_next_send(who)) ||
                              (who->executive && !ef_moment_before(at, member_next_change(who))))) {
            return false;
        }
    }
    return true;
}

/* A model that is to be removed first does all its work up to the change. */
static bool must_wait_for(const federation *self, const ef_change *change, ef_moment at) {
    const member *who =
        change->change == EF_REMOVE_MODEL ? federation_find(self, change->name) : NULL;
    return who != NULL &&
           (who->state == MEMBER_BUSY || !ef_moment_before(at, member_next_work(who)));
}

static bool remove_model(federation *self, const char *name, ef_moment at, ef_error *error) {
    member *who = federation_find(self, name);
    if (who == NULL) {
        return ef_fail(error, "cannot remove %s: there is no federate of that name", name);
    }
    who->removed = true;
    if (who->state == MEMBER_IDLE) {
        federation_stop_early(self, who, at.time_s);
    }
    return federation_isolate(self, who, ef_moment_later(at, 1)) || ef_out_of_memory(error);
}

static bool apply(federation *self, const ef_change *change, ef_moment at, ef_error *error) {
    ef_plan_federate added = {
        .name = change->name, .kind = change->kind, .settings = change->settings};
    switch (change->change) {
    case EF_ADD_MODEL:
        return federation_expect(self, &added, ef_moment_later(at, 1), false, error) != NULL;
    case EF_REMOVE_MODEL:
        return remove_model(self, change->name, at, error);
    default:
        return federation_change_coupling(self, change, ef_moment_later(at, 1), error);
    }
}

/* Applies changes until one has to wait. False if one failed. */
static bool apply_changes(federation *self, held_outputs *held) {
    const char *name = held->executive->name;
    for (bool settling = false; held->applied < held->outputs->n_changes && !settling;
         held->applied++) {
        ef_change change;
        if (!ef_change_from_wire(held->outputs->changes[held->applied], &change)) {
            return federation_fail(self, "%s: at %g s, sent a malformed change", name,
                                   held->at.time_s);
        }
        if (must_wait_for(self, &change, held->at)) {
            break;
        }
        ef_error error;
        error.status = EF_OK;
        if (!apply(self, &change, held->at, &error)) {
            return federation_fail(self, "%s: at %g s: %s", name, held->at.time_s, error.message);
        }
        if (!federation_journal_change(self, held->executive, held->outputs->at,
                                       held->outputs->changes[held->applied])) {
            return false;
        }
        settling = change.change == EF_ADD_MODEL || change.change == EF_REMOVE_MODEL;
    }
    return true;
}

bool federation_release(federation *self) {
    while (self->held.count > 0) {
        held_outputs *held = &self->held.items[0];
        if (held->outputs->n_changes > 0 && !everyone_has_passed(self, held->at)) {
            return true;
        }
        if (!apply_changes(self, held)) {
            return false;
        }
        if (held->applied < held->outputs->n_changes || federation_is_settling(self)) {
            return true;
        }
        if (!federation_route(self, held->executive, held->outputs)) {
            return false;
        }
        held->executive->held--;
        memmove(held, held + 1, --self->held.count * sizeof *held);
    }
    if (self->held.count == 0) {
        ef_arena_reset(&self->held_memory);
    }
    return true;
}
