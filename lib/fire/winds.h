/* One weather's grid of wind, read a block at a time. Every front shares it. */
#ifndef LIB_FIRE_WINDS_H
#define LIB_FIRE_WINDS_H

#include "lib/fire/terrain.h"

#define EF_MOST_WIND_M_S 200.0
#define EF_MOST_DEG 1e9

/* NULL if memory ran out. */
ef_winds *ef_winds_new(ef_terrain *terrain, const ef_wind_grid *grid);
void ef_winds_free(ef_winds *self);

/* For a place with fuel. If it cannot be read, it is calm, and the terrain keeps the failure. */
ef_wind ef_winds_at(ef_winds *self, ef_spot spot);

#endif
