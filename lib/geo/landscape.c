#include "emberfed/landscape.h"

#include <endian.h>
#include <math.h>
#include <ogr_srs_api.h>
#include <stdlib.h>
#include <string.h>
#include <zlib.h>

#include "emberfed/projection.h"
#include "lib/geo/source.h"

static const double most_side_cells = 1e6;
static const double least_cell_m = 0.01;
static const double most_cell_m = 1e5;

bool ef_landscape_unpack(json_t *settings, ef_error *error, const char *format, ...) {
    json_error_t cause;
    va_list arguments;
    va_start(arguments, format);
    int result = json_vunpack_ex(settings, &cause, 0, format, arguments);
    va_end(arguments);
    return result == 0 || ef_bad_input(error, "landscape: %s", cause.text);
}

bool ef_landscape_set_size(ef_landscape *self, double columns, double rows, double cell_m,
                           ef_error *error) {
    if (!(columns >= 1 && rows >= 1) || columns != floor(columns) || rows != floor(rows)) {
        return ef_bad_input(error, "columns and rows must be whole numbers from 1, not %g and %g",
                            columns, rows);
    }
    if (columns > most_side_cells || rows > most_side_cells || columns * rows > UINT32_MAX) {
        return ef_bad_input(error,
                            "a grid of %.0f x %.0f cells is too large: the limits are %.0f cells "
                            "on a side and %u in all; crop it, or use larger cells",
                            columns, rows, most_side_cells, UINT32_MAX);
    }
    if (!(cell_m >= least_cell_m && cell_m <= most_cell_m)) {
        return ef_bad_input(error, "cells must be from %g to %g m wide, not %g", least_cell_m,
                            most_cell_m, cell_m);
    }
    self->grid = (ef_grid){(int32_t)columns, (int32_t)rows, cell_m, 0.0, rows * cell_m};
    return true;
}

static bool open_form(ef_landscape *self, json_t *settings, ef_error *error) {
    if (json_object_get(settings, "generate") != NULL) {
        return ef_hills_open(self, settings, error);
    }
    if (json_object_get(settings, "file") != NULL ||
        json_is_string(json_object_get(settings, "fuel"))) {
        return ef_rasters_open(self, settings, error);
    }
    if (json_object_get(settings, "fuel") != NULL) {
        return ef_plain_open(self, settings, error);
    }
    return ef_bad_input(error, "landscape: needs one of file, fuel and generate");
}

static bool texts_are_whole(const ef_landscape *self, ef_error *error) {
    return !(self->projection.failed || self->own_projection.failed || self->description.failed ||
             self->warnings.failed) ||
           ef_out_of_memory(error);
}

ef_landscape *ef_landscape_open(json_t *settings, ef_error *error) {
    ef_landscape *self = calloc(1, sizeof *self);
    if (self == NULL) {
        (void)ef_out_of_memory(error);
        return NULL;
    }
    if (!open_form(self, settings, error) || !texts_are_whole(self, error)) {
        ef_landscape_free(self);
        return NULL;
    }
    self->own_unit_m = self->own_unit_m > 0.0 ? self->own_unit_m : 1.0;
    return self;
}

void ef_landscape_free(ef_landscape *self) {
    if (self == NULL) {
        return;
    }
    if (self->state != NULL) {
        self->free(self->state);
    }
    OCTDestroyCoordinateTransformation(self->from_own);
    OCTDestroyCoordinateTransformation(self->to_own);
    free(self->projection.text);
    free(self->own_projection.text);
    free(self->description.text);
    free(self->warnings.text);
    free(self);
}

const ef_grid *ef_landscape_grid(const ef_landscape *self) {
    return &self->grid;
}

double ef_landscape_north_deg(const ef_landscape *self) {
    return self->north_deg;
}

static const char *text_of(const ef_buffer *buffer) {
    return buffer->length > 0 ? buffer->text : "";
}

const char *ef_landscape_projection(const ef_landscape *self) {
    return text_of(&self->projection);
}

const char *ef_landscape_own_projection(const ef_landscape *self) {
    return text_of(self->own_projection.length > 0 ? &self->own_projection : &self->projection);
}

const char *ef_landscape_description(const ef_landscape *self) {
    return text_of(&self->description);
}

const char *ef_landscape_warnings(const ef_landscape *self) {
    return text_of(&self->warnings);
}

bool ef_check_window(const ef_grid *grid, ef_window window, ef_error *error) {
    if (window.column < 0 || window.row < 0 || window.columns < 0 || window.rows < 0 ||
        window.columns > grid->columns - window.column || window.rows > grid->rows - window.row) {
        return ef_fail(error, "a window of %d x %d cells at row %d, column %d is not in the grid",
                       window.columns, window.rows, window.row, window.column);
    }
    return true;
}

bool ef_landscape_read(ef_landscape *self, ef_window window, ef_ground *cells, ef_error *error) {
    if (!ef_check_window(&self->grid, window, error)) {
        return false;
    }
    if (window.columns == 0 || window.rows == 0) {
        return true;
    }
    return self->read(self, window, cells, error) && texts_are_whole(self, error);
}

bool ef_landscape_scan(ef_landscape *self, ef_window window, ef_ground *cells, ef_error *error) {
    if (self->scan == NULL || window.columns == 0) {
        return ef_landscape_read(self, window, cells, error);
    }
    return ef_check_window(&self->grid, window, error) && self->scan(self, window, cells, error) &&
           texts_are_whole(self, error);
}

bool ef_landscape_check(ef_landscape *self, ef_window window, int32_t *fuels, ef_error *error) {
    if (self->check == NULL) {
        return ef_fail(error, "only a landscape from files needs checking");
    }
    return ef_check_window(&self->grid, window, error) &&
           (window.columns == 0 || self->check(self, window, fuels, error)) &&
           texts_are_whole(self, error);
}

void ef_checksum_numbers(uint32_t *checksum, const double *numbers, size_t count) {
    for (size_t i = 0; i < count; i++) {
        uint64_t bits = 0;
        memcpy(&bits, &numbers[i], sizeof bits);
        bits = htole64(bits);
        *checksum = (uint32_t)crc32(*checksum, (const Bytef *)&bits, sizeof bits);
    }
}

bool ef_landscape_checksum(ef_landscape *self, uint32_t *checksum, ef_error *error) {
    const ef_grid *grid = &self->grid;
    const double numbers[] = {grid->columns, grid->rows, grid->cell_m, grid->west_m, grid->north_m};
    *checksum = 0;
    ef_checksum_numbers(checksum, numbers, EF_COUNT(numbers));
    return self->sum(self, checksum, error);
}

bool ef_landscape_locate(const ef_landscape *self, double lon_deg, double lat_deg, double *x_m,
                         double *y_m, ef_error *error) {
    if (self->projection.length == 0) {
        return ef_bad_input(error, "the landscape has no projection, so a longitude and latitude "
                                   "cannot be placed on it; give x and y");
    }
    if (!(fabs(lon_deg) <= 360.0 && fabs(lat_deg) <= 90.0)) {
        return ef_bad_input(error, "longitude %g, latitude %g is not on Earth; are they swapped?",
                            lon_deg, lat_deg);
    }
    *x_m = lon_deg;
    *y_m = lat_deg;
    ef_projection *projection = ef_projection_new(self->projection.text, EF_TO_MAP, error);
    bool ok = projection != NULL && ef_projection_apply(projection, x_m, y_m, 1, error);
    ef_projection_free(projection);
    return ok;
}
