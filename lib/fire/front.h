/* One front: when fire reaches each cell of a terrain, under one course of weather.
 *
 * A *crossing* is a step under way. A cell starts its fan of crossings when it ignites, and again
 * at each change of weather while it burns. Each target keeps only its best crossing, as in
 * Dijkstra's search, but any other can be rebuilt:
 *
 * - A *fresh* cell ignited under the present weather. Its crossings follow from its arrival time.
 * - At a change of weather, the crossings still under way are *carried*: listed with their
 * progress.
 * - Work only holds fire back, and the terrain knows when it was done. So nothing is recomputed for
 *   it until a target near it comes due. If the best crossing is then found to be late, the target
 *   looks at all the others.
 *
 * A crossing's arrival depends only on the cells along it, and ties go to the lower step, so no
 * result depends on the order in which distant cells are handled. */
#ifndef LIB_FIRE_FRONT_H
#define LIB_FIRE_FRONT_H

#include "lib/fire/behaviour.h"
#include "lib/fire/cards.h"
#include "lib/fire/cell.h"
#include "lib/fire/queue.h"
#include "lib/fire/region.h"
#include "lib/fire/sweep.h"

typedef struct {
    uint32_t source;
    uint16_t step;
    uint16_t leg;
    double share; /* of the whole step */
} ef_crossing;

typedef EF_LIST(ef_crossing) ef_crossing_list;

/* A crossing's progress as a straight line in time. A new one starts only where the speed changes,
 * so a step over like cells takes exactly the time of the whole step. */
typedef struct {
    double from_s;
    double from_share;
    double whole_s; /* what the whole step would take at this speed; INFINITY while it waits */
} ef_stretch;

/* A fresh cell, and a time by which all its targets will have ignited. */
typedef struct {
    double until_s;
    uint32_t place;
} ef_fresh;

/* The fan of ground that is the same as far as any step reaches. */
typedef struct {
    ef_ground ground;
    uint32_t epoch;
    ef_pace pace;
    ef_limit limits[EF_BLEND_LIMITS];
    ef_fan fan;
    ptrdiff_t bytes[EF_STEP_COUNT]; /* from a cell to each step's target */
    double times_s[EF_STEP_COUNT];
} ef_plain;

enum {
    EF_BLOCK_READY = 1,      /* its cells are set up */
    EF_BLOCK_SURROUNDED = 2, /* and so are those of the eight blocks around it */
    EF_BLOCK_PLAIN = 4,      /* all nine are alike */
    EF_BLOCK_NEAR_WORK = 8,  /* one of the nine has been worked on */
};

/* The fuzzy rates and times on the way to a cell. */
typedef struct {
    float mean_membership;
    uint32_t count;
} ef_chain;

typedef struct {
    ef_plain plain;
    ef_behaviour behaviour;
    ef_cards cards;
    ef_terrain *terrain;
    size_t number; /* among the fronts of its fire */
    double threshold_kw_m;
    double now_s;     /* of its latest event */
    double next_s;    /* no arrival comes before this */
    double weather_s; /* when the present weather began */

    ef_cell *cells;          /* by place */
    float *intensities_kw_m; /* only on the working front */
    ef_chain *chains;        /* likewise; untouched until `has_chains` */
    uint8_t *blocks;
    ef_queue queue;
    ef_sweep sweep;
    EF_LIST(ef_fresh) fresh;  /* at least those with crossings under way; some may repeat */
    ef_crossing_list carried; /* as they were at `weather_s`, by rising source */
    ef_crossing_list settled; /* working space for a change of weather */
    EF_LIST(uint32_t) links;  /* and for joining a chain */

    EF_LIST(uint32_t) changes; /* cell numbers */
    EF_LIST(uint32_t) watched_changes;
    EF_LIST(uint32_t) untold; /* places that it has reached and other tiles must hear of */
    ef_region region;
    bool all_watched;
    bool has_work;
    bool has_chains;
    size_t reached_count; /* of its own cells */
    bool failed;          /* memory ran out; see ef_front_check() */
} ef_front;

/* ---- cells.c: the cells and their phases ---- */

/* `self` starts zeroed but for its number, and is closed even after a failure. */
bool ef_front_open(ef_front *self, ef_terrain *terrain, const ef_fire_options *options,
                   ef_error *error);
void ef_front_close(ef_front *self);

/* In copy.c: gives a front that has just been opened the state of another. */
bool ef_front_copy(ef_front *self, const ef_front *original, ef_error *error);

/* False if memory has run out, or wind could not be read, in a function that cannot say so. */
bool ef_front_check(const ef_front *self, ef_error *error);

/* Sets up a block's cells; or those of the blocks around it as well. */
bool ef_front_prepare(ef_front *self, uint32_t block, ef_error *error);
bool ef_front_surround(ef_front *self, uint32_t block, ef_error *error);

/* Makes a target burn. Its block is surrounded. */
void ef_front_reach(ef_front *self, uint32_t place, double intensity_kw_m);

/* Takes in new marks on a place that has fuel. They are from `now_s`. */
void ef_front_note_work(ef_front *self, uint32_t place);

void ef_front_note_change(ef_front *self, uint32_t place);

/* Since when a place with fuel has stopped every crossing, or INFINITY. */
double ef_front_shut_s(const ef_front *self, uint32_t place);

ef_phase ef_front_phase(const ef_front *self, uint32_t place, double time_s);
double ef_front_heading_deg(const ef_front *self, uint32_t place);

static inline bool ef_front_has(const ef_front *self, uint32_t place, unsigned flags) {
    return (self->cells[place].flags & flags) != 0;
}

static inline bool ef_front_owns(const ef_front *self, uint32_t place) {
    return ef_region_distance(&self->region, self->terrain, place) == 0;
}

static inline double ef_front_arrival_s(const ef_front *self, uint32_t place) {
    return ef_front_has(self, place, EF_CELL_REACHED) ? self->cells[place].time_s : INFINITY;
}

static inline bool ef_front_is_shut(const ef_front *self, uint32_t place) {
    return !ef_front_has(self, place, EF_CELL_FUEL) ||
           (ef_front_has(self, place, EF_CELL_WORKED) && ef_front_shut_s(self, place) < INFINITY);
}

/* Asks for the memory that the short steps from a place will touch. */
static inline void ef_front_fetch_around(const ef_front *self, uint32_t place) {
    const ptrdiff_t south = self->terrain->stride;
    const ef_cell *here = &self->cells[place];
#pragma GCC unroll 7
    for (ptrdiff_t row = -3; row <= 3; row++) {
        __builtin_prefetch(here + row * south - 2);
        __builtin_prefetch(here + row * south + 2);
    }
    const ef_card *card = ef_cards_at(&self->cards, here->card);
    __builtin_prefetch(card);
    for (size_t at = offsetof(ef_card, limits); at < self->cards.card_size; at += EF_LINE_BYTES) {
        __builtin_prefetch((const char *)card + at);
    }
}

static inline uint32_t ef_front_target(const ef_front *self, uint32_t source, size_t step) {
    return ef_place_at(source, self->terrain->steps->all[step].offset);
}

/* ---- cards.c: how fire moves in each cell ---- */

/* Takes back every card. False if memory ran out. */
bool ef_front_set_outlook(ef_front *self, const ef_outlook *outlook);
void ef_front_close_cards(ef_front *self);

/* For a place that has fuel and no card. It may take back or move any other. */
void ef_front_make_card(ef_front *self, uint32_t place);

/* For a place that has fuel. The result lasts until a card is next made. */
static inline const ef_card *ef_front_card(ef_front *self, uint32_t place) {
    if (self->cells[place].card == 0) {
        ef_front_make_card(self, place);
    }
    return ef_cards_at(&self->cards, self->cells[place].card);
}

static inline const ef_pace *ef_front_pace(ef_front *self, uint32_t place) {
    return &ef_front_card(self, place)->pace;
}

/* ---- crossing.c: one crossing's way ---- */

#define EF_STOPPED (-1.0)

/* Where a step's time in a cell comes from. Loops are compiled once for each. */
typedef enum {
    EF_BY_ELLIPSES, /* with no threshold */
    EF_BY_TABLES,   /* the cards' `times_s` */
    EF_BY_PACES,
} ef_timing;

static inline ef_timing ef_front_timing(const ef_front *front, size_t step) {
    if (front->behaviour.limit_count > 0) {
        return step < EF_SHORT_STEPS ? EF_BY_TABLES : EF_BY_PACES;
    }
    return front->threshold_kw_m == 0.0 ? EF_BY_ELLIPSES : EF_BY_PACES;
}

/* Follows a crossing from where it is at `from_s`, under the present weather. Returns its arrival
 * if that is before `until_s`, or EF_STOPPED if it has met its end. Otherwise returns INFINITY, and
 * leaves the crossing where it is at `until_s`, which is not before the front's `now_s`. */
double ef_crossing_follow(ef_front *front, ef_crossing *self, double from_s, double until_s);

/* Moves a crossing on to `now_s`. False if it can never ignite its target. */
bool ef_crossing_settle(ef_front *front, ef_crossing *self, double from_s);

/* Lets its target know of a crossing. False if it was found to stop on the way. */
bool ef_crossing_offer(ef_front *front, ef_crossing crossing, double from_s);

/* The two above for many, from `from_s` and from `now_s`. They leave those that have not stopped,
 * even if they are bound to, and return how many. */
size_t ef_crossings_move_on(ef_front *front, ef_crossing *crossings, size_t count, double from_s);
size_t ef_crossings_offer(ef_front *front, ef_crossing *crossings, size_t count);

/* The time of a whole step at a pace, or INFINITY if the fire would be too weak. */
static inline double ef_front_step_s(const ef_front *self, const ef_step *step,
                                     const ef_pace *pace) {
    if (self->threshold_kw_m > 0.0 && ef_step_intensity_kw_m(step, pace) <= self->threshold_kw_m) {
        return INFINITY;
    }
    return ef_step_time_s(step, pace);
}

/* ---- start.c: a cell's whole fan ---- */

/* The steps of a cell's fan that lead to targets. */
void ef_front_open_fan(ef_front *self, uint32_t source, ef_fan *fan);

/* Offers a cell's fan from `now_s`, and returns a time by which its targets will all have ignited.
 */
double ef_front_start_fan(ef_front *self, uint32_t source);

/* ---- sweep.c: many arrivals at once ---- */

/* Runs the arrivals before `limit_s`, on a front with no work. A front's first round lasts
 * `first_span_s`. */
bool ef_front_sweep(ef_front *self, double limit_s, double first_span_s, ef_error *error);
void ef_front_add_to_sweep(ef_front *self, ef_due due);
void ef_front_close_sweep(ef_front *self);

/* Makes a finite arrival a cell's best, if it is. Only in a sweep may the cell have ignited. */
static inline void ef_front_propose(ef_front *self, uint32_t target, uint16_t step, double time_s) {
    ef_cell *cell = &self->cells[target];
    bool is_sooner = time_s < cell->time_s;
    if ((cell->flags & EF_CELL_GHOST) != 0 ||
        !(is_sooner || (time_s == cell->time_s && step < cell->step))) {
        return;
    }
    cell->time_s = time_s;
    cell->step = step;
    ef_due due = {time_s, target, (cell->flags & EF_CELL_REACHED) != 0};
    if (!is_sooner && !due.is_repeat) {
        return;
    }
    if (time_s < self->sweep.limit_s) {
        ef_front_add_to_sweep(self, due);
    } else {
        ef_queue_add(&self->queue, due);
    }
}

/* ---- front.c: its events ---- */

/* Ignites a place at `now_s`, if it is a target. */
bool ef_front_ignite(ef_front *self, uint32_t place, ef_chain chain, ef_error *error);

/* Ignites a ghost at a time that may be past, and leaves `next_s` out of date. */
bool ef_front_ignite_ghost(ef_front *self, uint32_t place, double time_s, ef_error *error);

/* A cell's best crossing arrives at `now_s`. Its chain has only its own link until it is joined. */
bool ef_front_arrive(ef_front *self, uint32_t place, ef_error *error);
void ef_front_join_chain(ef_front *self, uint32_t place);

/* Runs the arrivals before `limit_s`, and sets `next_s`. */
bool ef_front_run_before(ef_front *self, double limit_s, ef_error *error);

/* ---- rebuild.c: the crossings that no target kept ---- */

void ef_front_list_fresh(ef_front *self, uint32_t place, double until_s);

/* Changes the weather at `now_s`. Every earlier arrival has been run. */
void ef_front_set_weather(ef_front *self, const ef_outlook *outlook);

/* Starts `settled`, which is by rising source, under the present weather. */
void ef_front_carry_settled(ef_front *self);

/* Whether a target's best crossing still arrives at its time. */
bool ef_front_is_on_time(ef_front *self, uint32_t target);

/* Finds a target's best crossing anew. */
void ef_front_reconsider(ef_front *self, uint32_t target);

/* Whether any crossing is under way or waiting, with nothing that stops it ahead. Those to
 * ghosts do not count. */
bool ef_front_has_crossings(ef_front *self);

/* The same for the crossings of one fresh cell. */
bool ef_front_threatens(ef_front *self, uint32_t place);

/* ---- tile.c: only for a tile ---- */

/* Marks the cells of a block that has just been set up, by their distance from the tile. */
void ef_front_mark_border(ef_front *self, ef_window window);

/* Counts a place that has just been reached, and lists it if it is near the edge. */
void ef_front_count_in_tile(ef_front *self, uint32_t place);

#endif
