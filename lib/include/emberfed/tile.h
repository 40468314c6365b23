/* A fire that is one tile of a larger one: see `tile` in ef_fire_options, and "Tiles" in
 * docs/fire-model.md. Every tile is given all ignitions, weather and work, and hears the arrivals
 * that the others tell. It lists changes of its own cells only, and lines begun from them.
 *
 * - Before weather or work acts, a tile must have heard every arrival that came before.
 * - Otherwise it may hear of an arrival late, by less than its ef_fire_lookahead_s(). */
#ifndef EMBERFED_TILE_H
#define EMBERFED_TILE_H

#include "emberfed/spread.h"

/* The envelope's fronts, and then the working front. */
enum {
    EF_TILE_FRONTS = EF_BAND_COUNT + 1
};

/* Fire has reached a cell that another tile may need to know of. */
typedef struct {
    double time_s;
    uint32_t cell;
    uint32_t fronts; /* a bit for each */
    uint32_t step;
    uint32_t fuzzy_steps;
    float validity;
} ef_arrival;

/* What a tile adds to the state of the whole fire. */
typedef struct {
    double idle_s;          /* since when no crossing can reach its cells, or INFINITY */
    uint32_t living_fronts; /* a bit for each that may reach another of them */
    uint64_t reached[EF_TILE_FRONTS];
    uint64_t listed[EF_BAND_COUNT];
} ef_standing;

/* Whether a cell on the map is this tile's. A whole fire owns them all. */
bool ef_fire_owns(const ef_fire *self, uint32_t cell);

/* The arrivals to tell since this was last called. They last until it is called again. */
bool ef_fire_tell(ef_fire *self, const ef_arrival **arrivals, size_t *count, ef_error *error);

/* Takes another tile's arrivals. Fails if they come too late, or differ from what it found. */
bool ef_fire_hear(ef_fire *self, const ef_arrival *arrivals, size_t count, ef_error *error);

/* The least time, under the present weather, from an arrival that it must be told of to any that
 * this could cause. It reads the ground along the tile's edge. */
bool ef_fire_lookahead_s(ef_fire *self, double *least_s, ef_error *error);

/* Runs every event before `time_s`. */
bool ef_fire_run_before(ef_fire *self, double time_s, ef_error *error);

/* Like ef_fire_next_s(), for the envelope's fronts too. */
double ef_fire_next_of_any_s(const ef_fire *self);

/* Ask once every arrival has been heard, and the bands have been listed. */
ef_standing ef_fire_standing(ef_fire *self);
void ef_standing_add(ef_standing *self, const ef_standing *other);

/* From the sum of all tiles' standings, sets what ef_fire_contained_s() gives, and which bands have
 * died out. */
void ef_fire_agree(ef_fire *self, const ef_standing *whole);

#endif
