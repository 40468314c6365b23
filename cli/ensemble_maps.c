/* Burn probability and exact percentiles of arrival. The members' files are read side by side, a
 * strip of cells at a time, and the more members there are, the shorter the strip. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "cli/ensemble.h"
#include "cli/interrupts.h"
#include "emberfed/geotiff.h"
#include "emberfed/page.h"

#define NO_RANK UINT64_MAX

enum {
    LONGEST_STRIP = EF_TILE_CELLS / 4,
    MOST_HELD_TIMES = 1 << 23,
};

const uint32_t ensemble_percentiles[ENSEMBLE_PERCENTILES] = {5, 25, 50, 75, 95};

static const char *const percentile_names[ENSEMBLE_PERCENTILES] = {
    "5th percentile", "25th percentile", "median", "75th percentile", "95th percentile"};

typedef struct {
    uint64_t read;  /* how many of its cells have been taken */
    uint64_t count; /* how many it has */
    uint64_t next;  /* no cell that is left ranks below this; NO_RANK if none is */
} cursor;

typedef struct {
    const ensemble *ensemble;
    const member_list *members;
    uint32_t tile_columns;
    size_t strip;
    ef_window *burned;
    cursor *cursors;
    float *times_s; /* for each cell of the strip, room for every member's */
    uint32_t counts[LONGEST_STRIP];
    member_cell cells[LONGEST_STRIP + 1];
    float probability[EF_TILE_CELLS];
    float arrival_s[ENSEMBLE_PERCENTILES][EF_TILE_CELLS];
    ef_geotiff *probability_file;
    ef_geotiff *arrival_file;
} merger;

static int by_value(const void *left, const void *right) {
    float a = *(const float *)left;
    float b = *(const float *)right;
    return (a > b) - (a < b);
}

void ensemble_rank(float *values, size_t count, size_t total, float ranked[ENSEMBLE_PERCENTILES]) {
    qsort(values, count, sizeof *values, by_value);
    for (size_t i = 0; i < ENSEMBLE_PERCENTILES; i++) {
        size_t rank = (total * ensemble_percentiles[i] + 99) / 100;
        ranked[i] = rank <= count ? values[rank - 1] : INFINITY;
    }
}

/* A cell's place in the order of members' files. */
static uint64_t rank_of(const merger *self, uint32_t cell) {
    uint64_t row = cell / (uint32_t)self->ensemble->grid.columns;
    uint64_t column = cell % (uint32_t)self->ensemble->grid.columns;
    uint64_t tile = row / EF_TILE_SIDE * self->tile_columns + column / EF_TILE_SIDE;
    return tile * EF_TILE_CELLS + row % EF_TILE_SIDE * EF_TILE_SIDE + column % EF_TILE_SIDE;
}

static bool take_strip(merger *self, size_t index, uint64_t first, ef_error *error) {
    cursor *at = &self->cursors[index];
    size_t count = at->count - at->read <= self->strip ? at->count - at->read : self->strip + 1;
    uint32_t member = self->members->items[index];
    if (!member_read_cells(self->ensemble, member, at->read, count, self->cells, error)) {
        return false;
    }
    uint64_t least = first;
    for (size_t i = 0; i < count; i++, at->read++) {
        at->next = rank_of(self, self->cells[i].cell);
        if (at->next < least) {
            return ef_fail(error, "the file of member %u is out of order; remove it", member);
        }
        size_t slot = at->next - first;
        if (slot >= self->strip) {
            return true;
        }
        self->times_s[slot * self->members->count + self->counts[slot]++] =
            self->cells[i].arrival_s;
        least = at->next + 1;
    }
    at->next = NO_RANK;
    return true;
}

static bool merge_strip(merger *self, uint64_t first, ef_error *error) {
    size_t total = self->members->count;
    for (size_t i = 0; i < total; i++) {
        if (self->cursors[i].next < first + self->strip && !take_strip(self, i, first, error)) {
            return false;
        }
    }
    for (size_t slot = 0; slot < self->strip; slot++) {
        size_t at = first % EF_TILE_CELLS + slot;
        size_t count = self->counts[slot];
        float ranked[ENSEMBLE_PERCENTILES];
        ensemble_rank(self->times_s + slot * total, count, total, ranked);
        for (size_t i = 0; i < ENSEMBLE_PERCENTILES; i++) {
            self->arrival_s[i][at] = isinf(ranked[i]) ? EF_NODATA : ranked[i];
        }
        self->probability[at] = count > 0 ? (float)count / (float)total : EF_NODATA;
        self->counts[slot] = 0;
        if (count > 0) {
            uint64_t tile = first / EF_TILE_CELLS;
            ef_window_include(
                self->burned,
                (int32_t)(tile % self->tile_columns * EF_TILE_SIDE + at % EF_TILE_SIDE),
                (int32_t)(tile / self->tile_columns * EF_TILE_SIDE + at / EF_TILE_SIDE));
        }
    }
    return !interrupts_came(error);
}

static bool merge_tile(merger *self, uint64_t tile, ef_error *error) {
    bool ok = true;
    for (size_t at = 0; ok && at < EF_TILE_CELLS; at += self->strip) {
        ok = merge_strip(self, tile * EF_TILE_CELLS + at, error);
    }
    int32_t column = (int32_t)(tile % self->tile_columns);
    int32_t row = (int32_t)(tile / self->tile_columns);
    for (size_t band = 0; ok && band < ENSEMBLE_PERCENTILES; band++) {
        ok = ef_geotiff_put(self->arrival_file, band, column, row, self->arrival_s[band], error);
    }
    return ok && ef_geotiff_put(self->probability_file, 0, column, row, self->probability, error);
}

static bool open_cursor(merger *self, size_t index, ef_error *error) {
    cursor *at = &self->cursors[index];
    uint32_t member = self->members->items[index];
    bool ok = member_read_head(self->ensemble, member, &at->count, NULL, error) &&
              member_read_cells(self->ensemble, member, 0, at->count > 0, self->cells, error);
    at->next = ok && at->count > 0 ? rank_of(self, self->cells[0].cell) : NO_RANK;
    return ok;
}

static uint64_t next_rank(const merger *self) {
    uint64_t least = NO_RANK;
    for (size_t i = 0; i < self->members->count; i++) {
        least = self->cursors[i].next < least ? self->cursors[i].next : least;
    }
    return least;
}

static ef_geotiff *open_map(const merger *self, const char *name, ef_raster_form form,
                            ef_error *error) {
    const ensemble *whole = self->ensemble;
    char *path = ef_format("%s/%s", whole->folder, name);
    if (path == NULL) {
        (void)ef_out_of_memory(error);
        return NULL;
    }
    const char *projection = json_string_value(json_object_get(whole->recorder, "projection"));
    ef_geotiff *file =
        ef_geotiff_new(path, &whole->grid, projection != NULL ? projection : "", &form, error);
    if (file != NULL) {
        char number[sizeof "18446744073709551615"];
        ef_geotiff_note(file, "SCENARIO", ef_scenario_plan(whole->scenario)->name);
        snprintf(number, sizeof number, "%d", ENSEMBLE_FORMAT);
        ef_geotiff_note(file, "EMBERFED_FORMAT", number);
        snprintf(number, sizeof number, "%zu", self->members->count);
        ef_geotiff_note(file, "MEMBERS", number);
    }
    free(path);
    return file;
}

static bool merge(merger *self, ef_error *error) {
    ef_raster_form probability = {(const char *const[]){"burn probability"}, 1, "", NULL, 0};
    ef_raster_form arrival = {percentile_names, ENSEMBLE_PERCENTILES, "s", NULL, 0};
    self->probability_file = open_map(self, "burn_probability.tif", probability, error);
    if (self->probability_file != NULL) {
        self->arrival_file = open_map(self, "arrival_percentiles.tif", arrival, error);
    }
    bool ok = self->arrival_file != NULL;
    for (size_t i = 0; ok && i < self->members->count; i++) {
        ok = open_cursor(self, i, error);
    }
    while (ok && next_rank(self) != NO_RANK) {
        ok = merge_tile(self, next_rank(self) / EF_TILE_CELLS, error);
    }
    return ok && ef_geotiff_finish(self->probability_file, error) &&
           ef_geotiff_finish(self->arrival_file, error);
}

bool ensemble_write_maps(const ensemble *self, const member_list *members, ef_window *burned,
                         ef_error *error) {
    merger *maps = calloc(1, sizeof *maps);
    if (maps == NULL) {
        return ef_out_of_memory(error);
    }
    maps->ensemble = self;
    maps->members = members;
    maps->burned = burned;
    maps->tile_columns = (uint32_t)(self->grid.columns - 1) / EF_TILE_SIDE + 1;
    maps->strip = LONGEST_STRIP;
    while (maps->strip * members->count > MOST_HELD_TIMES) {
        maps->strip /= 2;
    }
    maps->cursors = calloc(members->count, sizeof *maps->cursors);
    maps->times_s = calloc(members->count * maps->strip, sizeof *maps->times_s);
    bool ok = maps->cursors != NULL && maps->times_s != NULL ? merge(maps, error)
                                                             : ef_out_of_memory(error);
    ef_geotiff_free(maps->probability_file);
    ef_geotiff_free(maps->arrival_file);
    free(maps->cursors);
    free(maps->times_s);
    free(maps);
    return ok;
}
