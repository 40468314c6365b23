/* What a fire tells of its cells. */
#include <stdlib.h>

#include "lib/fire/fire.h"

ef_burn ef_fire_burn(const ef_fire *self, uint32_t cell) {
    const ef_front *front = self->fronts;
    uint32_t place = ef_terrain_place(&self->terrain, cell);
    ef_phase phase = ef_front_phase(front, place, self->now_s);
    if (!ef_front_has(front, place, EF_CELL_REACHED)) {
        return (ef_burn){phase, INFINITY, 0.0, 1.0, 0};
    }
    ef_chain chain = front->has_chains ? front->chains[place] : (ef_chain){0};
    return (ef_burn){phase, front->cells[place].time_s, front->intensities_kw_m[place],
                     chain.count > 0 ? chain.mean_membership : 1.0, chain.count};
}

void ef_fire_fetch(const ef_fire *self, uint32_t cell) {
    uint32_t place = ef_terrain_place(&self->terrain, cell);
    __builtin_prefetch(&self->fronts->intensities_kw_m[place]);
    for (size_t i = 0; i < self->front_count; i++) {
        __builtin_prefetch(&self->fronts[i].cells[place]);
    }
    if (self->listed != NULL) {
        __builtin_prefetch(&self->listed[place]);
        __builtin_prefetch(&self->fronts->chains[place]);
    }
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
        .arrival_s = ef_fire_bands_s(self, place),
    };
    if (ef_front_has(self->fronts, place, EF_CELL_REACHED)) {
        report->heading_deg = ef_front_heading_deg(self->fronts, place);
    }
    if (ef_front_has(self->fronts, place, EF_CELL_TARGET | EF_CELL_REACHED)) {
        report->head = ef_behaviour_head(&self->fronts->behaviour, place);
        report->head_rate_m_s = report->head.rate_m_s;
        uint16_t fuel = self->terrain.blocks[spot.block]->fuels[spot.within];
        report->fuel_load_t_ha = ef_fuel_load_t_ha(&self->terrain.models.items[fuel]);
    }
    ef_front *earliest = self->roles[EF_EARLIEST];
    ef_head_fire worst = report->head;
    if (earliest != self->fronts &&
        ef_front_has(earliest, place, EF_CELL_TARGET | EF_CELL_REACHED)) {
        worst = ef_behaviour_head(&earliest->behaviour, place);
    }
    report->worst_rate_m_s = fmax(worst.rate_m_s, report->head.rate_m_s);
    report->worst_flame_m = fmax(worst.flame_m, report->head.flame_m);
    return ef_front_check(self->fronts, error);
}

ef_cell_list ef_fire_changes(const ef_fire *self) {
    return (ef_cell_list){self->fronts->changes.items, self->fronts->changes.count};
}

const ef_line *ef_fire_lines(const ef_fire *self, size_t *count) {
    *count = self->lines.count;
    return self->lines.items;
}

void ef_fire_forget_changes(ef_fire *self) {
    for (ef_front *front = self->fronts; front < self->fronts + self->front_count; front++) {
        for (size_t i = 0; i < front->changes.count; i++) {
            uint32_t place = ef_terrain_place(&self->terrain, front->changes.items[i]);
            front->cells[place].flags &= (uint8_t)~EF_CELL_CHANGED;
        }
        front->changes.count = 0;
    }
    for (size_t band = 0; band < EF_BAND_COUNT; band++) {
        self->news[band].count = 0;
    }
    for (size_t i = 0; i < self->lines.count; i++) {
        free(self->lines.items[i].agent);
        free(self->lines.items[i].cells);
    }
    self->lines.count = 0;
}

bool ef_fire_watch(ef_fire *self, uint32_t cell, bool watched, ef_error *error) {
    uint32_t place = 0;
    if (!ef_fire_find(self, cell, &place, error)) {
        return false;
    }
    uint8_t *flags = &self->fronts->cells[place].flags;
    *flags = watched ? *flags | EF_CELL_WATCHED : *flags & (uint8_t)~EF_CELL_WATCHED;
    return true;
}

void ef_fire_watch_all(ef_fire *self, bool watched) {
    self->fronts->all_watched = watched;
}

bool ef_fire_is_watched(const ef_fire *self, uint32_t cell) {
    return ef_terrain_has(&self->terrain, cell) &&
           (self->fronts->all_watched ||
            ef_front_has(self->fronts, ef_terrain_place(&self->terrain, cell), EF_CELL_WATCHED));
}

ef_cell_list ef_fire_take_watched(ef_fire *self) {
    ef_cell_list taken = {self->fronts->watched_changes.items, self->fronts->watched_changes.count};
    self->fronts->watched_changes.count = 0;
    return taken;
}

/* A crossing goes half a cell or more within its target. The rest is a margin. */
#define LAST_LEG_CELLS 0.4

/* Whether no step is faster than its cell's head fire, and that is known without reading a file. */
static bool has_known_rates(const ef_fire *self) {
    return !ef_fire_is_fuzzy(self) && self->options.expert_length_to_width == 0.0 &&
           self->weather.wind_grid.read == NULL && !ef_region_is_tile(&self->fronts->region);
}

double ef_fire_unchanged_until_s(ef_fire *self, uint32_t cell) {
    ef_front *front = self->fronts;
    double next_s = ef_fire_next_s(self);
    double task_s = self->agenda.count > 0 ? self->agenda.items[0].work.time_s : INFINITY;
    if (task_s <= next_s || !has_known_rates(self)) {
        return next_s;
    }
    uint32_t place = ef_terrain_place(&self->terrain, cell);
    if (!ef_front_has(front, place, EF_CELL_TARGET)) {
        return front->cells[place].pending != 0 ? next_s : task_s;
    }
    /* It knows the best crossing under way. Any other starts from an arrival yet to come. */
    double rate_m_s = ef_behaviour_head(&front->behaviour, place).rate_m_s;
    double leg_s =
        rate_m_s > 0.0 ? LAST_LEG_CELLS * self->terrain.grid.cell_m / rate_m_s : INFINITY;
    return fmax(next_s, fmin(fmin(front->cells[place].time_s, next_s + leg_s), task_s));
}
