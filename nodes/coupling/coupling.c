/* Figure 5 of Hu, Muzy and Ntaimo, for any number of agents:
 *
 *   passive --an agent's cell changes: swap its couplings--> querying --no time--> passive
 *
 * Each cell in an agent's view has its own slot of `query`, so that one can be asked without the
 * rest. An agent reuses its slots, so one with no radius always has the same. */
#include "nodes/coupling/coupling.h"

#include <search.h>
#include <stdlib.h>
#include <string.h>

#include "emberfed/payload.h"
#include "fire.pb-c.h"
#include "nodes/coupling/view.h"

enum {
    AGENT_POS,
    WEATHER,
    LEFT
};

static const ef_port INPUTS[] = {
    [AGENT_POS] = {"agentPos", "emberfed.Position", false},
    [WEATHER] = {"weather", "emberfed.Weather", false},
    [LEFT] = {"left", "emberfed.Left", false},
};
static const ef_port OUTPUTS[] = {{"query", "emberfed.Query", false}};

enum {
    TREE_COUNT = 1024
};

typedef struct agent {
    const char *federate;
    ef_part part;
    uint32_t cell; /* its own, once its view has any */
    view view;
    EF_LIST(ef_part) spare_slots;
    bool has_radius; /* or ever had one */
    bool waits;      /* for queries */
    struct agent *next_waiting;
} agent;

typedef struct {
    char *name;
    ef_grid grid;
    void *agents[TREE_COUNT]; /* search.h trees, chosen by the part, so each stays shallow */
    EF_LIST(agent *) known;
    EF_LIST(agent *) with_radius;
    agent *first_waiting;
    agent *last_waiting;
    ef_part slot_count;
    view coming; /* of the agent in hand */
} manager;

/* ---- Agents ---- */

static int agent_compare(const void *left, const void *right) {
    const agent *a = left;
    const agent *b = right;
    if (a->part != b->part) {
        return a->part < b->part ? -1 : 1;
    }
    return strcmp(a->federate, b->federate);
}

static void agent_free(void *item) {
    agent *self = item;
    free((char *)self->federate);
    free(self->view.items);
    free(self->spare_slots.items);
    free(self);
}

/* An agent is known by where its positions come from. NULL if memory ran out. */
static agent *sender_of(manager *self, const ef_message *message) {
    agent key = {.federate = message->source, .part = message->source_part};
    void **tree = &self->agents[(uint64_t)key.part % TREE_COUNT];
    agent *const *found = tfind(&key, tree, agent_compare);
    if (found != NULL) {
        return *found;
    }
    agent *added = malloc(sizeof *added);
    if (added == NULL) {
        return NULL;
    }
    *added = (agent){.federate = strdup(key.federate), .part = key.part};
    if (added->federate == NULL || !EF_RESERVE(self->known, self->known.count + 1) ||
        tsearch(added, tree, agent_compare) == NULL) {
        agent_free(added);
        return NULL;
    }
    self->known.items[self->known.count++] = added;
    return added;
}

static void query(manager *self, agent *asker, view_cell *cell) {
    cell->queried = true;
    if (!asker->waits) {
        asker->waits = true;
        asker->next_waiting = NULL;
        if (self->first_waiting == NULL) {
            self->first_waiting = asker;
        } else {
            self->last_waiting->next_waiting = asker;
        }
        self->last_waiting = asker;
    }
}

/* ---- Couplings ---- */

/* The only place that knows which federate has a cell. */
static ef_address forest_port(const char *port, uint32_t cell) {
    return (ef_address){"forest", port, cell};
}

typedef void coupling_change(ef_context *context, ef_address from, ef_address to);

/* Adds or removes the three couplings between an agent and `own`, and two for each other cell,
 * except those that it has both before and after its move. */
static void change_couplings(const manager *self, ef_context *context, coupling_change *change,
                             const agent *mover, bool own_changes) {
    const view *cells = &mover->view;
    for (size_t i = 0; i < cells->count; i++) {
        const view_cell *cell = &cells->items[i];
        if (!cell->shared) {
            change(context, forest_port("stateOut", cell->cell),
                   (ef_address){mover->federate, "cellState", mover->part});
        }
        if (own_changes && cell->cell == mover->cell) {
            change(context, (ef_address){mover->federate, "ffAction", mover->part},
                   forest_port("inFireFight", cell->cell));
        }
        if (!cell->shared) {
            change(context, (ef_address){self->name, "query", cell->slot},
                   forest_port("queryState", cell->cell));
        }
    }
}

/* Hands the slots of the cells that the agent leaves to those that it gains. */
static bool pass_slots(manager *self, agent *mover) {
    for (size_t i = 0; i < mover->view.count; i++) {
        const view_cell *cell = &mover->view.items[i];
        if (!cell->shared && !EF_PUSH(mover->spare_slots, cell->slot)) {
            return false;
        }
    }
    for (size_t i = 0; i < self->coming.count; i++) {
        view_cell *cell = &self->coming.items[i];
        if (!cell->shared) {
            cell->slot = mover->spare_slots.count > 0
                             ? mover->spare_slots.items[--mover->spare_slots.count]
                             : self->slot_count++;
        }
    }
    return true;
}

/* Gives the agent the view `coming` and the cell `own`. */
static bool swap_couplings(manager *self, ef_context *context, agent *mover, uint32_t own) {
    bool own_changes = mover->view.count == 0 || mover->cell != own;
    view_match(&self->coming, &mover->view);
    if (!pass_slots(self, mover)) {
        return false;
    }
    change_couplings(self, context, ef_remove_coupling, mover, own_changes);
    view before = mover->view;
    mover->view = self->coming;
    mover->cell = own;
    self->coming = before;
    change_couplings(self, context, ef_add_coupling, mover, own_changes);
    return true;
}

static bool find_own_cell(const ef_grid *grid, const Emberfed__Position *position, uint32_t *own,
                          ef_error *error) {
    if (!isfinite(position->x_m) || !isfinite(position->y_m)) {
        return ef_bad_input(error, "its position (%g, %g) is not finite; send map coordinates",
                            position->x_m, position->y_m);
    }
    if (!ef_grid_cell_at(grid, position->x_m, position->y_m, own)) {
        return ef_bad_input(error,
                            "its position (%.12g, %.12g) is off the map; keep x from %.12g to "
                            "%.12g and y from %.12g to %.12g",
                            position->x_m, position->y_m, grid->west_m,
                            grid->west_m + grid->columns * grid->cell_m,
                            grid->north_m - grid->rows * grid->cell_m, grid->north_m);
    }
    if (!(isfinite(position->radius_m) && position->radius_m >= 0.0)) {
        return ef_bad_input(error, "its radius is %g m; give a finite one of 0 or more",
                            position->radius_m);
    }
    return true;
}

static bool follow(manager *self, ef_context *context, const ef_message *message,
                   const Emberfed__Position *position) {
    ef_error *error = ef_context_error(context);
    uint32_t own = 0;
    if (!find_own_cell(&self->grid, position, &own, error) ||
        !view_around(&self->coming, &self->grid, own, position->x_m, position->y_m,
                     position->radius_m, error)) {
        return false;
    }
    agent *mover = sender_of(self, message);
    if (mover == NULL || !swap_couplings(self, context, mover, own)) {
        return ef_out_of_memory(error);
    }
    if (position->radius_m > 0.0 && !mover->has_radius) {
        mover->has_radius = true;
        if (!EF_PUSH(self->with_radius, mover)) {
            return ef_out_of_memory(error);
        }
    }
    for (size_t i = 0; i < mover->view.count; i++) {
        view_cell *cell = &mover->view.items[i];
        if (!cell->shared || (position->query && cell->cell == own)) {
            query(self, mover, cell);
        }
    }
    return true;
}

/* New weather changes how each cell would burn, and a cell tells only of a change of phase. */
static void look_again(manager *self) {
    for (size_t i = 0; i < self->with_radius.count; i++) {
        agent *looker = self->with_radius.items[i];
        for (size_t j = 0; j < looker->view.count; j++) {
            query(self, looker, &looker->view.items[j]);
        }
    }
}

/* The coordinator has removed the leaver's own couplings. With no view, it can enter afresh. */
static bool forget(manager *self, ef_context *context, const char *federate) {
    for (size_t i = 0; i < self->known.count; i++) {
        agent *leaver = self->known.items[i];
        if (strcmp(leaver->federate, federate) != 0) {
            continue;
        }
        while (leaver->view.count > 0) {
            const view_cell *cell = &leaver->view.items[--leaver->view.count];
            ef_remove_coupling(context, (ef_address){self->name, "query", cell->slot},
                               forest_port("queryState", cell->cell));
            if (!EF_PUSH(leaver->spare_slots, cell->slot)) {
                return ef_out_of_memory(ef_context_error(context));
            }
        }
    }
    return true;
}

/* ---- The DEVS functions ---- */

static ef_advance time_advance(const void *state) {
    const manager *self = state;
    return self->first_waiting != NULL ? ef_after(0.0) : ef_never();
}

static void output(const void *state, ef_context *context) {
    const manager *self = state;
    Emberfed__Query question = EMBERFED__QUERY__INIT;
    for (const agent *asker = self->first_waiting; asker != NULL; asker = asker->next_waiting) {
        for (size_t i = 0; i < asker->view.count; i++) {
            if (asker->view.items[i].queried) {
                ef_send_payload(context, 0, asker->view.items[i].slot, &question.base);
            }
        }
    }
}

static void delta_int(void *state, ef_context *context) {
    (void)context;
    manager *self = state;
    for (agent *asker = self->first_waiting; asker != NULL; asker = asker->next_waiting) {
        asker->waits = false;
        for (size_t i = 0; i < asker->view.count; i++) {
            asker->view.items[i].queried = false;
        }
    }
    self->first_waiting = NULL;
}

static void delta_ext(void *state, ef_context *context, double elapsed_s, const ef_bag *bag) {
    (void)elapsed_s;
    for (size_t i = 0; i < bag->count; i++) {
        const ef_message *message = &bag->messages[i];
        if (message->port == WEATHER) {
            look_again(state);
            continue;
        }
        if (message->port == LEFT) {
            if (!forget(state, context, message->source)) {
                return;
            }
            continue;
        }
        const Emberfed__Position *position =
            ef_read_payload(context, message, &emberfed__position__descriptor);
        if (position == NULL) {
            return;
        }
        if (!follow(state, context, message, position)) {
            ef_error_prefix(ef_context_error(context), "agent %s",
                            position->agent[0] != '\0' ? position->agent : message->source);
            return;
        }
    }
}

static void manager_free(void *state) {
    manager *self = state;
    for (size_t i = 0; i < TREE_COUNT; i++) {
        tdestroy(self->agents[i], agent_free);
    }
    free(self->known.items);
    free(self->with_radius.items);
    free(self->coming.items);
    free(self->name);
    free(self);
}

static const ef_atomic_type TYPE = {
    .inputs = INPUTS,
    .input_count = EF_COUNT(INPUTS),
    .outputs = OUTPUTS,
    .output_count = EF_COUNT(OUTPUTS),
    .time_advance = time_advance,
    .output = output,
    .delta_int = delta_int,
    .delta_ext = delta_ext,
    .free = manager_free,
};

static ef_model *create(const ef_setup *setup, ef_error *error) {
    ef_grid grid;
    if (!ef_settings_grid(setup->settings, &grid, error)) {
        return NULL;
    }
    manager *self = malloc(sizeof *self);
    char *name = strdup(setup->name);
    if (self == NULL || name == NULL) {
        free(self);
        free(name);
        (void)ef_out_of_memory(error);
        return NULL;
    }
    *self = (manager){.name = name, .grid = grid};
    ef_model *model = ef_atomic_new(setup->name, &TYPE, self, error);
    if (model != NULL) {
        ef_model_make_executive(model);
    }
    return model;
}

const ef_kind coupling_kind = {"coupling", create};
