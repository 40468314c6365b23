/* A fire on a landscape: its spread, and the work done against it. docs/fire-model.md has the
 * rules. Time never goes back. At equal times weather acts first, then work, then ignitions, then
 * spread. After a failure, a fire can only be freed. */
#ifndef EMBERFED_SPREAD_H
#define EMBERFED_SPREAD_H

#include <stddef.h>

#include "emberfed/error.h"
#include "emberfed/grid.h"
#include "emberfed/surface.h"

/* The lists are copied. */
typedef struct {
    ef_grid grid;
    /* Fills a window of the grid, row by row. Only ground near fire, work or a watch is asked for.
     */
    bool (*read)(void *source, ef_window window, ef_ground *cells, ef_error *error);
    void *source;
    const ef_fuel_model *custom_fuels; /* these come before standard models of the same number */
    size_t custom_fuel_count;
    const uint32_t *barriers; /* cells that do not burn, whatever their fuel */
    size_t barrier_count;
    double threshold_kw_m;
    bool eight_neighbours;
    bool wind_limit;
} ef_fire_options;

typedef struct {
    double wind_m_s;
    double wind_from_deg;
    ef_wind_height wind_height;
    ef_moisture moisture;
} ef_fire_weather;

/* The values are those of Phase in fire.proto. */
typedef enum {
    EF_UNBURNABLE,
    EF_UNBURNED,
    EF_BURNING,
    EF_BURNED,
    EF_UNBURNED_WET,
    EF_BURNING_WET,
    EF_BURNED_WET,
    EF_LINE,
} ef_phase;

/* The values are those of Action in fire.proto. */
typedef enum {
    EF_ATTACK_DIRECTLY = 1,
    EF_ATTACK_INDIRECTLY,
    EF_CLEAR,
    EF_WET,
} ef_action;

typedef struct {
    const char *agent; /* copied; may be NULL */
    ef_action action;
    uint32_t cell;
    double time_s;     /* when it takes effect */
    double line_m;     /* of an indirect attack */
    double holds_kw_m; /* of wetting */
    double dries_s;    /* of wetting: how long it lasts */
} ef_work;

/* What has become of a cell. */
typedef struct {
    ef_phase phase;
    double arrival_s;      /* INFINITY until the fire comes */
    double intensity_kw_m; /* in the direction that it arrived in; 0 until then */
} ef_burn;

typedef struct {
    ef_burn burn;
    ef_ground ground;
    double heading_deg;   /* where the fire was going when it arrived */
    double head_rate_m_s; /* under the present weather */
    double fuel_load_t_ha;
    ef_head_fire head; /* under the present weather; zero where nothing can burn */
} ef_cell_report;

typedef struct {
    char *agent;
    double time_s;
    uint32_t *cells; /* in order along the line */
    size_t count;
} ef_line;

/* It lasts until the fire is next changed. */
typedef struct {
    const uint32_t *cells;
    size_t count;
} ef_cell_list;

typedef struct ef_fire ef_fire;

/* Its clock starts at 0. Nothing spreads until it has weather. */
ef_fire *ef_fire_new(const ef_fire_options *options, ef_error *error);
void ef_fire_free(ef_fire *self);

/* Plans an ignition, which is void if the cell is burning, burned or line by then. */
bool ef_fire_ignite(ef_fire *self, uint32_t cell, double time_s, ef_error *error);

bool ef_fire_plan_work(ef_fire *self, const ef_work *work, ef_error *error);

/* Runs every event before `time_s`, and changes the weather then. */
bool ef_fire_set_weather(ef_fire *self, double time_s, const ef_fire_weather *weather,
                         ef_error *error);

/* Runs every event up to and including `until_s`, which is finite. */
bool ef_fire_run(ef_fire *self, double until_s, ef_error *error);

/* The time of the next event under the present weather, or INFINITY. */
double ef_fire_next_s(const ef_fire *self);

/* Since when the fire can no longer grow under any weather. INFINITY while it can, and if there has
 * been no fire. */
double ef_fire_contained_s(const ef_fire *self);

/* Whether a fire has started and is not contained. */
bool ef_fire_is_alive(const ef_fire *self);

bool ef_fire_report(ef_fire *self, uint32_t cell, ef_cell_report *report, ef_error *error);

/* For a cell that has changed, is watched or was reported on. */
ef_burn ef_fire_burn(const ef_fire *self, uint32_t cell);

/* The cells whose phase changed, each once, and the lines built, since they were last forgotten. */
ef_cell_list ef_fire_changes(const ef_fire *self);
const ef_line *ef_fire_lines(const ef_fire *self, size_t *count);
void ef_fire_forget_changes(ef_fire *self);

/* Changes to watched cells are listed a second time, to be taken at once. A cell may repeat. */
bool ef_fire_watch(ef_fire *self, uint32_t cell, bool watched, ef_error *error);
void ef_fire_watch_all(ef_fire *self, bool watched);
bool ef_fire_is_watched(const ef_fire *self, uint32_t cell);
ef_cell_list ef_fire_take_watched(ef_fire *self);

#endif
