/* The forest's wind grids, which a Weather message names by number. */
#ifndef NODES_FOREST_WINDS_H
#define NODES_FOREST_WINDS_H

#include "emberfed/landscape.h"
#include "emberfed/spread.h"

typedef struct forest_wind forest_wind;

/* Zeroed, it has none. It must not move, and is closed even after a failure. */
typedef struct {
    ef_landscape *landscape;
    json_t *settings;
    forest_wind *grids;
    size_t count;
    uint64_t reads;
} forest_winds;

/* `settings` is the member `wind_grids`, or NULL. No raster is opened until the fire needs it. */
bool forest_winds_open(forest_winds *self, ef_landscape *landscape, json_t *settings,
                       ef_error *error);
void forest_winds_close(forest_winds *self);

/* Sets `read` and `source`, which last until `self` is closed. */
bool forest_winds_find(const forest_winds *self, uint32_t number, ef_wind_grid *grid,
                       ef_error *error);

#endif
