/* A second front with the same past as another. */
#include <string.h>

#include "lib/fire/front.h"

/* Every cell that has burned is a change of the copy, since no band has listed it yet. */
static void copy_block(ef_front *self, const ef_front *original, uint32_t block) {
    ef_terrain *terrain = self->terrain;
    ef_window window = ef_terrain_window(terrain, block);
    for (int32_t row = window.row; row < window.row + window.rows; row++) {
        uint32_t first = ef_terrain_place(terrain, (uint32_t)row * (uint32_t)terrain->grid.columns +
                                                       (uint32_t)window.column);
        for (uint32_t place = first; place < first + (uint32_t)window.columns; place++) {
            ef_cell *cell = &self->cells[place];
            *cell = original->cells[place];
            cell->card = 0;
            if (ef_front_owns(self, place)) {
                cell->flags &= (uint8_t) ~(EF_CELL_CHANGED | EF_CELL_WATCHED);
            }
            if ((cell->flags & EF_CELL_WORKED) != 0) {
                ef_marks *marks = ef_terrain_marks(terrain, place);
                marks->put_out_s[self->number] = marks->put_out_s[original->number];
            }
            if ((cell->flags & EF_CELL_REACHED) != 0) {
                ef_front_note_change(self, place);
            } else if ((cell->flags & EF_CELL_TARGET) != 0 && cell->time_s < INFINITY) {
                ef_queue_add(&self->queue, (ef_due){cell->time_s, place, false});
            }
        }
    }
}

bool ef_front_copy(ef_front *self, const ef_front *original, ef_error *error) {
    self->now_s = original->now_s;
    self->next_s = original->next_s;
    self->weather_s = original->weather_s;
    self->has_work = original->has_work;
    self->reached_count = original->reached_count;
    self->failed |= !ef_front_set_outlook(self, &original->behaviour.outlook);
    memcpy(self->blocks, original->blocks, self->terrain->block_count * sizeof *self->blocks);
    for (uint32_t block = 0; block < self->terrain->block_count; block++) {
        if ((self->blocks[block] & EF_BLOCK_READY) != 0 && self->terrain->blocks[block] != NULL) {
            copy_block(self, original, block);
        }
    }
    for (size_t i = 0; i < original->fresh.count; i++) {
        self->failed |= !EF_PUSH(self->fresh, original->fresh.items[i]);
    }
    for (size_t i = 0; i < original->carried.count; i++) {
        self->failed |= !EF_PUSH(self->carried, original->carried.items[i]);
    }
    for (size_t i = 0; i < original->untold.count; i++) {
        self->failed |= !EF_PUSH(self->untold, original->untold.items[i]);
    }
    return ef_front_check(self, error);
}
