/* Dynamic structure. An executive's changes wait for the end of the microstep, so that every
 * message of that microstep follows the same couplings. */
#include "lib/devs/engine.h"

#include <stdlib.h>

static bool keep_text(ef_simulator *self, const char **text) {
    if (*text == NULL) {
        return true;
    }
    *text = ef_arena_text(&self->scratch, *text);
    return *text != NULL;
}

static void ask(ef_context *context, ef_change change) {
    ef_simulator *self = context->simulator;
    ef_model *asker = ef_context_model(context);
    if (!asker->executive ||
        (context->calling != EF_IN_DELTA && context->calling != EF_IN_DELTA_EXT)) {
        ef_fail(&self->error, "only an executive's transition can change the structure");
        return;
    }
    if (!keep_text(self, &change.from.model) || !keep_text(self, &change.from.port) ||
        !keep_text(self, &change.to.model) || !keep_text(self, &change.to.port) ||
        !keep_text(self, &change.name) || !keep_text(self, &change.kind) ||
        !keep_text(self, &change.settings) || !EF_RESERVE(self->changes, self->changes.count + 1)) {
        ef_out_of_memory(&self->error);
        return;
    }
    size_t index = self->changes.count++;
    for (; index > 0 && self->changes.items[index - 1].executive->rank > asker->rank; index--) {
        self->changes.items[index] = self->changes.items[index - 1];
    }
    self->changes.items[index] = (ef_asked_change){change, asker};
}

void ef_add_coupling(ef_context *context, ef_address from, ef_address to) {
    ask(context, (ef_change){.change = EF_ADD_COUPLING, .from = from, .to = to});
}

void ef_remove_coupling(ef_context *context, ef_address from, ef_address to) {
    ask(context, (ef_change){.change = EF_REMOVE_COUPLING, .from = from, .to = to});
}

void ef_add_model(ef_context *context, const char *name, const char *kind, const char *settings) {
    ask(context,
        (ef_change){.change = EF_ADD_MODEL, .name = name, .kind = kind, .settings = settings});
}

void ef_remove_model(ef_context *context, const char *name) {
    ask(context, (ef_change){.change = EF_REMOVE_MODEL, .name = name});
}

static bool add_model(ef_simulator *self, ef_model *scope, const ef_change *change) {
    if (self->options.create == NULL) {
        return ef_fail(&self->error, "this simulator cannot make a model of kind %s", change->kind);
    }
    ef_model *model = self->options.create(self->options.host, change, &self->error);
    return ef_coupled_add(scope, model, &self->error) && ef_simulator_admit(self, model);
}

static bool unschedule(ef_model *atomic, void *schedule) {
    ef_schedule_remove(schedule, atomic->rank);
    return true;
}

static bool remove_model(ef_simulator *self, ef_model *scope, const char *name,
                         ef_model_list *removed) {
    if (!EF_RESERVE(*removed, removed->count + 1)) {
        return ef_out_of_memory(&self->error);
    }
    ef_model *model = ef_coupled_detach(scope, name, &self->error);
    if (model == NULL) {
        return false;
    }
    removed->items[removed->count++] = model;
    ef_model_each_atomic(model, unschedule, &self->schedule);
    return ef_simulator_dismiss(self, model, &(ef_ending){EF_OK, self->now.time_s, "{}"}) &&
           (ef_simulator_enrol(self) || ef_out_of_memory(&self->error));
}

static bool is_within(const ef_model *model, const ef_model_list *models) {
    for (; model != NULL; model = model->parent) {
        for (size_t i = 0; i < models->count; i++) {
            if (models->items[i] == model) {
                return true;
            }
        }
    }
    return false;
}

static bool apply(ef_simulator *self, const ef_asked_change *asked, ef_model_list *removed) {
    const ef_change *change = &asked->change;
    ef_model *scope = asked->executive->parent;
    if (scope == NULL) {
        return self->options.on_change == NULL ||
               self->options.on_change(self->options.host, change, &self->error);
    }
    if (is_within(scope, removed)) {
        return true;
    }
    ef_wiring_forget(&self->wiring);
    switch (change->change) {
    case EF_ADD_COUPLING:
        return ef_coupled_couple(scope, change->from, change->to, &self->error);
    case EF_REMOVE_COUPLING:
        return ef_coupled_uncouple(scope, change->from, change->to, &self->error);
    case EF_ADD_MODEL:
        return add_model(self, scope, change);
    case EF_REMOVE_MODEL:
    default:
        return remove_model(self, scope, change->name, removed);
    }
}

bool ef_simulator_restructure(ef_simulator *self) {
    /* Removed models are freed last, since a later change may be theirs. */
    ef_model_list removed = {0};
    bool ok = true;
    for (size_t i = 0; ok && i < self->changes.count; i++) {
        ok = apply(self, &self->changes.items[i], &removed);
        if (!ok) {
            ef_model_blame(self->changes.items[i].executive, &self->error);
        }
    }
    self->changes.count = 0;
    for (size_t i = 0; i < removed.count; i++) {
        ef_model_free(removed.items[i]);
    }
    free(removed.items);
    return ok;
}
