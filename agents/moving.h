/* An agent's moving part. It follows the courses that a tactic gives, and knows nothing of fire.
 *
 * Input `course` takes a moving_course. Output `fix` tells the tactic of every event, and answers
 * every course, with a moving_fix. Output `position` tells the federation. The two structs never
 * leave the agent, so they travel as they are. */
#ifndef AGENTS_MOVING_H
#define AGENTS_MOVING_H

#include "agents/track.h"
#include "emberfed/tactics.h"

#define MOVING_COURSE_TYPE "moving_course"
#define MOVING_FIX_TYPE "moving_fix"

typedef struct {
    double speed_m_s;   /* 0 stops it */
    double heading_deg; /* if it turns; otherwise it keeps the one that it has */
    bool turns;
    bool query;         /* has the coupling manager query its cell again */
    ef_interval spread; /* the fuzzy time of any part of it, over the scheduled one */

    /* A course with a number is a leg instead. It ends at `to`, on the map, after `duration_s`;
     * the agent then halts and has its cell queried. */
    uint64_t leg;
    ef_point to;
    double duration_s;
} moving_course;

typedef struct {
    track_point point;
    bool halted;
    uint64_t leg; /* of the last course */
} moving_fix;

typedef struct {
    ef_grid grid;
    double x_m; /* it enters here, and stands until it gets a course */
    double y_m;
    double start_s;
    double step_s; /* 0 for an event at each cell border */
    double radius_m;
    bool fuzzy; /* some course may have a spread */
} moving_settings;

/* The model is named "moving". A start off the map is bad input. */
ef_model *moving_new(const char *agent, const moving_settings *settings, ef_error *error);

#endif
