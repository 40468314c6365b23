/* Each burning cell in sight sends a straight run at the cell in question, which takes the time of
 * the cells that it crosses. Wet fuel counts as dry, since it will be. */
#include "agents/outlook.h"

/* A run may bend, so flames are taken to be this much taller than the straight one's. */
static const double CAUTION = 1.1;

/* Byram's flame length goes with this power of the intensity, and so of the rate. */
static const double FLAME_POWER = 0.46;

/* A burning cell's fire is no further than this, or the cell there would burn too. */
static const double UNSEEN_LEAD_CELLS = 1.5;

/* Nobody works within either of these distances of tall flames. */
static const double SCORCH_CELLS = 1.5;
static const double SCORCH_FLAME_LENGTHS = 4.0;

static const sight_outlook CALM = {INFINITY, INFINITY, INFINITY, false};

/* The share of the head's rate towards a unit vector. */
static double share_towards(const sight_cell *cell, double east, double north) {
    return (1.0 - cell->eccentricity) / (1.0 - cell->lean_east * east - cell->lean_north * north);
}

/* False if the run is barred. Its time is INFINITY if the fuel on it is too damp. */
static bool run_arrives(const sight *seen, uint32_t source, ef_point to, double *arrival_s) {
    ef_point from = ef_centre_of(&seen->grid, source);
    double length_m = ef_distance_m(from, to);
    double east = (to.x_m - from.x_m) / length_m;
    double north = (to.y_m - from.y_m) / length_m;
    double unseen = UNSEEN_LEAD_CELLS * seen->grid.cell_m / length_m;
    double soonest_s = seen->now_s;
    uint32_t last = source;
    uint32_t corner = source;
    ef_segment segment;
    ef_piece piece;
    (void)ef_segment_start(&segment, &seen->grid, from, to);
    while (ef_segment_next(&segment, &piece)) {
        if (piece.to - piece.from < 1e-9) {
            corner = piece.cell;
            continue;
        }
        /* Fire passes a corner if either cell beside it would carry the fire. */
        if (!sight_carries(seen, piece.cell) ||
            (corner != last && !sight_carries(seen, corner) &&
             !sight_carries(seen, last + piece.cell - corner))) {
            return false;
        }
        last = corner = piece.cell;
        const sight_cell *cell = sight_find(seen, piece.cell);
        if (cell == NULL) {
            continue;
        }
        double whole_s = length_m / (cell->head_rate_m_s * share_towards(cell, east, north));
        *arrival_s += whole_s * (piece.to - piece.from);
        soonest_s += piece.to > unseen ? whole_s * (piece.to - fmax(piece.from, unseen)) : 0.0;
    }
    *arrival_s = fmax(*arrival_s, soonest_s);
    return true;
}

static void add_run(const sight *seen, uint32_t source, uint32_t target, sight_cell *cell) {
    const sight_cell *fire = sight_find(seen, source);
    ef_point from = ef_centre_of(&seen->grid, source);
    ef_point to = ef_centre_of(&seen->grid, target);
    double arrival_s = fire != NULL ? fire->arrival_s : INFINITY;
    if (fire == NULL || !run_arrives(seen, source, to, &arrival_s)) {
        return;
    }
    double length_m = ef_distance_m(from, to);
    double share =
        share_towards(cell, (to.x_m - from.x_m) / length_m, (to.y_m - from.y_m) / length_m);
    sight_outlook *outlook = &cell->outlook;
    outlook->reached_s = fmin(outlook->reached_s, arrival_s);
    outlook->nearest_m = fmin(outlook->nearest_m, length_m);
    bool tall = fire->flame_m >= EF_FLAME_LIMIT_M;
    if (cell->head_flame_m >= EF_FLAME_LIMIT_M && arrival_s < outlook->overrun_s &&
        (tall || CAUTION * cell->head_flame_m * pow(share, FLAME_POWER) >= EF_FLAME_LIMIT_M)) {
        outlook->overrun_s = arrival_s;
    }
    outlook->scorched |= tall && length_m <= fmax(SCORCH_CELLS * seen->grid.cell_m,
                                                  SCORCH_FLAME_LENGTHS * fire->flame_m);
}

sight_outlook outlook_at(sight *seen, uint32_t cell) {
    sight_cell *known = sight_find(seen, cell);
    if (known == NULL) {
        return CALM;
    }
    if (known->kind == SIGHT_BURNING && sight_sees(seen, cell)) {
        bool tall = known->flame_m >= EF_FLAME_LIMIT_M;
        return (sight_outlook){seen->now_s, tall ? seen->now_s : INFINITY, 0.0, tall};
    }
    if (known->outlook_look != seen->look) {
        known->outlook_look = seen->look;
        known->outlook = CALM;
        bool at_risk = known->kind == SIGHT_FUEL && sight_sees(seen, cell);
        for (size_t i = 0; at_risk && i < seen->near.count; i++) {
            add_run(seen, seen->near.items[i], cell, known);
        }
    }
    return known->outlook;
}

double outlook_exposed_s(sight *seen, uint32_t cell) {
    const sight_cell *known = sight_find(seen, cell);
    if (known != NULL && known->kind == SIGHT_FUEL) {
        return known->head_flame_m >= EF_FLAME_LIMIT_M ? outlook_at(seen, cell).reached_s
                                                       : INFINITY;
    }
    return outlook_at(seen, cell).overrun_s;
}

double outlook_beset_s(sight *seen, uint32_t cell) {
    ef_window window = sight_around(seen, cell, 1);
    double first_s = INFINITY;
    for (int32_t i = 0; i < window.columns * window.rows; i++) {
        first_s = fmin(first_s, outlook_exposed_s(seen, sight_window_cell(seen, window, i)));
    }
    return first_s;
}

double outlook_flame_m(const sight *seen, uint32_t cell) {
    ef_window window = sight_around(seen, cell, 1);
    double flame_m = 0.0;
    for (int32_t i = 0; i < window.columns * window.rows; i++) {
        const sight_cell *known = sight_find(seen, sight_window_cell(seen, window, i));
        if (known != NULL && known->kind == SIGHT_BURNING) {
            flame_m = fmax(flame_m, known->flame_m);
        }
    }
    return flame_m;
}
