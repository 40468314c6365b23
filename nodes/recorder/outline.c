/* Outlines are numbered in time, as stages. Every ring has a side that faces north, so one pass
 * lists those sides with the stages that they last for, and each stage's rings are walked from
 * them. */
#include "nodes/recorder/outline.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>

#include "nodes/recorder/outline_ring.h"

#define NEVER UINT32_MAX
#define NOT_WALKED SIZE_MAX

/* A cell's north side, which is on the outline from one stage until before another. */
typedef struct {
    uint32_t column;
    uint32_t row;
    uint32_t from;
    uint32_t until;
    size_t polygon;
} north_side;

typedef EF_LIST(north_side) north_sides;

typedef struct {
    const layer *cells;
    double step_s;
    uint32_t last_stage;
    uint32_t stage;
    uint64_t *burned_in_stage;
    north_sides all;     /* by their first stage, then column by column */
    north_sides present; /* column by column */
    north_sides spare;
    EF_LIST(outline_side) walk;
    outline shape;
} tracer;

static uint32_t stage_of(const tracer *self, float arrival_s) {
    if (arrival_s < 0.0F) {
        return NEVER;
    }
    double steps = arrival_s / self->step_s;
    if (steps >= self->last_stage) {
        return self->last_stage;
    }
    uint32_t whole = (uint32_t)steps;
    return whole + (whole < steps);
}

/* Cells in a row that are of one stage. Times between the two are certain to be of it too. */
typedef struct {
    uint32_t stage;
    float after_s;
    float before_s;
    uint32_t cells;
} stretch;

static stretch start_stretch(const tracer *self, float arrival_s) {
    const double rounding = 1e-6;
    uint32_t stage = stage_of(self, arrival_s);
    if (stage == NEVER) {
        return (stretch){NEVER, -INFINITY, 0.0F, 0};
    }
    double from_s = stage > 0 ? (stage - 1) * self->step_s : 0.0;
    double until_s = stage * self->step_s;
    return (stretch){stage, (float)(from_s * (1.0 + rounding)),
                     until_s < FLT_MAX ? (float)(until_s * (1.0 - rounding)) : FLT_MAX, 0};
}

static void end_stretch(tracer *self, stretch cells) {
    if (cells.stage != NEVER) {
        self->burned_in_stage[cells.stage] += cells.cells;
    }
}

static bool scan_tile(tracer *self, const float *tile, int32_t west, int32_t north) {
    uint32_t above[EF_TILE_SIDE];
    for (int32_t i = 0; i < EF_TILE_SIDE; i++) {
        above[i] = stage_of(self, layer_at(self->cells, west + i, north - 1));
    }
    stretch now = start_stretch(self, EF_NODATA);
    for (uint32_t at = 0; at < EF_TILE_CELLS; at++) {
        if (!(tile[at] > now.after_s && tile[at] < now.before_s)) {
            end_stretch(self, now);
            now = start_stretch(self, tile[at]);
        }
        now.cells++;
        uint32_t i = at % EF_TILE_SIDE;
        if (now.stage < above[i] &&
            !EF_PUSH(self->all,
                     (north_side){(uint32_t)west + i, (uint32_t)north + at / EF_TILE_SIDE,
                                  now.stage, above[i], NOT_WALKED})) {
            return false;
        }
        above[i] = now.stage;
    }
    end_stretch(self, now);
    return true;
}

static uint32_t column_of(const north_side *side) {
    return side->column;
}

static uint32_t first_stage_of(const north_side *side) {
    return side->from;
}

static void swap(north_sides *a, north_sides *b) {
    north_sides held = *a;
    *a = *b;
    *b = held;
}

/* A stable counting sort of all the sides, by a key below `limit`. */
static bool sort_by(tracer *self, uint32_t (*key)(const north_side *), size_t limit) {
    size_t *starts = calloc(limit + 1, sizeof *starts);
    bool ok = starts != NULL && EF_RESERVE(self->spare, self->all.count + 1);
    if (ok) {
        for (size_t i = 0; i < self->all.count; i++) {
            starts[key(&self->all.items[i]) + 1]++;
        }
        for (size_t i = 1; i < limit; i++) {
            starts[i] += starts[i - 1];
        }
        for (size_t i = 0; i < self->all.count; i++) {
            self->spare.items[starts[key(&self->all.items[i])]++] = self->all.items[i];
        }
        self->spare.count = self->all.count;
        swap(&self->all, &self->spare);
    }
    free(starts);
    return ok;
}

static bool list_sides(tracer *self) {
    for (int32_t row = 0; row < self->cells->tile_rows; row++) {
        for (int32_t column = 0; column < self->cells->tile_columns; column++) {
            const float *tile = layer_tile(self->cells, column, row);
            if (tile != NULL && !scan_tile(self, tile, column * EF_TILE_SIDE, row * EF_TILE_SIDE)) {
                return false;
            }
        }
    }
    return sort_by(self, column_of, (size_t)self->cells->grid.columns) &&
           sort_by(self, first_stage_of, (size_t)self->last_stage + 1);
}

static bool before(const north_side *a, const north_side *b) {
    return a->column < b->column || (a->column == b->column && a->row < b->row);
}

/* Drops the sides that have ended, and merges in those from `*next` on that begin now. */
static bool update_present(tracer *self, size_t *next) {
    size_t end = *next;
    while (end < self->all.count && self->all.items[end].from == self->stage) {
        end++;
    }
    if (!EF_RESERVE(self->spare, self->present.count + end - *next + 1)) {
        return false;
    }
    self->spare.count = 0;
    for (size_t old = 0; old < self->present.count || *next < end;) {
        bool is_new = old == self->present.count ||
                      (*next < end && before(&self->all.items[*next], &self->present.items[old]));
        north_side side = is_new ? self->all.items[(*next)++] : self->present.items[old++];
        if (side.until > self->stage) {
            side.polygon = NOT_WALKED;
            self->spare.items[self->spare.count++] = side;
        }
    }
    swap(&self->present, &self->spare);
    return true;
}

/* The present side at a cell, sought outwards from the index `near`. */
static size_t find_present(const tracer *self, outline_side side, size_t near) {
    const north_side *sides = self->present.items;
    north_side wanted = {.column = (uint32_t)side.column, .row = (uint32_t)side.row};
    size_t low = near;
    size_t high = near;
    for (size_t reach = 1; low > 0 && before(&wanted, &sides[low]); reach *= 2) {
        high = low;
        low -= reach < low ? reach : low;
    }
    for (size_t reach = 1; high < self->present.count && before(&sides[high], &wanted);
         reach *= 2) {
        low = high;
        high = high + reach < self->present.count ? high + reach : self->present.count;
    }
    while (low < high) {
        size_t middle = low + (high - low) / 2;
        if (before(&sides[middle], &wanted)) {
            low = middle + 1;
        } else {
            high = middle;
        }
    }
    return low;
}

static bool burned(const tracer *self, int32_t column, int32_t row) {
    return stage_of(self, layer_at(self->cells, column, row)) <= self->stage;
}

/* The next side, with the fire on the left. Cells that share a corner are joined. */
static outline_side next_side(const tracer *self, outline_side side) {
    int32_t east = side.south;
    int32_t south = -side.east;
    int32_t column = side.column + east;
    int32_t row = side.row + south;
    if (burned(self, column + side.east, row + side.south)) {
        return (outline_side){column + side.east, row + side.south, -east, -south};
    }
    if (burned(self, column, row)) {
        return (outline_side){column, row, side.east, side.south};
    }
    return (outline_side){side.column, side.row, east, south};
}

/* Walks the ring whose first north side, in the present order, is at `start`. */
static bool walk_ring(tracer *self, size_t start) {
    north_side *sides = self->present.items;
    const outline_side first = {(int32_t)sides[start].column, (int32_t)sides[start].row, 0, -1};
    /* Heading west from its westmost column, a hole's ring turns right, and an outer ring left. The
     * side before a hole's tops the burned cells just north of it, and so is of the same polygon.
     */
    bool is_hole = burned(self, first.column - 1, first.row - 1);
    size_t polygon = is_hole ? sides[start - 1].polygon : start;
    size_t near = start;
    outline_side side = first;
    self->walk.count = 0;
    do {
        if (side.south < 0) {
            near = find_present(self, side, near);
            sides[near].polygon = polygon;
        }
        if (!EF_PUSH(self->walk, side)) {
            return false;
        }
        side = next_side(self, side);
    } while (side.column != first.column || side.row != first.row || side.south != first.south);
    return outline_add_ring(&self->shape, &self->cells->grid, self->walk.items, self->walk.count,
                            polygon);
}

static int compare_rings(const void *first, const void *second) {
    const outline_ring *a = first;
    const outline_ring *b = second;
    if (a->polygon != b->polygon) {
        return a->polygon < b->polygon ? -1 : 1;
    }
    return (a->first > b->first) - (a->first < b->first);
}

static bool trace(tracer *self) {
    outline *shape = &self->shape;
    shape->rings.count = shape->x_m.count = shape->y_m.count = 0;
    shape->length_m = 0.0;
    for (size_t i = 0; i < self->present.count; i++) {
        if (self->present.items[i].polygon == NOT_WALKED && !walk_ring(self, i)) {
            return false;
        }
    }
    if (shape->rings.count > 1) {
        qsort(shape->rings.items, shape->rings.count, sizeof(outline_ring), compare_rings);
    }
    return true;
}

bool outline_each_of(const layer *cells, double step_s, double end_s, outline_visitor visit,
                     void *user, ef_error *error) {
    const double rounding = 1e-9;
    tracer self = {.cells = cells, .step_s = step_s};
    self.last_stage = (uint32_t)fmax(ceil(end_s / step_s - rounding), 0.0);
    self.burned_in_stage = calloc((size_t)self.last_stage + 1, sizeof *self.burned_in_stage);
    bool ok = (self.burned_in_stage != NULL && list_sides(&self)) || ef_out_of_memory(error);
    for (size_t next = 0; ok && self.stage <= self.last_stage; self.stage++) {
        self.shape.time_s = self.stage < self.last_stage ? self.stage * step_s : end_s;
        self.shape.burned_cells += self.burned_in_stage[self.stage];
        ok = self.burned_in_stage[self.stage] == 0 ||
             (update_present(&self, &next) && trace(&self)) || ef_out_of_memory(error);
        ok = ok && visit(user, &self.shape, error);
    }
    free(self.burned_in_stage);
    free(self.all.items);
    free(self.present.items);
    free(self.spare.items);
    free(self.walk.items);
    free(self.shape.rings.items);
    free(self.shape.x_m.items);
    free(self.shape.y_m.items);
    return ok;
}

bool outline_each(const cell_map *cells, double step_s, double end_s, outline_visitor visit,
                  void *user, ef_error *error) {
    layer view;
    if (!layer_init(&view, &cells->grid, error)) {
        return false;
    }
    for (size_t i = 0; i < (size_t)view.tile_columns * (size_t)view.tile_rows; i++) {
        if (cells->tiles[i] != NULL) {
            view.tiles[i] = cells->tiles[i]->arrival_s;
        }
    }
    bool ok = outline_each_of(&view, step_s, end_s, visit, user, error);
    free(view.tiles); /* the tiles themselves are the map's */
    return ok;
}
