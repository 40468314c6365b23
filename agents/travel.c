#include "agents/travel.h"

#include "agents/outlook.h"

enum {
    FIRST_DETOUR_CELLS = 32,
    WIDEST_DETOUR_CELLS = 512,
    SHORT_CUT_CELLS = 16
};

/* Low flames may be crossed, but a crew goes this many cells round rather than walk into them
 * from unburned ground, and a few rather than out through them. */
static const double INTO_FIRE_CELLS = 100.0;
static const double OUT_OF_FIRE_CELLS = 3.0;

/* Fire that has been out of sight this long has moved on. */
static const double STALE_S = 1800.0;

/* A refuge should stay safe for this many margins. A second short of that weighs as much as so
 * many seconds of travel; for its neighbours, as one. */
static const double REFUGE_MARGINS = 3.0;
static const double EXPOSURE_WEIGHT = 10.0;

static double walk_s(const travel *self, uint32_t from, uint32_t to, double run_m) {
    const sight *seen = self->seen;
    const sight_cell *here = sight_find(seen, from);
    const sight_cell *there = sight_find(seen, to);
    double grade = 0.0;
    if (here != NULL && there != NULL && from != to && here->fuel != EF_FUEL_NODATA &&
        there->fuel != EF_FUEL_NODATA) {
        grade = (there->elevation_m - here->elevation_m) /
                ef_distance_m(ef_centre_of(&seen->grid, from), ef_centre_of(&seen->grid, to));
    }
    return run_m / (self->speed_m_s * ef_travel_share(fmin(fmax(grade, -1.0), 1.0)));
}

static bool burns(const travel *self, const sight_cell *cell) {
    return cell != NULL && cell->kind == SIGHT_BURNING &&
           self->seen->now_s - cell->seen_s < STALE_S;
}

static bool is_barred(const travel *self, const sight_cell *cell) {
    return cell != NULL &&
           (cell->kind == SIGHT_WATER || (burns(self, cell) && cell->flame_m >= EF_FLAME_LIMIT_M));
}

static bool is_threatened(const travel *self, uint32_t cell, double within_s) {
    const sight_cell *known = sight_find(self->seen, cell);
    return known != NULL && known->head_flame_m >= EF_FLAME_LIMIT_M &&
           outlook_at(self->seen, cell).overrun_s < self->seen->now_s + within_s;
}

static double cell_s(const travel *self) {
    return self->seen->grid.cell_m / self->speed_m_s;
}

static double step_s(void *ground, uint32_t from, uint32_t to, double run_m, double after_s) {
    const travel *self = ground;
    const sight_cell *there = sight_find(self->seen, to);
    double time_s = walk_s(self, from, to, run_m);
    /* `after_s` holds penalties too, so the time there is taken as the crow flies. */
    double there_s =
        fmin(after_s + time_s, 2.0 * sight_distance_m(self->seen, to) / self->speed_m_s);
    if (is_barred(self, there) || is_threatened(self, to, there_s + self->margin_s)) {
        return INFINITY;
    }
    if (!burns(self, there)) {
        return time_s;
    }
    sight_kind left = sight_kind_of(self->seen, from);
    bool inside = left == SIGHT_BURNING || left == SIGHT_BURNED;
    return time_s + (inside ? OUT_OF_FIRE_CELLS : INTO_FIRE_CELLS) * cell_s(self);
}

/* In flight, only water and tall flames bar the way. */
static double flight_s(void *ground, uint32_t from, uint32_t to, double run_m, double after_s) {
    const travel *self = ground;
    if (!sight_sees(self->seen, to) || is_barred(self, sight_find(self->seen, to)) ||
        (self->shuns_fuel && sight_kind_of(self->seen, to) == SIGHT_FUEL)) {
        return INFINITY;
    }
    double time_s = walk_s(self, from, to, run_m);
    bool caught = is_threatened(self, to, after_s + 2.0 * time_s);
    return caught ? time_s + EXPOSURE_WEIGHT * REFUGE_MARGINS * self->margin_s : time_s;
}

static bool is_clear(const travel *self, uint32_t cell) {
    const sight_cell *known = sight_find(self->seen, cell);
    double there_s = sight_distance_m(self->seen, cell) / self->speed_m_s;
    return cell == self->seen->cell || (!is_barred(self, known) && !burns(self, known) &&
                                        !is_threatened(self, cell, there_s + self->margin_s));
}

static bool is_straight_clear(const travel *self, ef_point to) {
    ef_segment segment;
    ef_piece piece;
    bool clear = ef_segment_start(&segment, &self->seen->grid, self->seen->at, to);
    while (clear && ef_segment_next(&segment, &piece)) {
        clear = is_clear(self, piece.cell);
    }
    return clear;
}

static travel_leg leg_towards(const travel *self, ef_point aim) {
    const sight *seen = self->seen;
    double whole_m = ef_distance_m(seen->at, aim);
    double cell_m = seen->grid.cell_m;
    ef_point to = whole_m <= 1.5 * cell_m ? aim : ef_between(seen->at, aim, cell_m / whole_m);
    ef_point ahead = whole_m <= 1.5 * cell_m ? aim : ef_between(seen->at, to, 1.5);
    uint32_t next = seen->cell;
    (void)ef_grid_cell_at(&seen->grid, ahead.x_m, ahead.y_m, &next);
    return (travel_leg){to, walk_s(self, seen->cell, next, ef_distance_m(seen->at, to))};
}

static ef_routes *search(travel *self, ef_step_cost *cost, ef_window window, uint32_t goal) {
    ef_error error = {0};
    ef_route_search request = {self->seen->grid, window, cost,           self,
                               self->seen->cell, goal,   self->speed_m_s};
    ef_routes *routes = ef_routes_find(&request, &error);
    self->seen->failed |= routes == NULL;
    return routes;
}

static void keep_route(travel *self, const ef_routes *routes, uint32_t goal) {
    self->route.count = 0;
    for (uint32_t cell = goal; cell != self->seen->cell; cell = ef_routes_previous(routes, cell)) {
        self->seen->failed |= !EF_PUSH(self->route, cell);
    }
}

static ef_window window_for(const sight *seen, uint32_t goal, int32_t detour) {
    ef_window a = sight_around(seen, seen->cell, detour);
    ef_window b = sight_around(seen, goal, detour);
    ef_window both = {(int32_t)fmin(a.column, b.column), (int32_t)fmin(a.row, b.row), 0, 0};
    both.columns = (int32_t)fmax(a.column + a.columns, b.column + b.columns) - both.column;
    both.rows = (int32_t)fmax(a.row + a.rows, b.row + b.rows) - both.row;
    return both;
}

static bool find_route(travel *self, uint32_t goal) {
    self->route.count = 0;
    for (int32_t detour = FIRST_DETOUR_CELLS;
         self->route.count == 0 && detour <= WIDEST_DETOUR_CELLS; detour *= 4) {
        ef_routes *routes = search(self, step_s, window_for(self->seen, goal, detour), goal);
        if (routes != NULL && ef_routes_time_s(routes, goal) < INFINITY) {
            keep_route(self, routes, goal);
        }
        ef_routes_free(routes);
    }
    return self->route.count > 0;
}

/* Drops the route's cells before the farthest that the crew can make straight for. */
static bool cut_short(travel *self) {
    ef_cells *route = &self->route;
    size_t first = route->count > SHORT_CUT_CELLS ? route->count - SHORT_CUT_CELLS : 0;
    for (size_t i = first; i < route->count && route->items[i] != self->seen->cell; i++) {
        if (is_straight_clear(self, ef_centre_of(&self->seen->grid, route->items[i]))) {
            route->count = i + 1;
            return true;
        }
    }
    return false;
}

static bool route_holds(const travel *self, uint32_t goal) {
    bool holds = self->route.count > 0 && self->route.items[0] == goal;
    for (size_t i = 0; holds && i < self->route.count; i++) {
        holds = is_clear(self, self->route.items[i]);
    }
    return holds;
}

bool travel_towards(travel *self, ef_point goal, double margin_s, travel_leg *leg) {
    const sight *seen = self->seen;
    self->margin_s = margin_s;
    if (is_straight_clear(self, goal)) {
        *leg = leg_towards(self, goal);
        return true;
    }
    uint32_t last = 0;
    if (!ef_grid_cell_at(&seen->grid, goal.x_m, goal.y_m, &last) ||
        is_barred(self, sight_find(seen, last)) || is_threatened(self, last, margin_s)) {
        return false;
    }
    if (!(route_holds(self, last) && cut_short(self))) {
        if (!find_route(self, last)) {
            return false;
        }
        (void)cut_short(self);
    }
    *leg = leg_towards(self, ef_centre_of(&seen->grid, self->route.items[self->route.count - 1]));
    return true;
}

/* As far as the crew sees. A corner that the way only touches bars nothing. */
static bool is_open_along(const travel *self, const ef_point *points, size_t count) {
    const sight *seen = self->seen;
    ef_point from = seen->at;
    double before_m = 0.0;
    for (size_t i = 0; i < count; from = points[i++]) {
        double length_m = ef_distance_m(from, points[i]);
        ef_segment segment;
        ef_piece piece;
        (void)ef_segment_start(&segment, &seen->grid, from, points[i]);
        while (ef_segment_next(&segment, &piece)) {
            if (piece.cell == seen->cell || piece.to - piece.from < 1e-9) {
                continue;
            }
            if (!sight_sees(seen, piece.cell)) {
                return true;
            }
            double there_s = (before_m + piece.to * length_m) / self->speed_m_s;
            if (is_barred(self, sight_find(seen, piece.cell)) ||
                is_threatened(self, piece.cell, there_s + self->margin_s)) {
                return false;
            }
        }
        before_m += length_m;
    }
    return true;
}

bool travel_along(travel *self, const ef_point *points, size_t count, double margin_s,
                  travel_leg *leg) {
    const sight *seen = self->seen;
    self->margin_s = margin_s;
    ef_point to = ef_stride(&seen->grid, seen->at, points[0]);
    uint32_t next = seen->cell;
    (void)ef_grid_cell_at(&seen->grid, to.x_m, to.y_m, &next);
    *leg = (travel_leg){to, walk_s(self, seen->cell, next, ef_distance_m(seen->at, to))};
    return is_open_along(self, points, count);
}

static double refuge_cost_s(const travel *self, uint32_t cell, double there_s) {
    double wanted_s = self->seen->now_s + there_s + REFUGE_MARGINS * self->margin_s;
    return there_s + fmax(wanted_s - outlook_beset_s(self->seen, cell), 0.0) +
           EXPOSURE_WEIGHT * fmax(wanted_s - outlook_exposed_s(self->seen, cell), 0.0);
}

bool travel_to_refuge(travel *self, double margin_s, bool shuns_fuel, travel_leg *leg) {
    const sight *seen = self->seen;
    self->margin_s = margin_s;
    self->shuns_fuel = shuns_fuel;
    ef_window window =
        sight_around(seen, seen->cell, (int32_t)(seen->radius_m / seen->grid.cell_m));
    ef_routes *routes = search(self, flight_s, window, EF_NO_GOAL);
    if (routes == NULL) {
        return false;
    }
    uint32_t best = seen->cell;
    double best_s = refuge_cost_s(self, best, 0.0);
    for (int32_t i = 0; i < window.columns * window.rows; i++) {
        uint32_t cell = sight_window_cell(seen, window, i);
        double there_s = ef_routes_time_s(routes, cell);
        double cost_s = there_s < best_s ? refuge_cost_s(self, cell, there_s) : INFINITY;
        if (cost_s < best_s) {
            best = cell;
            best_s = cost_s;
        }
    }
    keep_route(self, routes, best);
    ef_routes_free(routes);
    if (self->route.count == 0) {
        return false;
    }
    *leg = leg_towards(self, ef_centre_of(&seen->grid, self->route.items[self->route.count - 1]));
    self->route.count = 0;
    return true;
}
