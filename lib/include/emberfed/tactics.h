/* How fast agents travel and work, and which cells their work covers. Agents act by these, and a
 * planner that uses them too foresees what agents do. Link emberfed_tactics. */
#ifndef EMBERFED_TACTICS_H
#define EMBERFED_TACTICS_H

#include <jansson.h>

#include "emberfed/grid.h"
#include "emberfed/kind.h"
#include "emberfed/memory.h"

/* From this length on, flames cannot be attacked directly, and overrun a crew in their cell. */
#define EF_FLAME_LIMIT_M 2.4

enum {
    EF_FUEL_WATER = 98 /* the one ground that crews cannot cross */
};

typedef struct {
    double x_m;
    double y_m;
} ef_point;

double ef_distance_m(ef_point a, ef_point b);

/* The point at a share of the way from `a` to `b`. */
ef_point ef_between(ef_point a, ef_point b, double share);

ef_point ef_centre_of(const ef_grid *grid, uint32_t cell);

/* Where a crew that keeps to a straight line ends its next stride. The strides are equal, and at
 * most a cell along each axis, so from one centre towards another they go from centre to centre. */
ef_point ef_stride(const ef_grid *grid, ef_point from, ef_point aim);

/* ---- Rates ---- */

/* A fuzzy speed as an agent acts on it. A job takes its length over `m_s`, which is the
 * defuzzified time; that time multiplied by `spread` is the fuzzy one. */
typedef struct {
    double m_s;
    ef_interval spread;
} ef_rate;

/* Reads a fuzzy speed, which is a crisp 0 or lies wholly above 0. */
bool ef_rate_read(const json_t *settings, const char *key, const ef_setup *setup, ef_rate *rate,
                  ef_error *error);

/* The share of its speed on the flat that a crew keeps on a grade (rise over run), at most 1. */
double ef_travel_share(double grade);

/* How far a crew that works at an offset from the fire sees unless it is told, and how far it must
 * see at least. */
double ef_usual_sight_m(double cell_m, double offset_m);
double ef_least_sight_m(double cell_m, double offset_m);

typedef struct {
    int32_t fuel;
    ef_rate rate;
} ef_fuel_rate;

/* The owner frees `by_fuel.items`, even after a failure. */
typedef struct {
    ef_rate other;
    EF_LIST(ef_fuel_rate) by_fuel;
} ef_line_rates;

/* Reads `line_rate_m_s` and `line_rates` from a crew's settings. */
bool ef_line_rates_read(const json_t *settings, const ef_setup *setup, ef_line_rates *rates,
                        ef_error *error);

/* False if memory ran out. */
bool ef_line_rates_copy(ef_line_rates *copy, const ef_line_rates *original);

ef_rate ef_line_rate(const ef_line_rates *self, int32_t fuel);

/* ---- The cells under a segment ---- */

/* The part of a segment that lies in one cell, as shares of the segment. */
typedef struct {
    uint32_t cell;
    double from;
    double to;
} ef_piece;

/* Goes through a segment's cells in order. Each shares a side with the last, so at an exact corner
 * one piece has no length. */
typedef struct {
    int32_t columns;
    int32_t at[2]; /* column and row */
    int32_t end[2];
    double next[2]; /* the share at the next border */
    double stride[2];
    double share;
    bool ended;
} ef_segment;

/* False if an end is off the map. */
bool ef_segment_start(ef_segment *self, const ef_grid *grid, ef_point from, ef_point to);
bool ef_segment_next(ef_segment *self, ef_piece *piece);

/* ---- Drops ---- */

typedef struct {
    double load_l;
    double length_m;
    double width_m;
    double holds_kw_m; /* at a coverage of 1 L/m2 */
    double dries_s;
} ef_drop;

/* Reads an aircraft's settings. */
bool ef_drop_read(json_t *settings, ef_drop *drop, ef_error *error);

/* The intensity that the drop stops, in proportion to its coverage. */
double ef_drop_holds_kw_m(const ef_drop *self);

typedef EF_LIST(uint32_t) ef_cells;

/* Adds the cells that a drop along a segment on the map wets: those under the segment, and those
 * whose centres are in the strip. False if memory ran out. */
bool ef_drop_cells(const ef_grid *grid, ef_point from, ef_point to, double width_m,
                   ef_cells *cells);

/* ---- Routes ---- */

/* The time from a cell's centre to a neighbour's, `run_m` away, for one who sets off `after_s` into
 * the route; INFINITY if it may not be entered. */
typedef double ef_step_cost(void *ground, uint32_t from, uint32_t to, double run_m, double after_s);

#define EF_NO_GOAL UINT32_MAX

typedef struct {
    ef_grid grid;
    ef_window window; /* routes stay in it; it is cut to the grid */
    ef_step_cost *step_s;
    void *ground;
    uint32_t start;
    uint32_t goal;        /* the search ends there; with EF_NO_GOAL it covers the window */
    double top_speed_m_s; /* no step is faster; needed only with a goal */
} ef_route_search;

typedef struct ef_routes ef_routes;

/* The quickest routes from the start, over eight neighbours and never across the corner of a cell
 * that may not be entered. NULL if memory ran out. */
ef_routes *ef_routes_find(const ef_route_search *search, ef_error *error);
void ef_routes_free(ef_routes *self);

/* INFINITY for a cell that no route reached. */
double ef_routes_time_s(const ef_routes *self, uint32_t cell);

/* The cell before one that a route reached; the start for the start. */
uint32_t ef_routes_previous(const ef_routes *self, uint32_t cell);

#endif
