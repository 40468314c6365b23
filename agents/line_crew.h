/* A crew's fire-fighting part for every tactic but `patrol`. A tactic other than `managed` is an
 * order that the crew starts with.
 *
 * It steers a moving part through `course` and `fix`. Its other ports are the crew's own. */
#ifndef AGENTS_LINE_CREW_H
#define AGENTS_LINE_CREW_H

#include "agents/mission.h"

typedef struct {
    ef_grid grid;
    json_int_t count;
    ef_rate speed;
    const ef_line_rates *line_rates;
    const char *rules; /* or NULL */
    double sight_m;
    double margin_s;
    mission standing;
    bool turns_both_ways; /* every other crew of the entry goes anticlockwise */
    ef_point fire;        /* where it was reported, or nowhere */
} line_crew_settings;

bool line_crew_check(const line_crew_settings *settings, ef_error *error);

/* The model is named "fighting". `index` is the crew's within its entry. */
ef_model *line_crew_new(const char *agent, int index, const line_crew_settings *settings,
                        ef_error *error);

#endif
