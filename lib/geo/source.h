/* What the forms of landscape have in common. */
#ifndef LIB_GEO_SOURCE_H
#define LIB_GEO_SOURCE_H

#include "emberfed/landscape.h"
#include "emberfed/memory.h"

/* A form's `open` fills this in. Whatever it has set is freed even if it fails. */
struct ef_landscape {
    ef_grid grid;
    ef_buffer projection;
    double north_deg;
    ef_buffer description; /* whole lines */
    ef_buffer warnings;    /* whole lines */

    /* The coordinates of its files, where the grid is a conversion of theirs. */
    bool is_converted;
    ef_buffer own_projection; /* in metres or degrees; empty if it is the grid's */
    double own_unit_m;        /* by which they are multiplied first */
    void *from_own;           /* GDAL's transformations, if the projections differ */
    void *to_own;

    void *state;
    bool (*read)(ef_landscape *self, ef_window window, ef_ground *cells, ef_error *error);
    /* Only files have these two. */
    bool (*scan)(ef_landscape *self, ef_window window, ef_ground *cells, ef_error *error);
    bool (*check)(ef_landscape *self, ef_window window, int32_t *fuels, ef_error *error);
    /* Adds what the cells depend on, apart from the grid, to a checksum. */
    bool (*sum)(const ef_landscape *self, uint32_t *checksum, ef_error *error);
    void (*free)(void *state);
};

bool ef_plain_open(ef_landscape *self, json_t *settings, ef_error *error);
bool ef_hills_open(ef_landscape *self, json_t *settings, ef_error *error);
bool ef_rasters_open(ef_landscape *self, json_t *settings, ef_error *error);

/* The projection of its files, restated in metres unless it is in degrees; "" if there is none. */
const char *ef_landscape_own_projection(const ef_landscape *self);

/* json_unpack(), with a failure as bad input. */
bool ef_landscape_unpack(json_t *settings, ef_error *error, const char *format, ...);

/* Sets a grid whose lower left corner is (0, 0), if its size is within the limits. */
bool ef_landscape_set_size(ef_landscape *self, double columns, double rows, double cell_m,
                           ef_error *error);

/* Fails unless a window lies within the grid. */
bool ef_check_window(const ef_grid *grid, ef_window window, ef_error *error);

/* Adds numbers to a checksum, in the same way on every host. */
void ef_checksum_numbers(uint32_t *checksum, const double *numbers, size_t count);

#endif
