#include "emberfed/spread.h"

#include <float.h>
#include <stdlib.h>
#include <string.h>

#include "lib/fire/fire.h"

#define MOST_WIND_M_S 200.0
#define MOST_MOISTURE_PERCENT 1000.0

typedef struct {
    const char *name;
    double value;
    double least;
    double most;
} range;

static bool check_ranges(const range *ranges, size_t count, ef_error *error) {
    for (const range *r = ranges; r < ranges + count; r++) {
        if (r->value >= r->least && r->value <= r->most) {
            continue;
        }
        return r->most < DBL_MAX ? ef_bad_input(error, "%s is %g; give a value from %g to %g",
                                                r->name, r->value, r->least, r->most)
                                 : ef_bad_input(error, "%s is %g; give a number of at least %g",
                                                r->name, r->value, r->least);
    }
    return true;
}

static bool check_time(const ef_fire *self, double time_s, ef_error *error) {
    return (time_s >= self->now_s && time_s < INFINITY) ||
           check_ranges(&(range){"the time in seconds", time_s, self->now_s, DBL_MAX}, 1, error);
}

static bool is_on_map(const ef_fire *self, uint32_t cell) {
    return cell / (uint32_t)self->terrain.grid.columns < (uint32_t)self->terrain.grid.rows;
}

ef_fire *ef_fire_new(const ef_fire_options *options, ef_error *error) {
    ef_fire *self = calloc(1, sizeof *self);
    if (self == NULL) {
        ef_out_of_memory(error);
        return NULL;
    }
    self->next_s = INFINITY;
    self->contained_s = INFINITY;
    range threshold = {"the ignition threshold in kW/m", options->threshold_kw_m, 0.0, DBL_MAX};
    if (!check_ranges(&threshold, 1, error) || !ef_terrain_open(&self->terrain, options, error) ||
        !ef_front_open(&self->front, &self->terrain, options, error)) {
        ef_fire_free(self);
        return NULL;
    }
    return self;
}

static void forget_lines(ef_fire *self) {
    for (size_t i = 0; i < self->lines.count; i++) {
        free(self->lines.items[i].agent);
        free(self->lines.items[i].cells);
    }
    self->lines.count = 0;
}

void ef_fire_free(ef_fire *self) {
    if (self == NULL) {
        return;
    }
    forget_lines(self);
    free(self->lines.items);
    ef_agenda_close(&self->agenda);
    ef_front_close(&self->front);
    ef_terrain_close(&self->terrain);
    free(self);
}

bool ef_fire_find(ef_fire *self, uint32_t cell, uint32_t *place, ef_error *error) {
    if (!is_on_map(self, cell)) {
        return ef_bad_input(error, "cell %u is off the map of %d by %d cells", cell,
                            self->terrain.grid.columns, self->terrain.grid.rows);
    }
    *place = ef_terrain_place(&self->terrain, cell);
    return ef_front_prepare(&self->front, ef_terrain_spot(&self->terrain, *place).block, error);
}

/* ---- Plans ---- */

static bool plan(ef_fire *self, ef_task task, ef_error *error) {
    self->next_s = fmin(self->next_s, task.work.time_s);
    return ef_agenda_add(&self->agenda, task) || ef_out_of_memory(error);
}

bool ef_fire_ignite(ef_fire *self, uint32_t cell, double time_s, ef_error *error) {
    uint32_t place = 0;
    if (!check_time(self, time_s, error) || !ef_fire_find(self, cell, &place, error)) {
        return false;
    }
    if (!ef_front_has(&self->front, place, EF_CELL_FUEL)) {
        uint32_t columns = (uint32_t)self->terrain.grid.columns;
        return ef_bad_input(error, "row %u, column %u does not burn; ignite a cell that has fuel",
                            cell / columns, cell % columns);
    }
    self->ignitions_left++;
    self->contained_s = INFINITY;
    return plan(self, (ef_task){EF_TASK_IGNITION, {.cell = cell, .time_s = time_s}, NULL}, error);
}

bool ef_fire_plan_work(ef_fire *self, const ef_work *work, ef_error *error) {
    const range ranges[] = {
        {"the action", work->action, EF_ATTACK_DIRECTLY, EF_WET},
        {"line_m", work->line_m, 0.0, INFINITY},
        {"holds_kw_m", work->holds_kw_m, 0.0, INFINITY},
        {"dries_s", work->dries_s, 0.0, INFINITY},
    };
    uint32_t place = 0;
    if (!check_ranges(ranges, EF_COUNT(ranges), error) || !check_time(self, work->time_s, error) ||
        !ef_fire_find(self, work->cell, &place, error)) {
        return false;
    }
    ef_task task = {EF_TASK_WORK, *work, strdup(work->agent != NULL ? work->agent : "")};
    task.work.agent = NULL;
    return task.agent != NULL ? plan(self, task, error) : ef_out_of_memory(error);
}

/* ---- Events ---- */

static bool do_first_task(ef_fire *self, ef_error *error) {
    ef_task task = ef_agenda_take(&self->agenda);
    self->front.now_s = task.work.time_s;
    if (task.kind == EF_TASK_IGNITION) {
        self->ignitions_left--;
        return ef_front_ignite(&self->front, ef_terrain_place(&self->terrain, task.work.cell),
                               error);
    }
    bool ok = ef_fire_do(self, &task, error);
    free(task.agent);
    return ok;
}

/* Only an event can end a fire's growth, so it ended at the front's latest. */
static void look_for_containment(ef_fire *self) {
    if (ef_fire_is_alive(self) && self->ignitions_left == 0 &&
        !ef_front_has_crossings(&self->front)) {
        self->contained_s = self->front.now_s;
    }
}

static bool run_before(ef_fire *self, double limit_s, ef_error *error) {
    for (;;) {
        double task_s = self->agenda.count > 0 ? self->agenda.items[0].work.time_s : INFINITY;
        double arrival_s = INFINITY;
        if (!ef_front_run_before(&self->front, task_s < limit_s ? task_s : limit_s, &arrival_s,
                                 error)) {
            return false;
        }
        if (arrival_s == INFINITY) {
            look_for_containment(self);
        }
        if (task_s >= limit_s) {
            self->next_s = task_s < arrival_s ? task_s : arrival_s;
            return ef_front_check(&self->front, error);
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

static bool is_same_weather(const ef_fire_weather *a, const ef_fire_weather *b) {
    return a->wind_m_s == b->wind_m_s && a->wind_from_deg == b->wind_from_deg &&
           a->wind_height == b->wind_height &&
           a->moisture.dead_1h_percent == b->moisture.dead_1h_percent &&
           a->moisture.dead_10h_percent == b->moisture.dead_10h_percent &&
           a->moisture.dead_100h_percent == b->moisture.dead_100h_percent &&
           a->moisture.herb_percent == b->moisture.herb_percent &&
           a->moisture.woody_percent == b->moisture.woody_percent;
}

bool ef_fire_set_weather(ef_fire *self, double time_s, const ef_fire_weather *weather,
                         ef_error *error) {
    const ef_moisture *moisture = &weather->moisture;
    const range ranges[] = {
        {"wind_speed_m_s", weather->wind_m_s, 0.0, MOST_WIND_M_S},
        {"wind_from_deg", weather->wind_from_deg, -DBL_MAX, DBL_MAX},
        {"wind_height", weather->wind_height, EF_WIND_20FT, EF_WIND_MIDFLAME},
        {"dead_1h_percent", moisture->dead_1h_percent, 0.0, MOST_MOISTURE_PERCENT},
        {"dead_10h_percent", moisture->dead_10h_percent, 0.0, MOST_MOISTURE_PERCENT},
        {"dead_100h_percent", moisture->dead_100h_percent, 0.0, MOST_MOISTURE_PERCENT},
        {"herb_percent", moisture->herb_percent, 0.0, MOST_MOISTURE_PERCENT},
        {"woody_percent", moisture->woody_percent, 0.0, MOST_MOISTURE_PERCENT},
    };
    if (!check_ranges(ranges, EF_COUNT(ranges), error) || !check_time(self, time_s, error) ||
        !run_before(self, time_s, error)) {
        return false;
    }
    self->now_s = time_s;
    const ef_behaviour *behaviour = &self->front.behaviour;
    if (behaviour->has_weather && is_same_weather(weather, &behaviour->weather)) {
        return true;
    }
    self->front.now_s = time_s;
    ef_front_set_weather(&self->front, weather);
    return run_before(self, time_s, error);
}

double ef_fire_next_s(const ef_fire *self) {
    return self->next_s;
}

double ef_fire_contained_s(const ef_fire *self) {
    return self->contained_s;
}

bool ef_fire_is_alive(const ef_fire *self) {
    return self->front.has_burned && self->contained_s == INFINITY;
}

/* ---- Results ---- */

ef_burn ef_fire_burn(const ef_fire *self, uint32_t cell) {
    const ef_front *front = &self->front;
    uint32_t place = ef_terrain_place(&self->terrain, cell);
    ef_phase phase = ef_front_phase(front, place, self->now_s);
    return ef_front_has(front, place, EF_CELL_REACHED)
               ? (ef_burn){phase, front->cells[place].time_s, front->intensities_kw_m[place]}
               : (ef_burn){phase, INFINITY, 0.0};
}

bool ef_fire_report(ef_fire *self, uint32_t cell, ef_cell_report *report, ef_error *error) {
    uint32_t place = 0;
    if (!ef_fire_find(self, cell, &place, error)) {
        return false;
    }
    ef_spot spot = ef_terrain_spot(&self->terrain, place);
    *report = (ef_cell_report){
        .burn = ef_fire_burn(self, cell),
        .ground = *ef_terrain_ground(&self->terrain, spot),
    };
    if (ef_front_has(&self->front, place, EF_CELL_REACHED)) {
        report->heading_deg = ef_front_heading_deg(&self->front, place);
    }
    if (ef_front_has(&self->front, place, EF_CELL_TARGET | EF_CELL_REACHED)) {
        report->head = ef_behaviour_head(&self->front.behaviour, place);
        report->head_rate_m_s = report->head.rate_m_s;
        uint16_t fuel = self->terrain.blocks[spot.block]->fuels[spot.within];
        report->fuel_load_t_ha = ef_fuel_load_t_ha(&self->terrain.models.items[fuel]);
    }
    return true;
}

ef_cell_list ef_fire_changes(const ef_fire *self) {
    return (ef_cell_list){self->front.changes.items, self->front.changes.count};
}

const ef_line *ef_fire_lines(const ef_fire *self, size_t *count) {
    *count = self->lines.count;
    return self->lines.items;
}

void ef_fire_forget_changes(ef_fire *self) {
    ef_front *front = &self->front;
    for (size_t i = 0; i < front->changes.count; i++) {
        uint32_t place = ef_terrain_place(&self->terrain, front->changes.items[i]);
        front->cells[place].flags &= (uint8_t)~EF_CELL_CHANGED;
    }
    front->changes.count = 0;
    forget_lines(self);
}

bool ef_fire_watch(ef_fire *self, uint32_t cell, bool watched, ef_error *error) {
    uint32_t place = 0;
    if (!ef_fire_find(self, cell, &place, error)) {
        return false;
    }
    uint8_t *flags = &self->front.cells[place].flags;
    *flags = watched ? *flags | EF_CELL_WATCHED : *flags & (uint8_t)~EF_CELL_WATCHED;
    return true;
}

void ef_fire_watch_all(ef_fire *self, bool watched) {
    self->front.all_watched = watched;
}

bool ef_fire_is_watched(const ef_fire *self, uint32_t cell) {
    return is_on_map(self, cell) &&
           (self->front.all_watched ||
            ef_front_has(&self->front, ef_terrain_place(&self->terrain, cell), EF_CELL_WATCHED));
}

ef_cell_list ef_fire_take_watched(ef_fire *self) {
    ef_cell_list taken = {self->front.watched_changes.items, self->front.watched_changes.count};
    self->front.watched_changes.count = 0;
    return taken;
}
