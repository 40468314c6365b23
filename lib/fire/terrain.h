/* What every front of a fire shares: the ground, read a block at a time, and the work done on it.
 *
 * A *place* numbers a cell in the grid padded with a block on every side, so that a step from any
 * cell on the map is a fixed offset and needs no test for the edge. */
#ifndef LIB_FIRE_TERRAIN_H
#define LIB_FIRE_TERRAIN_H

#include "emberfed/memory.h"
#include "lib/fire/flanks.h"
#include "lib/fire/outlook.h"
#include "lib/fire/steps.h"

enum {
    EF_BLOCK = 32, /* cells along a block's side; more than EF_REACH */
    EF_BLOCK_CELLS = EF_BLOCK * EF_BLOCK,
    EF_NO_FUEL = 0,
};

typedef struct {
    double from_s;
    double until_s;
    double holds_kw_m;
    uint32_t earlier; /* the cell's wetting before this one, counted from 1; or 0 */
} ef_wetting;

/* The work that has taken effect on a cell. Work only ever holds fire back. */
typedef struct {
    double cleared_s;                /* INFINITY if never */
    double put_out_s[EF_ROLE_COUNT]; /* on each front */
    uint32_t wetting;                /* the latest, counted from 1; or 0 */
} ef_marks;

typedef struct {
    uint32_t *marks; /* in the terrain's list, counted from 1; NULL until there is work here */
    uint16_t fuels[EF_BLOCK_CELLS]; /* EF_NO_FUEL, or an index into the terrain's models */
    bool alike;                     /* its cells on the map all burn, and in the same way */
    bool single;                    /* they are equal, and `ground` holds only one */
    ef_ground ground[];
} ef_block;

/* Division by a fixed number, as a multiplication: 2^63 over it, rounded up. */
typedef uint64_t ef_divisor;

static inline ef_divisor ef_divisor_of(uint32_t number) {
    return (uint64_t)INT64_MAX / number + 1;
}

/* Exact for a divisor of up to 2^31. */
static inline uint32_t ef_divide(uint32_t number, ef_divisor divisor) {
    return (uint32_t)((number * (divisor >> 32) + (number * (divisor & UINT32_MAX) >> 32)) >> 31);
}

typedef struct {
    ef_grid grid;
    uint32_t stride;
    ef_divisor by_stride;
    ef_divisor by_columns;
    size_t place_count;
    uint32_t blocks_across;
    size_t block_count;
    ef_block **blocks;
    ef_steps *steps;
    EF_LIST(ef_fuel_model) models;
    ef_flanks **flanks; /* for each model that has been met */
    EF_LIST(ef_marks) marks;
    EF_LIST(ef_wetting) wettings;
    uint32_t *barriers; /* in rising order */
    size_t barrier_count;
    bool (*read)(void *source, ef_window window, ef_ground *cells, ef_error *error);
    void *source;
    bool has_failed; /* in a function that cannot say so; see ef_front_check() */
    ef_error failure;
} ef_terrain;

/* Where a place is stored. */
typedef struct {
    uint32_t block;
    uint32_t within;
} ef_spot;

/* `self` starts zeroed, and is closed even after a failure. */
bool ef_terrain_open(ef_terrain *self, const ef_fire_options *options, ef_error *error);
void ef_terrain_close(ef_terrain *self);

/* Zeroed memory with an item for each place, which costs nothing until it is touched; or NULL. */
void *ef_terrain_reserve(const ef_terrain *self, size_t item_size);
void ef_terrain_release(const ef_terrain *self, void *items, size_t item_size);

/* The part of the map that a block covers; it has no columns if the block is padding. */
ef_window ef_terrain_window(const ef_terrain *self, uint32_t block);

/* Reads a block on the map, unless that is done. The functions below need their place's block. */
bool ef_terrain_load(ef_terrain *self, uint32_t block, ef_error *error);

/* Each is false if memory ran out. */
bool ef_terrain_clear(ef_terrain *self, uint32_t place, double time_s);
bool ef_terrain_put_out(ef_terrain *self, uint32_t place, size_t front, double time_s);
bool ef_terrain_wet(ef_terrain *self, uint32_t place, ef_wetting wetting);

typedef struct {
    bool wet;
    double holds_kw_m;
    double until_s; /* when this may next change */
} ef_wetness;

ef_wetness ef_terrain_wetness(const ef_terrain *self, uint32_t place, double time_s);

static inline bool ef_terrain_has(const ef_terrain *self, uint32_t cell) {
    return ef_divide(cell, self->by_columns) < (uint32_t)self->grid.rows;
}

static inline uint32_t ef_terrain_place(const ef_terrain *self, uint32_t cell) {
    uint32_t padding = self->stride - (uint32_t)self->grid.columns;
    return cell + ef_divide(cell, self->by_columns) * padding + EF_BLOCK * (self->stride + 1);
}

static inline uint32_t ef_terrain_cell(const ef_terrain *self, uint32_t place) {
    uint32_t padding = self->stride - (uint32_t)self->grid.columns;
    uint32_t row = ef_divide(place, self->by_stride) - EF_BLOCK;
    return place - row * padding - EF_BLOCK * (self->stride + 1);
}

static inline ef_spot ef_terrain_spot(const ef_terrain *self, uint32_t place) {
    uint32_t row = ef_divide(place, self->by_stride);
    uint32_t column = place - row * self->stride;
    return (ef_spot){row / EF_BLOCK * self->blocks_across + column / EF_BLOCK,
                     row % EF_BLOCK * EF_BLOCK + column % EF_BLOCK};
}

static inline const ef_ground *ef_terrain_ground(const ef_terrain *self, ef_spot spot) {
    const ef_block *block = self->blocks[spot.block];
    return &block->ground[block->single ? 0 : spot.within];
}

/* Asks for the memory that holds a place's ground. */
static inline void ef_terrain_fetch(const ef_terrain *self, uint32_t place) {
    ef_spot spot = ef_terrain_spot(self, place);
    __builtin_prefetch(ef_terrain_ground(self, spot));
    __builtin_prefetch(&self->blocks[spot.block]->fuels[spot.within]);
}

/* For a place that has been worked on. */
static inline ef_marks *ef_terrain_marks(const ef_terrain *self, uint32_t place) {
    ef_spot spot = ef_terrain_spot(self, place);
    return &self->marks.items[self->blocks[spot.block]->marks[spot.within] - 1];
}

static inline bool ef_ground_burns_alike(const ef_ground *a, const ef_ground *b) {
    return a->fuel == b->fuel && a->slope_deg == b->slope_deg && a->aspect_deg == b->aspect_deg &&
           a->canopy_cover == b->canopy_cover && a->canopy_height_m == b->canopy_height_m;
}

static inline uint32_t ef_place_at(uint32_t place, int32_t offset) {
    return place + (uint32_t)offset;
}

#endif
