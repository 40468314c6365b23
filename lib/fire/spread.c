#include "emberfed/spread.h"

#include <float.h>
#include <stdlib.h>
#include <string.h>

#include "lib/fire/checks.h"
#include "lib/fire/fire.h"

static bool check_time(const ef_fire *self, double time_s, ef_error *error) {
    return (time_s >= self->now_s && time_s < INFINITY) ||
           ef_check_ranges(&(ef_range){"the time in seconds", time_s, self->now_s, DBL_MAX}, 1,
                           error);
}

ef_fire *ef_fire_new(const ef_fire_options *options, ef_error *error) {
    ef_fire *self = calloc(1, sizeof *self);
    if (self == NULL) {
        ef_out_of_memory(error);
        return NULL;
    }
    self->options = *options;
    self->next_s = self->next_working_s = self->contained_s = self->fronts->next_s = INFINITY;
    self->idle_s = INFINITY;
    self->front_count = 1;
    for (size_t role = 0; role < EF_ROLE_COUNT; role++) {
        self->roles[role] = self->fronts;
    }
    const ef_range ranges[] = {
        {"the ignition threshold in kW/m", options->threshold_kw_m, 0.0, DBL_MAX},
        {"the confidence", options->confidence, 0.0, 1.0},
        {"the length to width",
         options->expert_length_to_width != 0.0 ? options->expert_length_to_width : 1.0, 1.0, 8.0},
    };
    if (!ef_check_ranges(ranges, EF_COUNT(ranges), error) ||
        !ef_terrain_open(&self->terrain, options, error) ||
        !ef_front_open(self->fronts, &self->terrain, options, error)) {
        ef_fire_free(self);
        return NULL;
    }
    return self;
}

void ef_fire_free(ef_fire *self) {
    if (self == NULL) {
        return;
    }
    ef_fire_forget_changes(self);
    free(self->lines.items);
    free(self->told.items);
    ef_weather_store_close(&self->stores[0]);
    ef_weather_store_close(&self->stores[1]);
    for (size_t band = 0; band < EF_BAND_COUNT; band++) {
        free(self->news[band].items);
    }
    ef_terrain_release(&self->terrain, self->listed, sizeof *self->listed);
    ef_agenda_close(&self->agenda);
    for (size_t i = 0; i < self->front_count; i++) {
        ef_front_close(&self->fronts[i]);
    }
    ef_terrain_close(&self->terrain);
    free(self);
}

bool ef_fire_find(ef_fire *self, uint32_t cell, uint32_t *place, ef_error *error) {
    if (!ef_terrain_has(&self->terrain, cell)) {
        return ef_bad_input(error, "cell %u is off the map of %d by %d cells", cell,
                            self->terrain.grid.columns, self->terrain.grid.rows);
    }
    *place = ef_terrain_place(&self->terrain, cell);
    uint32_t block = ef_terrain_spot(&self->terrain, *place).block;
    for (size_t i = 0; i < self->front_count; i++) {
        if (!ef_front_prepare(&self->fronts[i], block, error)) {
            return false;
        }
    }
    return true;
}

/* ---- Plans ---- */

static bool plan(ef_fire *self, ef_task task, ef_error *error) {
    self->next_s = fmin(self->next_s, task.work.time_s);
    self->next_working_s = fmin(self->next_working_s, task.work.time_s);
    return ef_agenda_add(&self->agenda, task) || ef_out_of_memory(error);
}

/* Plans one ignition for each of the times that differ. */
static bool plan_ignitions(ef_fire *self, uint32_t cell, const double *times_s, ef_chain chain,
                           ef_error *error) {
    unsigned planned = 0;
    for (size_t role = 0; role < EF_ROLE_COUNT; role++) {
        ef_task task = {EF_TASK_IGNITION, {.cell = cell, .time_s = times_s[role]}, .chain = chain};
        for (size_t other = 0; other < EF_ROLE_COUNT; other++) {
            task.roles |= (unsigned)(times_s[other] == times_s[role]) << other;
        }
        if ((planned & task.roles) == 0 && !plan(self, task, error)) {
            return false;
        }
        planned |= task.roles;
        self->ignitions_left[role]++;
    }
    return true;
}

bool ef_fire_ignite_fuzzy(ef_fire *self, uint32_t cell, ef_interval time_s, ef_error *error) {
    uint32_t place = 0;
    if (!ef_check_interval("the time in seconds", time_s, self->now_s, DBL_MAX, error) ||
        !ef_fire_find(self, cell, &place, error)) {
        return false;
    }
    if (ef_front_owns(self->fronts, place) && !ef_front_has(self->fronts, place, EF_CELL_FUEL)) {
        uint32_t columns = (uint32_t)self->terrain.grid.columns;
        return ef_bad_input(error, "row %u, column %u does not burn; ignite a cell that has fuel",
                            cell / columns, cell % columns);
    }
    self->contained_s = self->idle_s = INFINITY;
    double working_s = ef_interval_defuzzify(time_s, EF_DEFUZZIFY_EEM, self->options.confidence);
    const double times_s[EF_ROLE_COUNT] = {time_s.low, time_s.core_low, time_s.core_high,
                                           time_s.high, working_s};
    ef_chain chain = {(float)ef_interval_membership(time_s, working_s),
                      !ef_interval_is_crisp(time_s)};
    return ef_fire_split(self, times_s, error) && plan_ignitions(self, cell, times_s, chain, error);
}

bool ef_fire_ignite(ef_fire *self, uint32_t cell, double time_s, ef_error *error) {
    return ef_fire_ignite_fuzzy(self, cell, ef_crisp(time_s), error);
}

static bool check_tile_work(const ef_fire *self, const ef_work *work, ef_error *error) {
    double most_m = 2.0 * EF_LINE_CELLS * self->terrain.grid.cell_m;
    if (!ef_region_is_tile(&self->fronts->region)) {
        return true;
    }
    if (!self->options.tile_has_work) {
        return ef_bad_input(error, "this tile was set up to take no work; unset tile.alone");
    }
    return work->action != EF_ATTACK_INDIRECTLY || work->line_m <= most_m ||
           ef_bad_input(error,
                        "line_m is %g, and with tiles one indirect attack clears at most %g m; "
                        "attack in shorter spells, or use tiles = [1, 1]",
                        work->line_m, most_m);
}

bool ef_fire_plan_work(ef_fire *self, const ef_work *work, ef_error *error) {
    const ef_range ranges[] = {
        {"the action", work->action, EF_ATTACK_DIRECTLY, EF_WET},
        {"line_m", work->line_m, 0.0, INFINITY},
        {"holds_kw_m", work->holds_kw_m, 0.0, INFINITY},
        {"dries_s", work->dries_s, 0.0, INFINITY},
    };
    uint32_t place = 0;
    if (!ef_check_ranges(ranges, EF_COUNT(ranges), error) ||
        !check_time(self, work->time_s, error) || !check_tile_work(self, work, error) ||
        !ef_fire_find(self, work->cell, &place, error)) {
        return false;
    }
    ef_task task = {EF_TASK_WORK, *work, .agent = strdup(work->agent != NULL ? work->agent : "")};
    task.work.agent = NULL;
    return task.agent != NULL ? plan(self, task, error) : ef_out_of_memory(error);
}

/* ---- Events ---- */

static bool ignite(ef_fire *self, const ef_task *task, ef_error *error) {
    uint32_t place = ef_terrain_place(&self->terrain, task->work.cell);
    for (size_t role = 0; role < EF_ROLE_COUNT; role++) {
        if ((task->roles >> role & 1) != 0) {
            self->ignitions_left[role]--;
            if (!ef_front_ignite(self->roles[role], place, task->chain, error)) {
                return false;
            }
        }
    }
    return true;
}

static bool do_first_task(ef_fire *self, ef_error *error) {
    ef_task task = ef_agenda_take(&self->agenda);
    for (size_t i = 0; i < self->front_count; i++) {
        self->fronts[i].now_s = self->fronts[i].next_s = task.work.time_s;
    }
    bool ok =
        task.kind == EF_TASK_IGNITION ? ignite(self, &task, error) : ef_fire_do(self, &task, error);
    free(task.agent);
    return ok;
}

/* Only an event can end a fire's growth, so it ended at the front's latest. */
static void look_for_containment(ef_fire *self) {
    bool is_tile = ef_region_is_tile(&self->fronts->region);
    if (self->fronts->next_s == INFINITY &&
        (is_tile ? self->idle_s == INFINITY : ef_fire_is_alive(self)) &&
        self->ignitions_left[EF_WORKING] == 0 && !ef_front_has_crossings(self->fronts)) {
        self->idle_s = self->fronts->now_s;
        self->contained_s = is_tile ? self->contained_s : self->idle_s;
    }
}

/* Fronts meet only at tasks, so between those each runs by itself. */
static bool run_before(ef_fire *self, double limit_s, ef_error *error) {
    for (;;) {
        double task_s = self->agenda.count > 0 ? self->agenda.items[0].work.time_s : INFINITY;
        double stop_s = task_s < limit_s ? task_s : limit_s;
        self->next_s = task_s;
        for (ef_front *front = self->fronts; front < self->fronts + self->front_count; front++) {
            if (front->next_s <= stop_s && !ef_front_run_before(front, stop_s, error)) {
                return false;
            }
            self->next_s = front->next_s < self->next_s ? front->next_s : self->next_s;
        }
        look_for_containment(self);
        if (task_s >= limit_s) {
            self->next_working_s = task_s < self->fronts->next_s ? task_s : self->fronts->next_s;
            return ef_front_check(self->fronts, error);
        }
        if (!do_first_task(self, error)) {
            return false;
        }
    }
}

bool ef_fire_run(ef_fire *self, double until_s, ef_error *error) {
    if (!check_time(self, until_s, error)) {
        return false;
    }
    self->now_s = until_s;
    return until_s < self->next_s || run_before(self, nextafter(until_s, INFINITY), error);
}

bool ef_fire_run_before(ef_fire *self, double time_s, ef_error *error) {
    if (!check_time(self, time_s, error)) {
        return false;
    }
    self->now_s = time_s;
    return run_before(self, time_s, error);
}

double ef_fire_next_s(const ef_fire *self) {
    return self->next_working_s;
}

double ef_fire_next_of_any_s(const ef_fire *self) {
    return self->next_s;
}

double ef_fire_contained_s(const ef_fire *self) {
    return self->contained_s;
}

bool ef_fire_is_alive(const ef_fire *self) {
    return self->fronts->reached_count > 0 && self->contained_s == INFINITY;
}
