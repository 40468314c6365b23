/* A raster of what each cell is worth. Its values are amounts, so on another grid they are moved,
 * not interpolated. */
#include <math.h>
#include <stdlib.h>

#include "lib/geo/guard.h"
#include "lib/geo/raster.h"

static const double MOST_VALUE = 1e15;

typedef struct {
    ef_raster *raster;
    size_t most;
    int parts; /* along each side of one of the raster's cells */
    EF_LIST(ef_cell_value) found;
} reader;

static int by_cell(const void *left, const void *right) {
    const ef_cell_value *a = left;
    const ef_cell_value *b = right;
    return a->cell != b->cell ? (a->cell > b->cell) - (a->cell < b->cell)
                              : (a->value > b->value) - (a->value < b->value);
}

/* Leaves one sum for each cell. */
static bool add_up(reader *self, ef_error *error) {
    ef_cell_value *found = self->found.items;
    if (self->found.count == 0) {
        return true;
    }
    qsort(found, self->found.count, sizeof *found, by_cell);
    size_t last = 0;
    for (size_t i = 1; i < self->found.count; i++) {
        if (found[i].cell == found[last].cell) {
            found[last].value += found[i].value;
        } else {
            found[++last] = found[i];
        }
    }
    self->found.count = last + 1;
    return self->found.count <= self->most ||
           ef_bad_input(error, "%s: has over %zu cells above 0; set the least of them to 0",
                        self->raster->path, self->most);
}

static bool share_out(reader *self, int32_t row, int32_t column, double value, ef_error *error) {
    const ef_alignment *alignment = self->raster->alignment;
    const ef_grid *grid = &alignment->grid;
    for (int i = 0; i < self->parts; i++) {
        for (int j = 0; j < self->parts; j++) {
            double east = column + (j + 0.5) / self->parts;
            double south = row + (i + 0.5) / self->parts;
            if (!ef_alignment_to_grid(alignment, &east, &south) || east < 0.0 || south < 0.0 ||
                east >= grid->columns || south >= grid->rows) {
                continue;
            }
            ef_cell_value part = {(uint32_t)south * (uint32_t)grid->columns + (uint32_t)east,
                                  value / self->parts / self->parts};
            if (!EF_PUSH(self->found, part)) {
                return ef_out_of_memory(error);
            }
            if (self->found.count > 2 * self->most && !add_up(self, error)) {
                return false;
            }
        }
    }
    return true;
}

static bool take_value(reader *self, int32_t row, int32_t column, double value, ef_error *error) {
    if (value < 0.0 || value > MOST_VALUE) {
        return ef_bad_input(
            error,
            "%s: row %d, column %d: a value of %g cannot be right; give 0 to %g, or "
            "if it marks missing data, declare it with gdal_translate -a_nodata",
            self->raster->path, row, column, value, MOST_VALUE);
    }
    return !(value > 0.0) || share_out(self, row, column, value, error);
}

static bool read_rows(reader *self, ef_error *error) {
    const double most_parts = 1000.0;
    const ef_alignment *alignment = self->raster->alignment;
    const ef_grid *grid = &alignment->grid;
    self->parts = (int)fmin(fmax(ceil(alignment->coarseness - 0.05), 1.0), most_parts);
    ef_window under = ef_alignment_under(alignment, (ef_window){0, 0, grid->columns, grid->rows});
    double *values = calloc((size_t)under.columns + 1, sizeof *values);
    bool ok = values != NULL || ef_out_of_memory(error);
    for (int32_t row = under.row; ok && row < under.row + under.rows; row++) {
        ok = ef_raster_read_own(self->raster, (ef_window){under.column, row, under.columns, 1},
                                values, (size_t)under.columns, error);
        for (int32_t i = 0; ok && i < under.columns; i++) {
            ok = take_value(self, row, under.column + i, values[i], error);
        }
    }
    free(values);
    return ok && add_up(self, error);
}

bool ef_landscape_values_in(const ef_landscape *self, const char *path, size_t most,
                            ef_cell_value **values, size_t *count, ef_error *error) {
    reader worth = {ef_raster_open(self, path, EF_RESAMPLE_NEAREST, error), .most = most};
    ef_gdal_enter();
    bool ok = worth.raster != NULL && read_rows(&worth, error);
    ef_gdal_leave();
    ef_raster_free(worth.raster);
    if (!ok) {
        free(worth.found.items);
    }
    *values = ok ? worth.found.items : NULL;
    *count = ok ? worth.found.count : 0;
    return ok;
}
