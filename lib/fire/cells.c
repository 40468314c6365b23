#include <stdlib.h>

#include "lib/fire/front.h"

bool ef_front_open(ef_front *self, ef_terrain *terrain, const ef_fire_options *options,
                   ef_error *error) {
    self->terrain = terrain;
    if (options->tile.columns > 0) {
        self->region =
            (ef_region){options->tile, options->tile_has_work ? EF_WORK_BORDER : EF_PLAIN_BORDER};
    }
    self->threshold_kw_m = options->threshold_kw_m;
    self->cells = ef_terrain_reserve(terrain, sizeof *self->cells);
    self->blocks = calloc(terrain->block_count, sizeof *self->blocks);
    if (self->number == 0) {
        self->intensities_kw_m = ef_terrain_reserve(terrain, sizeof *self->intensities_kw_m);
        self->chains = ef_terrain_reserve(terrain, sizeof *self->chains);
    }
    return (self->cells != NULL && self->blocks != NULL &&
            (self->number > 0 || (self->intensities_kw_m != NULL && self->chains != NULL)) &&
            ef_behaviour_open(&self->behaviour, terrain, options) &&
            ef_front_set_outlook(self, &(ef_outlook){0})) ||
           ef_out_of_memory(error);
}

void ef_front_close(ef_front *self) {
    ef_terrain_release(self->terrain, self->cells, sizeof *self->cells);
    ef_terrain_release(self->terrain, self->intensities_kw_m, sizeof *self->intensities_kw_m);
    ef_terrain_release(self->terrain, self->chains, sizeof *self->chains);
    free(self->blocks);
    ef_behaviour_close(&self->behaviour);
    ef_front_close_cards(self);
    ef_front_close_sweep(self);
    free(self->links.items);
    ef_queue_close(&self->queue);
    free(self->fresh.items);
    free(self->carried.items);
    free(self->settled.items);
    free(self->changes.items);
    free(self->untold.items);
    free(self->watched_changes.items);
}

bool ef_front_check(const ef_front *self, ef_error *error) {
    if (self->terrain->has_failed) {
        *error = self->terrain->failure;
        return false;
    }
    return !(self->failed || self->queue.failed) || ef_out_of_memory(error);
}

bool ef_front_prepare(ef_front *self, uint32_t block, ef_error *error) {
    if ((self->blocks[block] & EF_BLOCK_READY) != 0) {
        return true;
    }
    ef_terrain *terrain = self->terrain;
    ef_window window = ef_terrain_window(terrain, block);
    bool is_tile = ef_region_is_tile(&self->region);
    if (is_tile && ef_window_distance(self->region.own, window) > self->region.border) {
        window = (ef_window){0};
    }
    if (window.columns > 0 && !ef_terrain_load(terrain, block, error)) {
        return false;
    }
    for (size_t row = 0; row < (size_t)window.rows; row++) {
        const uint16_t *fuels = &terrain->blocks[block]->fuels[row * EF_BLOCK];
        ef_cell *cells = &self->cells[((size_t)window.row + row + EF_BLOCK) * terrain->stride +
                                      (size_t)window.column + EF_BLOCK];
        for (int32_t column = 0; column < window.columns; column++) {
            if (fuels[column] != EF_NO_FUEL) {
                cells[column] =
                    (ef_cell){.time_s = INFINITY, .flags = EF_CELL_FUEL | EF_CELL_TARGET};
            }
        }
    }
    if (is_tile) {
        ef_front_mark_border(self, window);
    }
    self->blocks[block] |= EF_BLOCK_READY;
    return true;
}

enum {
    BLOCKS_AROUND = 9
};

static uint32_t block_around(const ef_front *self, uint32_t block, uint32_t index) {
    return block + (index / 3 - 1) * self->terrain->blocks_across + index % 3 - 1;
}

bool ef_front_surround(ef_front *self, uint32_t block, ef_error *error) {
    for (uint32_t i = 0; i < BLOCKS_AROUND; i++) {
        if (!ef_front_prepare(self, block_around(self, block, i), error)) {
            return false;
        }
    }
    ef_block *const *blocks = self->terrain->blocks;
    bool plain = true;
    for (uint32_t i = 0; i < BLOCKS_AROUND; i++) {
        const ef_block *other = blocks[block_around(self, block, i)];
        plain = plain &&
                (other == NULL ||
                 (other->alike && ef_ground_burns_alike(other->ground, blocks[block]->ground)));
    }
    self->blocks[block] |= plain ? EF_BLOCK_SURROUNDED | EF_BLOCK_PLAIN : EF_BLOCK_SURROUNDED;
    return true;
}

static inline void note_change(ef_front *self, uint32_t place) {
    ef_cell *cell = &self->cells[place];
    unsigned flags = cell->flags;
    if ((flags & EF_CELL_CHANGED) == 0) {
        cell->flags |= EF_CELL_CHANGED;
        self->failed |= !EF_PUSH(self->changes, ef_terrain_cell(self->terrain, place));
    }
    if ((flags & EF_CELL_WATCHED) != 0 || self->all_watched) {
        self->failed |= !EF_PUSH(self->watched_changes, ef_terrain_cell(self->terrain, place));
    }
}

void ef_front_note_change(ef_front *self, uint32_t place) {
    note_change(self, place);
}

/* Line comes too late for a cell that this front has reached. */
double ef_front_shut_s(const ef_front *self, uint32_t place) {
    const ef_marks *marks = ef_terrain_marks(self->terrain, place);
    double put_out_s = marks->put_out_s[self->number];
    return ef_front_has(self, place, EF_CELL_REACHED) ? put_out_s
                                                      : fmin(marks->cleared_s, put_out_s);
}

/* Of the neighbours with a bit in `targets`, those that lie behind no shut corner. */
static uint8_t in_the_open(const ef_front *self, uint32_t place, unsigned targets) {
    unsigned shut = 0;
    for (unsigned i = 0; i < EF_RING; i += 2) {
        shut |= (unsigned)ef_front_is_shut(self, ef_front_target(self, place, i)) << i;
    }
    unsigned behind_corners = shut << 1 & (shut >> 1 | shut << (EF_RING - 1));
    return (uint8_t)(targets & ~behind_corners);
}

static uint8_t pending_around(const ef_front *self, uint32_t place) {
    unsigned targets = 0;
    for (unsigned i = 0; i < EF_RING; i++) {
        targets |= (unsigned)ef_front_has(self, ef_front_target(self, place, i), EF_CELL_TARGET)
                   << i;
    }
    return in_the_open(self, place, targets);
}

/* Sets a cell's `pending`, and takes it out of its neighbours'. Returns a bit for each of those
 * that has now burned. */
static unsigned meet_neighbours(ef_front *self, uint32_t place) {
    ef_cell *here = &self->cells[place];
    const ptrdiff_t south = self->terrain->stride;
    const ptrdiff_t ring[EF_RING] = {-south, 1 - south, 1,  1 + south,
                                     south,  south - 1, -1, -1 - south};
    unsigned targets = 0;
    unsigned burned = 0;
    unsigned all_flags = EF_CELL_FUEL;
#pragma GCC unroll 8
    for (unsigned i = EF_RING; i-- > 0;) {
        ef_cell *neighbour = &here[ring[i]];
        unsigned towards_here = 1U << (i + EF_RING / 2) % EF_RING;
        targets = 2 * targets + (neighbour->flags & EF_CELL_TARGET);
        all_flags &= i % 2 == 0 ? neighbour->flags : UINT8_MAX;
        burned = 2 * burned + (neighbour->pending == towards_here);
        neighbour->pending &= (uint8_t)~towards_here;
    }
    targets /= EF_CELL_TARGET;
    here->pending =
        all_flags != 0 && !self->has_work ? (uint8_t)targets : in_the_open(self, place, targets);
    return burned;
}

void ef_front_reach(ef_front *self, uint32_t place, double intensity_kw_m) {
    ef_cell *cell = &self->cells[place];
    cell->time_s = self->now_s;
    cell->flags ^= EF_CELL_TARGET | EF_CELL_REACHED;
    unsigned burned = meet_neighbours(self, place);
    if (self->intensities_kw_m != NULL) {
        self->intensities_kw_m[place] = (float)intensity_kw_m;
    }
    if (ef_region_is_tile(&self->region)) {
        ef_front_count_in_tile(self, place);
    } else {
        self->reached_count++;
    }
    note_change(self, place);
    for (; burned != 0; burned &= burned - 1) {
        note_change(self, ef_front_target(self, place, ef_first_step(burned)));
    }
}

void ef_front_note_work(ef_front *self, uint32_t place) {
    ef_cell *cell = &self->cells[place];
    cell->card = (cell->flags & EF_CELL_WORKED) != 0 ? cell->card : 0;
    cell->flags |= EF_CELL_WORKED;
    self->has_work = true;
    uint32_t block = ef_terrain_spot(self->terrain, place).block;
    for (uint32_t i = 0; i < BLOCKS_AROUND; i++) {
        self->blocks[block_around(self, block, i)] |= EF_BLOCK_NEAR_WORK;
    }
    if (!ef_front_is_shut(self, place)) {
        return;
    }
    if ((cell->flags & EF_CELL_TARGET) != 0 || cell->pending != 0) {
        ef_front_note_change(self, place);
    }
    cell->flags &= (uint8_t)~EF_CELL_TARGET;
    cell->pending = 0;
    for (unsigned i = 0; i < EF_RING; i++) {
        uint32_t neighbour = ef_front_target(self, place, i);
        if (self->cells[neighbour].pending != 0) {
            self->cells[neighbour].pending = pending_around(self, neighbour);
            if (self->cells[neighbour].pending == 0) {
                ef_front_note_change(self, neighbour);
            }
        }
    }
}

ef_phase ef_front_phase(const ef_front *self, uint32_t place, double time_s) {
    if (!ef_front_has(self, place, EF_CELL_TARGET | EF_CELL_REACHED)) {
        return ef_front_has(self, place, EF_CELL_FUEL) ? EF_LINE : EF_UNBURNABLE;
    }
    bool wet = ef_front_has(self, place, EF_CELL_WORKED) &&
               ef_terrain_wetness(self->terrain, place, time_s).wet;
    if (ef_front_has(self, place, EF_CELL_TARGET)) {
        return wet ? EF_UNBURNED_WET : EF_UNBURNED;
    }
    if (self->cells[place].pending != 0) {
        return wet ? EF_BURNING_WET : EF_BURNING;
    }
    return wet ? EF_BURNED_WET : EF_BURNED;
}

double ef_front_heading_deg(const ef_front *self, uint32_t place) {
    uint16_t number = self->cells[place].step;
    if (number >= EF_STEP_COUNT) {
        return (number - EF_STEP_COUNT) / 100.0;
    }
    const ef_step *step = &self->terrain->steps->all[number];
    return fmod(atan2(step->east, step->north) / EF_RAD_PER_DEG + 360.0, 360.0);
}
