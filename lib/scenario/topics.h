/* The topics of a scenario, a file each. A topic has a table of settings or a reader, and a step
 * that checks them against the inputs, describes them and adds to the federation. */
#ifndef SCENARIO_TOPICS_H
#define SCENARIO_TOPICS_H

#include "lib/scenario/federation.h"

typedef void ef_scenario_step(ef_loader *loader);

/* A form of scenario. Its steps run in order, up to a NULL. */
typedef struct {
    const ef_setting *settings;
    ef_scenario_step *const *steps;
} ef_scenario_form;

extern const ef_scenario_form ef_fire_form;
extern const ef_scenario_form ef_listed_form;

/* run.c: what both forms have. */
extern const ef_setting ef_run_settings[];
ef_scenario_step ef_expand_run;
void ef_run_to_plan(ef_loader *loader, ef_plan *plan);

/* The run's duration, and its start as ef_date_parse() gives it; NAN if absent or at fault. */
double ef_run_duration_s(const ef_loader *loader);
double ef_run_start_s(const ef_loader *loader);

/* The topics of a fire. */
ef_reader ef_read_landscape;
ef_scenario_step ef_expand_landscape;

extern const ef_setting ef_weather_settings[];
ef_scenario_step ef_expand_weather;

extern const ef_setting ef_uncertainty_settings[];
ef_scenario_step ef_expand_uncertainty;

extern const ef_setting ef_forest_settings[];
ef_scenario_step ef_expand_forest;

ef_reader ef_read_tiles;
ef_scenario_step ef_expand_tiles;

extern const ef_setting ef_barrier_settings[];
ef_scenario_step ef_expand_barriers;

extern const ef_setting ef_ignition_settings[];
ef_scenario_step ef_expand_ignitions;

extern const ef_setting ef_results_settings[];
ef_scenario_step ef_expand_results;

extern const ef_setting ef_place_settings[];
ef_scenario_step ef_expand_places;

ef_reader ef_read_agent;
ef_scenario_step ef_expand_agents;

extern const ef_setting ef_manager_settings[];
ef_scenario_step ef_expand_manager;

#endif
