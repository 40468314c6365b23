/* How a crew gets from place to place, by what it has seen. It takes unseen ground to be flat and
 * open, and thinks again as that comes into sight. */
#ifndef AGENTS_TRAVEL_H
#define AGENTS_TRAVEL_H

#include "agents/sight.h"

/* The owner frees `route.items`. */
typedef struct {
    sight *seen;
    double speed_m_s;
    double margin_s; /* it enters no cell that tall flames may reach this soon after */
    bool shuns_fuel; /* in flight, it enters no cell that could still catch */
    ef_cells route;  /* from the goal back towards the crew */
} travel;

/* At most a cell and a half of the way. */
typedef struct {
    ef_point to;
    double duration_s;
} travel_leg;

/* The next leg towards a goal on the map; false if there is no way. */
bool travel_towards(travel *self, ef_point goal, double margin_s, travel_leg *leg);

/* The next leg straight through given points, one or more. It may cross low flames. False if water
 * or tall flames are, or are about to be, on the way. */
bool travel_along(travel *self, const ef_point *points, size_t count, double margin_s,
                  travel_leg *leg);

/* The next leg to the best refuge in sight; false if the crew is in it. */
bool travel_to_refuge(travel *self, double margin_s, bool shuns_fuel, travel_leg *leg);

#endif
