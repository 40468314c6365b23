/* A fire on a landscape: its spread, and the work done against it. docs/fire-model.md has the
 * rules. Time never goes back. At equal times weather acts first, then work, then ignitions, then
 * spread. After a failure, a fire can only be freed.
 *
 * With fuzzy inputs a fire has a *working front*, which is what agents see, and an *envelope* of
 * four bands. All that does not name the envelope is of the working front. */
#ifndef EMBERFED_SPREAD_H
#define EMBERFED_SPREAD_H

#include <stddef.h>

#include "emberfed/error.h"
#include "emberfed/grid.h"
#include "emberfed/interval.h"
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
    double confidence; /* from 0, for a working front that is as early as can be, to 1 */
    /* Above 0 for `expert` spread, with an ellipse of this shape. Weather then needs classes. */
    double expert_length_to_width;
    ef_window tile;     /* with no columns, the whole grid; otherwise see tile.h */
    bool tile_has_work; /* work may be planned on the tile, which then needs a wider border */
} ef_fire_options;

typedef struct {
    double wind_m_s;
    double wind_from_deg;
    ef_wind_height wind_height;
    ef_moisture moisture;
} ef_fire_weather;

enum {
    EF_SLOPE_CLASSES = 13,  /* the last holds all that is steeper */
    EF_SLOPE_CLASS_DEG = 5, /* a cell's slope is rounded to a multiple of this */
};

/* For `expert` spread: the wind speed times the coefficient, in one fuel on each class of slope. */
typedef struct {
    int32_t fuel;
    ef_interval drives_m_s[EF_SLOPE_CLASSES];
} ef_expert_fuel;

/* The moistures of one fuel model. */
typedef struct {
    int32_t fuel;
    ef_interval dead_1h_percent;
    ef_interval dead_10h_percent;
    ef_interval dead_100h_percent;
    ef_interval herb_percent;
    ef_interval woody_percent;
} ef_fuel_moisture;

typedef struct {
    float speed_m_s;
    float from_deg;
} ef_wind;

/* Wind that varies by cell. A cell's speed is its own times 1 + `speed_share`, plus
 * `speed_offset_m_s`, and at least 0. Its direction is its own plus `turn_deg`. */
typedef struct {
    /* Fills a window of the fire's grid, row by row; cells with no fuel may hold anything. It is
     * asked as the fire needs, and must answer alike until the next weather has been set. */
    bool (*read)(void *source, ef_window window, ef_wind *cells, ef_error *error);
    void *source;
    ef_interval speed_share;
    ef_interval speed_offset_m_s;
    ef_interval turn_deg;
} ef_wind_grid;

typedef struct {
    ef_interval wind_m_s;
    ef_interval wind_from_deg; /* ordered, so a range across north runs past 360 */
    ef_wind_height wind_height;
    ef_interval dead_1h_percent;
    ef_interval dead_10h_percent;
    ef_interval dead_100h_percent;
    ef_interval herb_percent;
    ef_interval woody_percent;
    bool is_last; /* a promise that no other weather follows */

    /* The list is copied. A fuel that is not in it has the moistures above. */
    const ef_fuel_moisture *fuel_moistures;
    size_t fuel_moisture_count;

    /* If it has a `read`, it replaces `wind_m_s` and `wind_from_deg`. Not for `expert` spread. */
    ef_wind_grid wind_grid;

    /* For `expert` spread, whose head runs at this share of the drive. The list is copied, and a
     * fuel that is not in it does not spread. */
    ef_interval expert_share;
    const ef_expert_fuel *expert_fuels;
    size_t expert_fuel_count;
} ef_fuzzy_weather;

/* Crisp moistures by fuel, and a grid of wind, can then be added to the result. */
ef_fuzzy_weather ef_weather_crisp(const ef_fire_weather *weather);

/* The values are those of Front in fire.proto. */
typedef enum {
    EF_EARLIEST,
    EF_CORE_START,
    EF_CORE_END,
    EF_LATEST,
    EF_BAND_COUNT,
} ef_band;

static inline double ef_band_of(ef_interval times_s, ef_band band) {
    const double bands_s[] = {times_s.low, times_s.core_low, times_s.core_high, times_s.high};
    return bands_s[band];
}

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
    double validity;       /* the mean membership of the fuzzy rates and times that led here */
    uint32_t fuzzy_steps;  /* how many there were; with none, the validity is 1 */
} ef_burn;

typedef struct {
    ef_burn burn;
    ef_ground ground;
    double heading_deg;   /* where the fire was going when it arrived */
    double head_rate_m_s; /* under the present weather */
    double fuel_load_t_ha;
    ef_head_fire head;     /* under the present weather; zero where nothing can burn */
    ef_interval arrival_s; /* as ef_fire_arrival_s() gives it */
    double worst_rate_m_s; /* of the fastest head fire that the present weather's support allows */
    double worst_flame_m;  /* of the most intense */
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

/* A cell as a CellBatch gives it. */
typedef struct {
    uint32_t cell;
    ef_phase phase;
    double arrival_s; /* of a cell that has ignited, and likewise the next */
    double intensity_kw_m;
    double holds_kw_m; /* of a wet cell, and likewise the next. Left at 0, it is taken as dry */
    double wet_until_s;
} ef_known_cell;

/* For a forecast: sets a new fire to a known state at `time_s`, with this weather from then on. The
 * cells come in any order, each once; the rest are unburned. Every front starts from that state.
 * Plan work and run it as usual, then read ef_fire_arrival_s() or ef_fire_report() at any cell. */
bool ef_fire_restore(ef_fire *self, double time_s, const ef_fuzzy_weather *weather,
                     const ef_known_cell *cells, size_t count, ef_error *error);

/* Plans an ignition, which is void if the cell is burning, burned or line by then. */
bool ef_fire_ignite(ef_fire *self, uint32_t cell, double time_s, ef_error *error);

/* The same at a fuzzy time, of which the working front takes the EEM value. */
bool ef_fire_ignite_fuzzy(ef_fire *self, uint32_t cell, ef_interval time_s, ef_error *error);

bool ef_fire_plan_work(ef_fire *self, const ef_work *work, ef_error *error);

/* Runs every event before `time_s`, and changes the weather then. */
bool ef_fire_set_weather(ef_fire *self, double time_s, const ef_fire_weather *weather,
                         ef_error *error);
bool ef_fire_set_fuzzy_weather(ef_fire *self, double time_s, const ef_fuzzy_weather *weather,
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

enum {
    EF_FETCH_AHEAD = 8
};

/* Speeds up a loop that reads many cells of a large fire: call it that many cells ahead. */
void ef_fire_fetch(const ef_fire *self, uint32_t cell);

/* The cells whose phase changed, each once, and the lines built, since they were last forgotten. */
ef_cell_list ef_fire_changes(const ef_fire *self);
const ef_line *ef_fire_lines(const ef_fire *self, size_t *count);
void ef_fire_forget_changes(ef_fire *self);

/* Whether an input has been fuzzy. Until then every band is the working front. */
bool ef_fire_is_fuzzy(const ef_fire *self);

/* The four bands at any cell on the map, each INFINITY until it comes. They are in order, and the
 * working front's arrival lies between the first and the last. */
ef_interval ef_fire_arrival_s(const ef_fire *self, uint32_t cell);

typedef struct {
    ef_cell_list cells; /* that it has reached since changes were last forgotten */
    bool died_out;      /* it can reach no other, unless a new ignition is planned */
} ef_band_news;

/* Brings the news of a fuzzy fire's bands up to date. Call it before changes are forgotten. */
bool ef_fire_list_bands(ef_fire *self, ef_error *error);
ef_band_news ef_fire_band_news(const ef_fire *self, ef_band band);

/* Changes to watched cells are listed a second time, to be taken at once. A cell may repeat. */
bool ef_fire_watch(ef_fire *self, uint32_t cell, bool watched, ef_error *error);
void ef_fire_watch_all(ef_fire *self, bool watched);
bool ef_fire_is_watched(const ef_fire *self, uint32_t cell);
ef_cell_list ef_fire_take_watched(ef_fire *self);

/* Unless there is new input, a watched cell does not change before this. It is no earlier than
 * ef_fire_next_s(). */
double ef_fire_unchanged_until_s(ef_fire *self, uint32_t cell);

#endif
