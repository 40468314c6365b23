/* What a crew sees, and what it remembers of the cells that it has seen. It knows nothing else of
 * the ground. */
#ifndef AGENTS_SIGHT_H
#define AGENTS_SIGHT_H

#include "emberfed/tactics.h"
#include "fire.pb-c.h"

typedef enum {
    SIGHT_UNKNOWN,
    SIGHT_FUEL,
    SIGHT_BURNING,
    SIGHT_BURNED,
    SIGHT_LINE,
    SIGHT_BARE,
    SIGHT_WATER,
} sight_kind;

/* What the fire in sight is about to do to a cell. Times are INFINITY for never. */
typedef struct {
    double reached_s;
    double overrun_s; /* by flames of 2.4 m or more */
    double nearest_m; /* of the fire that has a straight way to the cell */
    bool scorched;    /* too near such flames to work in */
} sight_outlook;

typedef struct {
    sight_kind kind;
    uint32_t fuel;
    float elevation_m;
    float slope_deg;
    float fuel_load_t_ha;
    float flame_m;
    float head_rate_m_s;
    float head_flame_m;
    float lean_east; /* the fire's eccentricity, towards its heading */
    float lean_north;
    float eccentricity;
    double arrival_s;
    double seen_s; /* when it was last known to be in sight, if it burns */

    /* The crew's own notes. A number is that of the look, attack, lap or search that made one. */
    sight_outlook outlook;
    uint32_t outlook_look;
    uint32_t yielded_attack;
    uint32_t passed_lap;
    uint32_t flood;
    uint8_t passed_sides;
    bool yielded_to_flames;
    bool enclosed;
} sight_cell;

typedef struct {
    ef_grid grid;
    double radius_m;
    ef_point at;
    uint32_t cell;
    double now_s;
    uint32_t look;    /* counts the changes to all this */
    ef_cells burning; /* as remembered */
    ef_cells near;    /* those of them in sight */
    bool failed;      /* memory ran out */

    sight_cell **blocks;
    size_t blocks_across;
    size_t block_count;
    uint32_t flood;
    ef_cells flooded;
} sight;

/* It is closed even after a failure, which is for want of memory. */
bool sight_open(sight *self, const ef_grid *grid, double radius_m);
void sight_close(sight *self);

/* After any of the first two, sight_look() brings the rest up to date. */
void sight_move(sight *self, ef_point at, uint32_t cell);
void sight_learn(sight *self, const Emberfed__CellState *state);
void sight_look(sight *self, double now_s);

/* NULL if it has never seen the cell. */
sight_cell *sight_find(const sight *self, uint32_t cell);
sight_kind sight_kind_of(const sight *self, uint32_t cell);

/* Whether fire could pass through the cell, for all that the crew knows. */
bool sight_carries(const sight *self, uint32_t cell);

bool sight_sees(const sight *self, uint32_t cell);

/* From the crew to the cell's centre. */
double sight_distance_m(const sight *self, uint32_t cell);

/* The cell so many columns and rows from another; false if that is off the map. */
bool sight_beside(const sight *self, uint32_t cell, int32_t east, int32_t south, uint32_t *other);

/* The cells within `reach` columns and rows of one, on the map. */
ef_window sight_around(const sight *self, uint32_t cell, int32_t reach);
uint32_t sight_window_cell(const sight *self, ef_window window, int32_t index);

/* Whether fire in this cell could get out to unseen ground or the map's edge. */
bool sight_is_open(sight *self, uint32_t cell);

#endif
