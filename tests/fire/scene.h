/* A small landscape in memory, and a fire on it. */
#ifndef TESTS_FIRE_SCENE_H
#define TESTS_FIRE_SCENE_H

#include "emberfed/random.h"
#include "emberfed/spread.h"
#include "tests/support/support.h"

enum {
    GRASS = 1,
    CHAPARRAL = 4,
    LITTER = 8,
    ROCK = 99,
};

/* It must not move once it is started. */
typedef struct {
    ef_fire_options options;
    ef_ground everywhere;
    ef_ground *cells; /* NULL until one differs from `everywhere` */
    size_t cells_read;
    ef_fire *fire;
} scene;

scene scene_flat(int32_t columns, int32_t rows, double cell_m, int32_t fuel);
void scene_free(scene *self);

uint32_t scene_cell(const scene *self, int32_t column, int32_t row);

/* For changing a cell before the start. */
ef_ground *scene_ground(scene *self, int32_t column, int32_t row);

/* Makes the fire, with this weather from time 0. */
void scene_start(scene *self, ef_fire_weather weather);

/* The same with fuzzy weather. A fire that it had is ended. */
void scene_start_fuzzy(scene *self, ef_fuzzy_weather weather);

void scene_fuzzy_weather(scene *self, double time_s, ef_fuzzy_weather weather);
void scene_weather(scene *self, double time_s, ef_fire_weather weather);
void scene_ignite(scene *self, int32_t column, int32_t row, double time_s);
void scene_work(scene *self, ef_work work);
void scene_run(scene *self, double until_s);
ef_cell_report scene_report(scene *self, int32_t column, int32_t row);
double scene_arrival_s(scene *self, int32_t column, int32_t row);
ef_phase scene_phase(scene *self, int32_t column, int32_t row);

/* A midflame wind, with the moistures of the first reference rows. */
ef_fire_weather dry_wind(double speed_m_s, double from_deg);

/* The same with dead fuel too damp to burn. */
ef_fire_weather damp_wind(double speed_m_s, double from_deg);

/* A crisp weather inside the support. Each member is at one of its ends with this chance. */
ef_fire_weather draw_weather(const ef_fuzzy_weather *weather, double end_chance, ef_random *random);

ef_head_fire head_on_flat(int32_t fuel, ef_fire_weather weather);

/* From the ignition point, by the ellipse's equation in polar form. */
double rate_towards_m_s(ef_head_fire head, double bearing_deg);

#endif
