/* A straight walk over the map that reflects at its edges. It is geometry, with no model in it. */
#ifndef AGENTS_TRACK_H
#define AGENTS_TRACK_H

#include "emberfed/grid.h"

/* ef_grid_cell_at() puts the point in `cell`. */
typedef struct {
    double x_m;
    double y_m;
    uint32_t cell;
} track_point;

typedef enum {
    TRACK_CELL_BORDERS,
    TRACK_MAP_EDGES,
} track_borders;

/* Distances run east, or south, from the map's north-west corner. */
typedef struct {
    double span_m;    /* between two borders */
    int64_t spans;    /* across the map */
    int64_t span;     /* the one that the walk is in, unfolded */
    double origin_m;  /* where this leg began */
    double reached_m; /* unfolded */
    double share;     /* of the speed, signed */
} track_axis;

typedef struct {
    ef_grid grid;
    track_borders borders;
    track_axis east;
    track_axis south;
    double speed_m_s;
    double began_s; /* this leg */
    double time_s;  /* when it was at `point` */
    track_point point;
} track;

/* The least distance that this map's coordinates tell apart with room to spare. */
double track_grain_m(const ef_grid *grid);

/* Stands at a point, facing north. False if the point is off the map. */
bool track_start(track *self, const ef_grid *grid, track_borders borders, double x_m, double y_m,
                 double time_s);

/* Each begins a new leg at the present point. The heading is in compass degrees. */
void track_set_speed(track *self, double speed_m_s);
void track_set_heading(track *self, double heading_deg);

/* When it comes to the next border; INFINITY if it stands still. */
double track_border_s(const track *self);

/* Goes to that border, and through it or back from it. At a corner it takes both borders. */
void track_cross(track *self);

/* Goes on until a time that is not after the next border's. */
void track_advance(track *self, double time_s);

#endif
