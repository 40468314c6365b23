/* The order that an agent has in hand, from the manager or from its own settings. */
#ifndef AGENTS_MISSION_H
#define AGENTS_MISSION_H

#include "emberfed/tactics.h"
#include "orders.pb-c.h"

/* An absent point. Within a path, it parts one line from the next. */
#define MISSION_NOWHERE ((ef_point){NAN, NAN})

static inline bool mission_is_place(ef_point point) {
    return !isnan(point.x_m);
}

typedef EF_LIST(ef_point) mission_path;

typedef struct {
    mission_path path;
    double leave_s; /* INFINITY for no limit */
} mission_way_out;

typedef struct {
    uint64_t id;         /* 0 if it is from the settings */
    Emberfed__Task task; /* unspecified if there is no order */
    mission_path path;
    mission_path via;
    bool anticlockwise;
    double offset_m;
    double deadline_s; /* INFINITY for none */
    ef_point escape;
    bool strict;
    EF_LIST(mission_way_out) ways_out;
    double done_m;
} mission;

/* Why something cannot be done. */
typedef struct {
    Emberfed__Cause cause;
    char detail[200];
} mission_fault;

/* Fills in the fault, and returns false. */
bool mission_fail(mission_fault *fault, Emberfed__Cause cause, const char *format, ...)
    EF_PRINTF(3, 4);

/* Both are false if memory ran out. The result is freed even then. A copy has no ways out. */
bool mission_from_order(mission *self, const Emberfed__Order *order);
bool mission_copy(mission *self, const mission *original);
void mission_free(mission *self);

/* Whether a crew, or an aircraft, could carry it out from `now_s`, for all that its text shows. */
bool mission_check(const mission *self, const ef_grid *grid, bool flies, double now_s,
                   mission_fault *fault);

/* What the deadline means for an order: NULL if it is done by it, or else `fault`, filled in. */
const mission_fault *mission_expire(const mission *self, mission_fault *fault);

/* These read `[x, y]`, and a list of those and nulls. An absent key changes nothing. */
bool mission_read_point(json_t *settings, const char *key, ef_point *point, ef_error *error);
bool mission_read_points(json_t *settings, const char *key, mission_path *path, ef_error *error);

#endif
