/* Which part of the grid a page shows, and how finely. */
#include <math.h>
#include <stdlib.h>

#include "emberfed/page.h"

enum {
    LEAST_MARGIN = 200,       /* cells around the fire, if there is room */
    MOST_PLACE_MARKS = 20000, /* among all places */
};

static int32_t least(int64_t a, int64_t b) {
    return (int32_t)(a < b ? a : b);
}

static int32_t most(int64_t a, int64_t b) {
    return (int32_t)(a > b ? a : b);
}

void ef_window_include(ef_window *self, int32_t column, int32_t row) {
    if (self->columns == 0) {
        *self = (ef_window){column, row, 1, 1};
    }
    int32_t west = least(self->column, column);
    int32_t north = least(self->row, row);
    *self = (ef_window){west, north, most(self->column + self->columns, column + 1) - west,
                        most(self->row + self->rows, row + 1) - north};
}

static void surround(ef_page *self, ef_window fire, int64_t margin) {
    int32_t west = most(fire.column - margin, 0);
    int32_t north = most(fire.row - margin, 0);
    self->window = (ef_window){
        west, north, least(margin + fire.column + fire.columns, self->grid.columns) - west,
        least(margin + fire.row + fire.rows, self->grid.rows) - north};
    self->columns = (self->window.columns - 1) / self->step + 1;
    self->rows = (self->window.rows - 1) / self->step + 1;
}

static size_t sample_count(const ef_page *self) {
    return (size_t)self->columns * (size_t)self->rows;
}

/* The fire alone decides the step; the surroundings get the samples that are left. */
void ef_page_frame(ef_page *self, const ef_grid *grid, ef_window fire, double end_s,
                   size_t most_cells) {
    const double longest_in_tenths_s = 1e8;
    self->grid = *grid;
    self->end_s = end_s;
    self->tick_s = 0.1 * fmax(ceil(end_s / longest_in_tenths_s), 1.0);
    if (fire.columns == 0) {
        ef_window_include(&fire, grid->columns / 2, grid->rows / 2);
    }
    self->step = 0;
    do {
        self->step++;
        surround(self, fire, 0);
    } while (sample_count(self) > most_cells);
    int64_t margin = most(most(fire.columns, fire.rows), LEAST_MARGIN);
    for (surround(self, fire, margin); sample_count(self) > most_cells;
         surround(self, fire, margin)) {
        margin = margin * 7 / 8;
    }
}

int32_t ef_page_column(const ef_page *self, int32_t sample_column) {
    return self->window.column +
           least((int64_t)sample_column * self->step + self->step / 2, self->window.columns - 1);
}

int32_t ef_page_row(const ef_page *self, int32_t sample_row) {
    return self->window.row +
           least((int64_t)sample_row * self->step + self->step / 2, self->window.rows - 1);
}

bool ef_page_sample(ef_page *self, ef_page_layer layer, ef_page_source source, void *user,
                    ef_error *error) {
    int32_t *next = self->layers[layer] = malloc(sample_count(self) * sizeof *next);
    if (next == NULL) {
        return ef_out_of_memory(error);
    }
    double scale = layer == EF_PAGE_FLAME ? 100.0 : 1.0 / self->tick_s;
    scale = layer == EF_PAGE_PROBABILITY ? EF_PAGE_CERTAIN : scale;
    for (int32_t row = 0; row < self->rows; row++) {
        int32_t cell_row = ef_page_row(self, row);
        for (int32_t column = 0; column < self->columns; column++) {
            double value = source(user, ef_page_column(self, column), cell_row) * scale;
            *next++ = value >= 0.0 && value < INT32_MAX - 1 ? (int32_t)(value + 0.5) : EF_PAGE_NONE;
        }
    }
    return true;
}

bool ef_page_add_places(ef_page *self, const json_t *places, ef_error *error) {
    json_t *list = json_array();
    int failures = 0;
    for (size_t i = 0; i < json_array_size(places); i++) {
        const json_t *cells = json_object_get(json_array_get(places, i), "cells");
        size_t stride = json_array_size(cells) * json_array_size(places) / MOST_PLACE_MARKS + 1;
        json_t *marks = json_array();
        for (size_t j = 0; j < json_array_size(cells); j += stride) {
            failures += json_array_append_new(marks, json_deep_copy(json_array_get(cells, j)));
        }
        failures += json_array_append_new(list, marks);
    }
    return ef_page_put(self, "place_cells", list, error) &&
           (failures == 0 || ef_out_of_memory(error));
}
