/* What an agent knows: its settings, where it is, and the cells that it sees. */
#include <string.h>
#include <strings.h>

#include "lib/public/agent_state.h"

/* So that no rounding makes it forget a cell that the coupling manager keeps it coupled to. */
static const double SIGHT_MARGIN_M = 1e-6;

/* The position, the manager's query and the cell's state take a microstep each. */
static const unsigned QUERY_MICROSTEPS = 3;

static bool is_in_view(const ef_agent *self, ef_agent_cell *cell) {
    double east_m = cell->x_m - self->at.x_m;
    double north_m = cell->y_m - self->at.y_m;
    cell->distance_m = sqrt(east_m * east_m + north_m * north_m);
    return cell->number == self->own || cell->distance_m <= self->told_sight_m + SIGHT_MARGIN_M;
}

/* Rounding may put a point between two on the map just off it. */
static void keep_on_map(ef_agent *self) {
    self->at.x_m = fmin(fmax(self->at.x_m, self->map.west_m), self->map.east_m);
    self->at.y_m = fmin(fmax(self->at.y_m, self->map.south_m), self->map.north_m);
    (void)ef_grid_cell_at(&self->grid, self->at.x_m, self->at.y_m, &self->own);
}

void ef_agent_tell(ef_agent *self, bool query) {
    keep_on_map(self);
    self->told_sight_m = self->sight_m;
    Emberfed__Position position = EMBERFED__POSITION__INIT;
    position.agent = self->host.name;
    position.x_m = self->at.x_m;
    position.y_m = self->at.y_m;
    position.radius_m = self->sight_m;
    position.query = query;
    outbox_add(&self->outbox, AGENT_POSITION, EF_WHOLE, &position.base);
    size_t kept = 0;
    for (size_t i = 0; i < self->cells.count; i++) {
        if (is_in_view(self, &self->cells.items[i])) {
            self->cells.items[kept++] = self->cells.items[i];
        }
    }
    self->cells.count = kept;
}

void ef_agent_look(ef_agent *self) {
    ef_agent_tell(self, true);
    self->phase = AGENT_LOOKING;
    self->lag = QUERY_MICROSTEPS;
    self->next_s = INFINITY;
}

/* Where a cell is in the list, or would be. */
static size_t index_of(const ef_agent *self, uint32_t number) {
    size_t low = 0;
    for (size_t high = self->cells.count; low < high;) {
        size_t middle = low + (high - low) / 2;
        if (self->cells.items[middle].number < number) {
            low = middle + 1;
        } else {
            high = middle;
        }
    }
    return low;
}

const ef_agent_cell *ef_agent_find_cell(const ef_agent *self, uint32_t number) {
    const ef_agent_cell *cell = ef_agent_get_cell(self, index_of(self, number));
    return cell != NULL && cell->number == number ? cell : NULL;
}

bool ef_agent_see(ef_agent *self, const Emberfed__CellState *state) {
    ef_agent_cell cell = {
        .number = state->cell,
        .phase = (ef_agent_phase)state->phase,
        .burning = state->phase == EMBERFED__PHASE__PHASE_BURNING ||
                   state->phase == EMBERFED__PHASE__PHASE_BURNING_WET,
        .fuel = state->fuel,
        .slope_deg = state->slope_deg,
        .elevation_m = state->elevation_m,
        .fuel_load_t_ha = state->fuel_load_t_ha,
        .arrival_s = state->arrival_s,
        .flame_m = state->flame_m,
        .intensity_kw_m = state->intensity_kw_m,
        .heading_deg = state->heading_deg,
        .head_rate_m_s = state->head_rate_m_s,
        .head_flame_m = state->head_flame_m,
        .head_deg = state->head_deg,
        .length_to_width = state->length_to_width,
        .worst_head_rate_m_s = state->worst_head_rate_m_s,
        .worst_head_flame_m = state->worst_head_flame_m,
    };
    ef_grid_centre(&self->grid, cell.number, &cell.x_m, &cell.y_m);
    if (!is_in_view(self, &cell)) {
        return false;
    }
    size_t index = index_of(self, cell.number);
    if (ef_agent_find_cell(self, cell.number) == NULL) {
        if (!EF_RESERVE(self->cells, self->cells.count + 1)) {
            ef_host_fail(&self->host, "out of memory");
            return false;
        }
        ef_agent_cell *slot = &self->cells.items[index];
        memmove(slot + 1, slot, (self->cells.count++ - index) * sizeof *slot);
    }
    self->cells.items[index] = cell;
    return true;
}

/* ---- Public ---- */

const char *ef_agent_name(const ef_agent *agent) {
    return agent->host.name;
}

double ef_agent_now_s(const ef_agent *agent) {
    return agent->host.now_s;
}

double ef_agent_x_m(const ef_agent *agent) {
    return agent->at.x_m;
}

double ef_agent_y_m(const ef_agent *agent) {
    return agent->at.y_m;
}

const ef_agent_map *ef_agent_get_map(const ef_agent *agent) {
    return &agent->map;
}

double ef_agent_number(ef_agent *agent, const char *name, double fallback) {
    return ef_host_number(&agent->host, name, fallback);
}

const char *ef_agent_text(ef_agent *agent, const char *name, const char *fallback) {
    return ef_host_text(&agent->host, name, fallback);
}

const char *ef_agent_settings_json(const ef_agent *agent) {
    return agent->host.settings_text;
}

size_t ef_agent_cell_count(const ef_agent *agent) {
    return agent->cells.count;
}

const ef_agent_cell *ef_agent_get_cell(const ef_agent *agent, size_t index) {
    return index < agent->cells.count ? &agent->cells.items[index] : NULL;
}

const ef_agent_cell *ef_agent_own_cell(const ef_agent *agent) {
    return ef_agent_find_cell(agent, agent->own);
}

double ef_agent_answer(ef_agent *agent, const char *output) {
    const Emberfed__InferenceAnswer *answer = agent->answer;
    for (size_t i = 0; answer != NULL && i < answer->n_outputs && i < answer->n_values; i++) {
        if (strcasecmp(answer->outputs[i], output) == 0) {
            return answer->values[i];
        }
    }
    ef_host_require(&agent->host, false, "there is no answer for %s; %s", output,
                    answer == NULL ? "ask first" : "give the rules an output of that name");
    return NAN;
}

double ef_agent_random(ef_agent *agent, double low, double high) {
    return ef_random_uniform(&agent->host.random, low, high);
}

void ef_agent_set_sight(ef_agent *agent, double radius_m) {
    if (ef_host_require(&agent->host, isfinite(radius_m) && radius_m >= 0.0,
                        "its sight is %g m; give a finite one of 0 or more", radius_m)) {
        agent->sight_m = radius_m;
    }
}
