/* The landscape and the fire that the forest's settings describe. */
#ifndef NODES_FOREST_WORLD_H
#define NODES_FOREST_WORLD_H

#include "emberfed/kind.h"
#include "emberfed/landscape.h"
#include "nodes/forest/expert.h"
#include "nodes/forest/winds.h"

/* It starts zeroed, must not move, and is closed even after a failure. */
typedef struct {
    ef_landscape *landscape;
    ef_fire_options options; /* that the fire was made with; it owns their lists */
    ef_fire *fire;
    expert expert;
    forest_winds winds;
    ef_arena weather_memory; /* of the last weather that came */
    double batch_s;
    int tile; /* its number, row by row from the north-west */
    int tile_count;
    bool is_alone;       /* a tile that takes no work and is not watched */
    bool is_unwatched;   /* a whole forest of which the same holds */
    bool has_rounds;     /* before each batch, as tiles do */
    ef_context *context; /* of the transition in hand, which is kept alive while blocks are read */
} forest_world;

bool forest_world_open(forest_world *self, const ef_setup *setup, ef_error *error);
void forest_world_close(forest_world *self);

#endif
