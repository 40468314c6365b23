/* The map that one plan is drawn on: the ground round the fire and the crews, with the forecast.
 *
 * It has its own grid and numbers its own cells. Its two outermost rings count as off the map, so
 * that a search can pass round a fire at the map's edge, and never leaves the sheet. */
#ifndef NODES_MANAGER_SHEET_H
#define NODES_MANAGER_SHEET_H

#include "nodes/manager/bulletin.h"
#include "nodes/manager/frontier.h"
#include "nodes/manager/picture.h"

#define SHEET_NOWHERE UINT32_MAX

enum {
    SHEET_WAYS = 8, /* clockwise from north, so that an odd one lies between its two sides */
    SHEET_RIM = 2,
};

/* The forecast's earliest, working and latest fronts. */
typedef enum {
    EARLY,
    EXPECTED,
    LATE,
    SCENARIO_COUNT,
} scenario;

typedef enum {
    SHEET_EDGE, /* the outermost ring, which nothing enters */
    SHEET_OFF_MAP,
    SHEET_WATER,
    SHEET_BARE,
    SHEET_LINE,
    SHEET_FUEL,
    SHEET_BURNING,
    SHEET_BURNED,
} sheet_kind;

/* How fire runs in a cell, under the weather that is expected when it comes. */
typedef struct {
    ef_ellipse ellipse;
    double haste; /* the worst weather's rate over the expected one */
    double heat_kj_m2;
} sheet_spread;

typedef struct {
    double arrival_s[SCENARIO_COUNT]; /* INFINITY if not by the horizon */
    double leave_s;                   /* when a crew must have left; INFINITY if it never must */
    double way_out_s;                 /* the last time to take its way out, even if it need not */
    uint32_t onward; /* the next cell of that: itself at the end, SHEET_NOWHERE with no way */
    uint8_t kind;
    bool tall;                   /* its flames are, or could by the horizon be, 2.4 m or more */
    bool outside;                /* neither fire nor line parts it from the sheet's edge */
    bool claimed;                /* a crew's job has it */
    bool shunned;                /* a crew has lately failed to get there */
    bool wet;                    /* or about to be */
    bool beside[SCENARIO_COUNT]; /* that front comes to a neighbour */
    int32_t fuel;
    float elevation_m;
    double value;
    sheet_spread spread;
} sheet_cell;

/* The owner frees it with sheet_free(), even after a failure. */
typedef struct {
    ef_grid grid;
    ef_grid map;
    int32_t first_column; /* on the map, and may be before its first */
    int32_t first_row;
    uint32_t count;
    sheet_cell *cells;
    int32_t steps[SHEET_WAYS];
    double made_s;
    double now_s;
    double horizon_s;
    double margin_s;
    double land_value; /* of a cell with no asset */
    frontier frontier; /* for whichever search is under way */
    bool failed;       /* memory ran out */
} sheet;

typedef struct {
    double now_s;
    double horizon_s;
    double margin_s;
    double escape_m_s;    /* the slowest crew's speed on the flat */
    const ef_point *held; /* points on the map that the sheet must hold */
    size_t held_count;
} sheet_request;

/* forecast.c: forecasts the fire afresh from the picture, and draws the sheet. */
bool sheet_forecast(sheet *self, picture *seen, const bulletin *weather,
                    const sheet_request *request, ef_error *error);

/* sheet.c: lays out a window of the map with its ground, fire and values, and no forecast. */
bool sheet_lay_out(sheet *self, picture *seen, ef_window window, ef_error *error);
void sheet_free(sheet *self);

/* safety.c: sets each cell's `leave_s` and way out from `tall` and the earliest front. */
void sheet_find_escapes(sheet *self, double speed_m_s);

/* SHEET_NOWHERE for what is not within the sheet's rim. */
uint32_t sheet_of_map_cell(const sheet *self, uint32_t map_cell);
uint32_t sheet_at(const sheet *self, ef_point point);

uint32_t sheet_to_map_cell(const sheet *self, uint32_t cell);

/* The time to walk to a neighbour. */
double sheet_walk_s(const sheet *self, uint32_t from, uint32_t to, double run_m, double speed_m_s);

static inline ef_point sheet_centre(const sheet *self, uint32_t cell) {
    return ef_centre_of(&self->grid, cell);
}

static inline uint32_t sheet_beside(const sheet *self, uint32_t cell, int way) {
    return cell + (uint32_t)self->steps[way & (SHEET_WAYS - 1)];
}

static inline double sheet_run_m(const sheet *self, int way) {
    return self->grid.cell_m * (way % 2 == 0 ? 1.0 : M_SQRT2);
}

/* The longest that a crew takes from anywhere in a cell to its centre. */
static inline double sheet_centring_s(const sheet *self, double speed_m_s) {
    return self->grid.cell_m * M_SQRT1_2 / speed_m_s;
}

static inline bool sheet_is_scar(const sheet_cell *cell) {
    return cell->kind == SHEET_BURNING || cell->kind == SHEET_BURNED;
}

static inline bool sheet_is_walkable(const sheet_cell *cell) {
    return cell->kind >= SHEET_BARE;
}

/* Zeroed memory for an item per cell; NULL, with `failed` set, if there is none. */
void *sheet_layer(sheet *self, size_t item_size);

/* Adds to the frontier, or sets `failed`. */
static inline void sheet_offer(sheet *self, double key, uint32_t cell) {
    self->failed |= !frontier_add(&self->frontier, key, cell);
}

#endif
